package tui

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/text"
	"kartotek/schema"
)

func isPickingLink(s screen) bool {
	e, edits := s.(editing)
	return edits && e.theForm() != nil && e.theForm().LinkSearch().Rule != nil
}

func (e *formEditor) targetTypes(ui Context) schema.Types {
	rule := e.form.LinkSearch().Rule
	return slices.DeleteFunc(slices.Clone(ui.types()), func(t *schema.Type) bool { return t.System || !rule.Allows(t.LinkName()) })
}

func (e *formEditor) cannotCreateTarget(ui Context) string {
	return cmp.Or(ui.session().Saver().Refusal(save.Create, ui.connection().facts), text.If(len(e.targetTypes(ui)) == 0, "Records of that type cannot be created here"))
}

// missingTarget is what to weigh before a record is created for a link.
type missingTarget struct {
	types   schema.Types
	similar []client.Record
	// isOffline is set when the server could not be asked. The record can still be made, and queued.
	isOffline bool
}

func (e *formEditor) offerToCreateTarget(ui Context) {
	s, search, all, types := ui.session(), e.form.LinkSearch(), ui.types(), e.targetTypes(ui)
	load(ui, "Looking for likely duplicates", func(ctx context.Context) (found missingTarget, err error) {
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
			candidate := describeCandidate(ui, r, len(search.Rule.Types) != 1)
			choices = append(choices, choice{Label: "Link to " + candidate.Title, Detail: candidate.Detail, Value: func() { e.linkTo(ui, r) }})
		}
		for _, t := range found.types {
			choices = append(choices, choice{Label: "Create a new " + t.Label, Detail: search.Text, Value: func() { e.createTarget(ui, t, search.Text) }})
		}
		if len(similar) == 0 {
			ui.push(newMenu(cmp.Or(text.If(found.isOffline, "Offline, so duplicates were not looked for"), "No record looks like it"), choices))
			return
		}
		ui.dropTypedAhead() // the user has to see these
		ui.push(newMenu("Is it one of these?", choices))
	})
}

func (e *formEditor) linkTo(ui Context, target client.Record) {
	noteChoice(ui, describeCandidate(ui, target, false))
	e.edit(ui, func() { e.form.LinkTo(target.ID) })
}

func (e *formEditor) createTarget(ui Context, recordType *schema.Type, name string) {
	blank := recordType.New()
	content, err := recordType.Creating().WithTitle(blank, name)
	if err != nil || name == "" {
		content = blank
	}
	target := openEditor(ui, recordType, nil, content)
	target.opened, target.whenSaved = blank, func(created client.Record) { e.linkTo(ui, created) }
	if content != blank {
		target.form.StartOnNeeded(recordType.Creating().TitlePath())
	}
}
