package formview

import (
	"context"
	"time"

	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func New(ui shell.Context, recordType *schema.Type, content *record.Node, mode forms.Mode) *forms.Form {
	form := forms.New(recordType, content, mode)
	form.Titles, form.ChecksAside = records.LinkTitles(ui), true
	return form
}

// checkPause is the lull in typing after which a large record is checked as a whole.
const checkPause = 100 * time.Millisecond

// lull is awaited before a check.
type lull struct{ isAwaited bool }

func CheckAside(ui shell.Context) {
	s, showsForm := ui.Top().(shell.FormScreen)
	wait := shell.State[lull](ui)
	if !showsForm || wait.isAwaited || !s.TheForm().IsCheckDue() {
		return
	}
	wait.isAwaited = true
	keysBefore := shell.KeysPressed(ui)
	shell.Aside(ui, func(ctx context.Context) (struct{}, error) {
		return struct{}{}, shell.Pause(ctx, checkPause)
	}, func(struct{}, error) {
		wait.isAwaited = false
		if shell.KeysPressed(ui) == keysBefore {
			startCheckOf(ui, s.TheForm())
		}
	})
}

func startCheckOf(ui shell.Context, form *forms.Form) {
	if check := form.DueCheck(); check != nil {
		shell.Aside(ui, func(context.Context) (func(), error) { return check(), nil }, func(apply func(), _ error) { apply() })
	}
}

func GoToField[S shell.FormScreen](s S, ui shell.Context) {
	var choices []shell.Choice
	for _, field := range s.TheForm().Destinations() {
		choices = append(choices, shell.Choice{Label: field.Label, Detail: field.Detail, Path: field.Path, Value: func() { s.TheForm().GoTo(field.Value) }})
	}
	ui.Push(shell.NewMenu("Go to field", choices))
}

// FormStatus is the focused field's help, and its path.
func FormStatus(form *forms.Form, width int) []string {
	path := style.Cut(text.Visible(form.Focused().Path().String()), width/2)
	lines := style.Plain.Wrap(form.Help(), width-style.Width(path)-2)
	if len(lines) > shell.StatusHeight {
		lines = append(lines[:shell.StatusHeight-1], style.Cut(lines[shell.StatusHeight-1], width-style.Width(path)-3)+"…")
	}
	last := len(lines) - 1
	lines[last] = style.Ends(lines[last], style.Faint.Render(path), width)
	return lines
}
