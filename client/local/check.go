package local

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/sqlite"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/cora"
)

// check refuses what not even --force may store: secrets, and new links that do
// not hold. A link that the old content had is let through, so that deleting its
// target does not block other edits.
func (b *Batch) check(ctx context.Context, t recordType, old, content *record.Node) error {
	if t.stored.isCora() != (content.Kind() == record.Group) {
		return unstorable("it is not in the format of " + t.Name)
	}
	if !t.MayHold(content, func(f *schema.Field, node *record.Node) bool { return node != nil && (f.Secret || f.Link != nil) }) {
		return nil
	}
	had := map[linkIdentity]int{}
	for _, link := range t.Links(old) {
		had[identify(link)]++
	}
	var problems []schema.Problem
	for slot := range t.Bind(content).Walk() {
		var message string
		switch {
		case holdsSecret(slot):
			message = "is a secret, which a local catalogue never stores; leave it empty"
		case slot.Target() == "" || t.unchecked(slot):
		case had[identify(slot)] > 0:
			had[identify(slot)]--
		default:
			targetType, err := b.typeOf(ctx, slot.Target())
			if err != nil {
				return err
			}
			if targetType.name != "" || !b.restores {
				message = linkFault(slot, targetType)
			}
		}
		if message != "" {
			problems = append(problems, schema.Problem{Path: slot.Path(), Label: slot.Label(), Message: message})
		}
	}
	if len(problems) > 0 {
		return &client.InvalidError{Problems: problems}
	}
	return nil
}

func unstorable(reason string) error {
	return &client.InvalidError{Problems: []schema.Problem{{Message: "cannot be stored: " + reason}}}
}

// typeOf gives the zero value if there is no such record.
func (v *view) typeOf(ctx context.Context, id string) (storedType, error) {
	name, err := sqlite.Value[string](ctx, v, `SELECT type FROM records WHERE id = ?`, id)
	if err != nil || name == "" {
		return storedType{}, err
	}
	return v.storedTypeNamed(ctx, name)
}

func holdsSecret(slot *schema.Slot) bool {
	if !slot.Field.Secret {
		return false
	}
	isFilled := func(node *record.Node) bool { return node.Len() > 0 || node.Text() != "" && node.Kind() != record.Null }
	if slot.Parent == nil || slot.IsRepeat() {
		return isFilled(slot.Node)
	}
	// A member that a later duplicate hides would be written too.
	return slices.ContainsFunc(slot.Parent.Node.Children(), func(member *record.Node) bool {
		return member.Name() == slot.Field.Name && isFilled(member)
	})
}

// linkIdentity stays the same when a link moves among its repeats.
type linkIdentity struct{ field, target string }

func identify(link *schema.Slot) linkIdentity {
	path := link.Path()
	for i, segment := range path {
		if _, isIndex := record.ParseIndex(segment); isIndex {
			path[i] = record.Every
		}
	}
	return linkIdentity{path.String(), link.Target()}
}

// linkFault says what is wrong with a link, or gives "". A missing target has no type.
func linkFault(link *schema.Slot, targetType storedType) string {
	rule, target := link.Field.Link, text.Shorten(link.Target(), 100)
	linkName := cmp.Or(targetType.family, targetType.name)
	among := func(names []string) bool {
		return slices.Contains(names, linkName) || slices.Contains(names, targetType.name)
	}
	switch {
	case linkName == "":
		return fmt.Sprintf("points at %s, which is not in this catalogue; choose another record", target)
	case len(rule.Types) > 0 && !among(rule.Types):
		return fmt.Sprintf("points at %s, of the type %s; choose a record of the type %s", target, linkName, strings.Join(rule.Types, " or "))
	case among(rule.Excluded):
		return fmt.Sprintf("points at %s, of the type %s; choose a record of another type", target, linkName)
	}
	return ""
}

// neverHeld are the record types whose records are a Cora server's own, even where a pool has forms for them.
var neverHeld = append([]string{"user", "system", "permissionUnit"}, cora.DefinitionTypes...)

// leadsOutside reports whether a link in a Cora record has a target that the catalogue is not expected to hold.
func leadsOutside(link *schema.Slot, types []storedType) bool {
	family, _, _ := strings.Cut(link.Target(), "/")
	return link.Field.Fixed != nil || slices.Contains(neverHeld, family) ||
		!slices.ContainsFunc(types, func(t storedType) bool { return t.family == family })
}
