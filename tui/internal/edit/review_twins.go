package edit

import (
	"context"

	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// twins are the stored records that a new one may be a duplicate of.
type twins struct {
	found []ops.Twin
	// source is what was searched, where that is not plain.
	source    string
	hasFailed bool
}

func (t *twins) find(ui shell.Context, plan save.Plan) {
	s := ui.Session()
	shell.Aside(ui, func(ctx context.Context) (twins, error) {
		found, source, err := ops.TwinsOfNew(ctx, s, plan)
		return twins{found: found, source: text.If(s.Copy != nil, source)}, err
	}, func(outcome twins, err error) {
		*t = outcome
		t.hasFailed = err != nil
	})
}

func (t *twins) lines(width int) []string {
	if t.hasFailed {
		return []string{"", style.Faint.Render("The search for duplicates failed")}
	} else if len(t.found) == 0 {
		return nil
	}
	lines := []string{"", style.Strong.Render("Is it there already?") + style.Faint.Render(text.If(t.source != "", "  from "+t.source))}
	for _, twin := range t.found {
		name := style.Caution.Wrap(text.Visible(schema.NameLink(twin.Title, twin.ID)), width-2)
		why := style.Faint.Wrap(text.Visible(twin.String()), width-2)
		lines = append(lines, shell.Labelled(style.Caution.Render("?"), append(name, why...))...)
	}
	return lines
}

func (r *Review) hasNoTwin(shell.Context) string {
	return text.If(len(r.twins.found) == 0, "No record has been found that looks like this one")
}

func (r *Review) viewTwin(ui shell.Context) {
	if len(r.twins.found) == 1 {
		ui.Routes().View(ui, r.twins.found[0].ID)
		return
	}
	var choices []shell.Choice
	for _, twin := range r.twins.found {
		choices = append(choices, shell.Choice{Label: schema.NameLink(twin.Title, twin.ID), Detail: twin.Word(), Value: func() { ui.Routes().View(ui, twin.ID) }})
	}
	ui.Push(&shell.Question{Heading: "Look at which?", Answers: choices})
}
