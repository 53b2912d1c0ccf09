package cordra

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
)

type versionEntry struct {
	ID          string `json:"id"`
	Type        string `json:"type"`
	VersionOf   string `json:"versionOf,omitempty"`
	PublishedBy string `json:"publishedBy,omitempty"`
	PublishedOn int64  `json:"publishedOn,omitzero"`
	ModifiedOn  int64  `json:"modifiedOn,omitzero"`
	IsTip       bool   `json:"isTip"`
}

func (o *object) isVersion() bool { return o.metadata.VersionOf != "" }

func (o *object) versionEntry() versionEntry {
	if !o.isVersion() {
		return versionEntry{ID: o.id, Type: o.typeName, ModifiedOn: o.metadata.ModifiedOn, IsTip: true}
	}
	return versionEntry{ID: o.id, Type: o.typeName, VersionOf: o.metadata.VersionOf, PublishedBy: o.metadata.PublishedBy, PublishedOn: o.metadata.PublishedOn}
}

// serveVersions ignores dryRun, as the real server does.
func (s *Server) serveVersions(c *call) reply {
	o, refusal := s.reach(c, c.params.Get("objectId"), c.needs())
	if s.options.Legacy {
		c.replyHeader.Del("X-Permission")
	}
	switch isRead := c.needs() == mayRead; {
	case isRead && refusal != nil && refusal.status == http.StatusNotFound:
		return ok("[]")
	case refusal != nil:
		return *refusal
	case isRead:
		return ok(encode(s.versionsOf(cmp.Or(o.metadata.VersionOf, o.id))))
	case c.request.Method == http.MethodPost:
		return s.publish(c, o)
	}
	return errorPage(http.StatusMethodNotAllowed)
}

// versionsOf goes by id, since the real order has nothing to do with time.
func (s *Server) versionsOf(id string) []versionEntry {
	entries := []versionEntry{}
	for _, o := range s.objects {
		if o.metadata.VersionOf == id {
			entries = append(entries, o.versionEntry())
		}
	}
	slices.SortFunc(entries, func(a, b versionEntry) int { return strings.Compare(a.ID, b.ID) })
	if tip := s.objects[id]; tip != nil {
		entries = append(entries, tip.versionEntry())
	}
	return entries
}

func (s *Server) publish(c *call, tip *object) reply {
	id := cmp.Or(c.params.Get("versionId"), s.mintID())
	if s.objects[id] != nil {
		return message(http.StatusConflict, "Object already exists: "+id)
	}
	version := &object{id: id, typeName: tip.typeName, content: tip.content, metadata: tip.metadata, acl: tip.acl, userMetadata: tip.userMetadata}
	if !c.params.Has("clonePayloads") || c.flag("clonePayloads") {
		version.payloads = tip.payloads
	}
	version.metadata.IsVersion, version.metadata.VersionOf = new(true), tip.id
	version.metadata.PublishedBy, version.metadata.PublishedOn = c.caller.userID, s.now()
	s.store(version)
	return ok(encode(version.versionEntry()))
}
