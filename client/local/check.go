package local

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// check refuses what not even --force may store: secrets, and new links that do
// not hold. A link that the old content had is let through, so that deleting its
// target does not block other edits.
func (v *view) check(ctx context.Context, t *schema.Type, old, content *record.Node) error {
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
		case slot.Target() == "":
		case had[identify(slot)] > 0:
			had[identify(slot)]--
		default:
			targetType, err := value[string](ctx, v, `SELECT type FROM records WHERE id = ?`, slot.Target())
			if err != nil {
				return err
			}
			message = linkFault(slot, targetType)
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
func linkFault(link *schema.Slot, targetType string) string {
	rule, target := link.Field.Link, text.Shorten(link.Target(), 100)
	switch {
	case targetType == "":
		return fmt.Sprintf("points at %s, which is not in this catalogue; choose another record", target)
	case rule.Allows(targetType):
		return ""
	case len(rule.Types) > 0 && !slices.Contains(rule.Types, targetType):
		return fmt.Sprintf("points at %s, of the type %s; choose a record of the type %s", target, targetType, strings.Join(rule.Types, " or "))
	}
	return fmt.Sprintf("points at %s, of the type %s; choose a record of another type", target, targetType)
}
