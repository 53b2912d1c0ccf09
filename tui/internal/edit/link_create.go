package edit

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/shell"
)

func IsPickingLink(s shell.Screen) bool {
	e, edits := s.(formview.Screen)
	return edits && e.TheForm() != nil && e.TheForm().LinkSearch().Rule != nil
}

func targetTypes(e *formview.Editor, ui shell.Context) schema.Types {
	rule := e.Form.LinkSearch().Rule
	return slices.DeleteFunc(slices.Clone(ui.Types()), func(t *schema.Type) bool { return t.System || !rule.Allows(t.LinkName()) })
}

func cannotCreateTarget(e *formview.Editor, ui shell.Context) string {
	return cmp.Or(ui.Session().Saver().Refusal(save.Create, ui.Connection().Facts), text.If(len(targetTypes(e, ui)) == 0, "Records of that type cannot be created here"))
}

// missingTarget is what to weigh before a record is created for a link.
type missingTarget struct {
	types   schema.Types
	similar []client.Record
	// isOffline is set when the server could not be asked. The record can still be made, and queued.
	isOffline bool
}

func offerToCreateTarget(e *formview.Editor, ui shell.Context) {
	name := e.Form.LinkSearch().Text
	offerToCreate(e, ui, name, func(t *schema.Type) { createTarget(e, ui, t, name) })
}

func offerToCreate(e *formview.Editor, ui shell.Context, name string, create func(*schema.Type)) {
	s, search, all, types := ui.Session(), e.Form.LinkSearch(), ui.Types(), targetTypes(e, ui)
	search.Text = name
	shell.Load(ui, "Looking for likely duplicates", func(ctx context.Context) (found missingTarget, err error) {
		if found.types, err = ops.Creatable(ctx, s, types); err == nil {
			found.similar, err = ops.LikelyDuplicates(ctx, s, all, search.Rule, search.Text)
		}
		found.isOffline = errors.Is(err, client.ErrUnreachable)
		if found.isOffline {
			return found, nil
		}
		return found, err
	}, func(found missingTarget) {
		similar := found.similar
		var choices []shell.Choice
		for _, r := range similar {
			candidate := formview.DescribeCandidate(ui, r, len(search.Rule.Types) != 1)
			choices = append(choices, shell.Choice{Label: "Link to " + candidate.Title, Detail: candidate.Detail, Value: func() { linkTo(e, ui, r) }})
		}
		for _, t := range found.types {
			choices = append(choices, shell.Choice{Label: "Create a new " + t.Label, Detail: search.Text, Value: func() { create(t) }})
		}
		if len(similar) == 0 {
			ui.Push(&shell.Question{Heading: cmp.Or(text.If(found.isOffline, "Offline, so duplicates were not looked for"), "No record looks like it"), Answers: choices})
			return
		}
		ui.DropTypedAhead() // the user has to see these
		ui.Push(&shell.Question{Heading: "Is it one of these?", Answers: choices})
	})
}

func linkTo(e *formview.Editor, ui shell.Context, target client.Record) {
	formview.NoteChoice(ui, formview.DescribeCandidate(ui, target, false))
	e.Edit(ui, func() { e.Form.LinkTo(target.ID) })
}

func createTarget(e *formview.Editor, ui shell.Context, recordType *schema.Type, name string) {
	blank := recordType.New()
	content, err := recordType.Creating().WithTitle(blank, name)
	if err != nil || name == "" {
		content = blank
	}
	openTarget(e, ui, recordType, blank, content)
}

func openTarget(e *formview.Editor, ui shell.Context, recordType *schema.Type, blank, content *record.Node) {
	target := OpenEditor(ui, recordType, nil, content)
	target.opened, target.whenSaved = blank, func(created client.Record) { linkTo(e, ui, created) }
	if content != blank {
		target.Form.StartOnNeeded(recordType.Creating().TitlePath())
	}
}
