package tui

import (
	"context"
	"time"

	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

func newForm(ui Context, recordType *schema.Type, content *record.Node, mode forms.Mode) *forms.Form {
	form := forms.New(recordType, content, mode)
	form.Titles, form.ChecksAside = linkTitles(ui), true
	return form
}

// checkPause is the lull in typing after which a large record is checked as a whole.
const checkPause = 100 * time.Millisecond

// lull is awaited before a check.
type lull struct{ isAwaited bool }

func checkAside(ui Context) {
	s, showsForm := ui.top().(formScreen)
	wait := stateOf[lull](ui)
	if !showsForm || wait.isAwaited || !s.theForm().IsCheckDue() {
		return
	}
	wait.isAwaited = true
	keysBefore := keysPressed(ui)
	aside(ui, func(ctx context.Context) (struct{}, error) {
		return struct{}{}, pause(ctx, checkPause)
	}, func(struct{}, error) {
		wait.isAwaited = false
		if keysPressed(ui) == keysBefore {
			startCheckOf(ui, s.theForm())
		}
	})
}

func startCheckOf(ui Context, form *forms.Form) {
	if check := form.DueCheck(); check != nil {
		aside(ui, func(context.Context) (func(), error) { return check(), nil }, func(apply func(), _ error) { apply() })
	}
}

func goToField[S formScreen](s S, ui Context) {
	var choices []choice
	for _, field := range s.theForm().Destinations() {
		choices = append(choices, choice{Label: field.Label, Detail: field.Detail, Path: field.Path, Value: func() { s.theForm().GoTo(field.Value) }})
	}
	ui.push(newMenu("Go to field", choices))
}

// formStatus is the focused field's help, and its path.
func formStatus(form *forms.Form, width int) []string {
	path := style.Cut(text.Visible(form.Focused().Path().String()), width/2)
	lines := style.Plain.Wrap(form.Help(), width-style.Width(path)-2)
	if len(lines) > statusHeight {
		lines = append(lines[:statusHeight-1], style.Cut(lines[statusHeight-1], width-style.Width(path)-3)+"…")
	}
	last := len(lines) - 1
	lines[last] = style.Ends(lines[last], style.Faint.Render(path), width)
	return lines
}
