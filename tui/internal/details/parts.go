package details

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/hierarchy"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
	"kartotek/schema"
)

// maxUnaskedParts spares a server the reading of many records, each time that their parent is looked at.
const maxUnaskedParts = 100

// linking is what links to a record. The IDs start with those of the parts.
type linking struct {
	ops.Referrers
	parts []*hierarchy.Node
	// mayHaveParts is set if there were too many records to find that out.
	mayHaveParts bool
}

func (l *linking) readParts(ctx context.Context, s *session.Session, types schema.Types, id string) (err error) {
	l.mayHaveParts = s.Profile.IsServer() && !s.IsOffline() && l.Count > maxUnaskedParts
	if l.mayHaveParts || l.Count == 0 && !s.IsOffline() {
		return nil
	}
	if l.parts, err = hierarchy.NewReader(s, types).Children(ctx, id); err != nil {
		return err
	}
	ids, isPart := make([]string, len(l.parts)), map[string]bool{}
	for i, part := range l.parts {
		ids[i], isPart[part.ID] = part.ID, true
	}
	l.IDs = slices.Concat(ids, slices.DeleteFunc(l.IDs, func(id string) bool { return isPart[id] }))
	l.Count = max(l.Count, len(l.IDs))
	return nil
}

func (l *linking) heading() string {
	switch parts := len(l.parts); parts {
	case 0:
		return "Linked to from " + text.Count(l.Count, "record")
	case l.Count:
		return text.Count(parts, "part")
	default:
		return text.Count(parts, "part") + ", and linked to from " + text.Count(l.Count-parts, "other record")
	}
}

// hasOlderPart reports whether a record is among the parts, in another version.
func (l *linking) hasOlderPart(r client.Record) bool {
	return slices.ContainsFunc(l.parts, func(part *hierarchy.Node) bool { return part.ID == r.ID && part.Version != r.Version })
}
