package types

import (
	"context"

	"kartotek/internal/app/typeedit"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// Review says what an edit changes in the type, and what that does to its records.
type Review struct {
	shell.Page
	list *FieldsScreen
	plan typeedit.Plan
}

func (s *FieldsScreen) review(ui shell.Context) {
	edit, session := s.edit, ui.Session()
	shell.Load(ui, "Checking the records", func(ctx context.Context) (typeedit.Plan, error) { return edit.Plan(ctx, session) }, func(plan typeedit.Plan) {
		r := &Review{list: s, plan: plan}
		r.Heading, r.Content = "Change the type "+edit.Type+"?", r.lines
		if edit.IsNew {
			r.Heading = "Add the type " + edit.Type + "?"
		}
		if !plan.Impact.IsHarmless() {
			ui.DropTypedAhead()
		}
		ui.Push(r)
	})
}

// lines has the records first, so that a long list of changes cannot hide them.
func (r *Review) lines(width int) (lines []string) {
	const examples = 3
	write := func(in style.Style, paragraphs []string) {
		for _, paragraph := range paragraphs {
			lines = append(lines, in.Wrap(text.Visible(text.Capitalise(paragraph)), width)...)
		}
		if len(paragraphs) > 0 {
			lines = append(lines, "")
		}
	}
	if r.plan.Impact.Stored > 0 {
		write(style.Strong, r.plan.Impact.Lines(examples))
	}
	write(style.Plain, r.plan.Notes)
	write(style.Plain, r.list.edit.Changes())
	return lines
}

func (r *Review) save(ui shell.Context) {
	ui.Routes().CarryOut(ui, r.list.edit.Run(), r.plan.Propose, func(isMade bool) {
		ui.Remove(r)
		if isMade {
			r.list.discardDraft(ui)
			ui.Remove(r.list)
		}
	})
}
