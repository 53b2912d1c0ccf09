package tui

import (
	"cmp"
	"context"
	"errors"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/schema"
)

func (e *editor) isPickingLink() bool { return e.form != nil && e.form.LinkSearch().Rule != nil }

func (a *app) isCreatingTarget(key tea.KeyMsg) bool {
	action := a.actionFor(key)
	return action != nil && action.name == "link.create"
}

func (e *editor) targetTypes(a *app) schema.Types {
	rule := e.form.LinkSearch().Rule
	return slices.DeleteFunc(slices.Clone(a.types), func(t *schema.Type) bool { return t.System || !rule.Allows(t.LinkName()) })
}

func (e *editor) cannotCreateTarget(a *app) string {
	return cmp.Or(a.session.Saver().Refusal(save.Create, a.facts), because(len(e.targetTypes(a)) == 0, "Records of that type cannot be created here"))
}

// missingTarget is what to weigh before a record is created for a link.
type missingTarget struct {
	types   schema.Types
	similar []client.Record
	// isOffline is set when the server could not be asked. The record can still be made, and queued.
	isOffline bool
}

func (e *editor) offerToCreateTarget(a *app) {
	s, search, all, types := a.session, e.form.LinkSearch(), a.types, e.targetTypes(a)
	load(a, "Looking for likely duplicates", func(ctx context.Context) (found missingTarget, err error) {
		if found.types, err = ops.Creatable(ctx, s, types); err == nil {
			found.similar, err = ops.LikelyDuplicates(ctx, s, all, search.Rule, search.Text)
		}
		if found.isOffline = errors.Is(err, client.ErrUnreachable); found.isOffline {
			return found, nil
		}
		return found, err
	}, func(found missingTarget) {
		similar := found.similar
		var choices []choice
		for _, r := range similar {
			candidate := a.describeCandidate(r, len(search.Rule.Types) != 1)
			choices = append(choices, choice{Label: "Link to " + candidate.Title, Detail: candidate.Detail, Value: func() { e.linkTo(a, r) }})
		}
		for _, t := range found.types {
			choices = append(choices, choice{Label: "Create a new " + t.Label, Detail: search.Text, Value: func() { e.createTarget(a, t, search.Text) }})
		}
		if len(similar) == 0 {
			a.push(newMenu(cmp.Or(because(found.isOffline, "Offline, so duplicates were not looked for"), "No record looks like it"), choices))
			return
		}
		a.typedAhead = nil // the user has to see these
		a.push(newMenu("Is it one of these?", choices))
	})
}

func (e *editor) linkTo(a *app, target client.Record) {
	a.noteChoice(a.describeCandidate(target, false))
	e.edit(a, func() { e.form.LinkTo(target.ID) })
}

func (e *editor) createTarget(a *app, recordType *schema.Type, name string) {
	blank := recordType.New()
	content, err := recordType.Creating().WithTitle(blank, name)
	if err != nil || name == "" {
		content = blank
	}
	target := a.openEditor(recordType, nil, content)
	target.opened, target.whenSaved = blank, func(created client.Record) { e.linkTo(a, created) }
	if content != blank {
		target.form.StartOnNeeded(recordType.Creating().TitlePath())
	}
}
