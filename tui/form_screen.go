package tui

import (
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

// formScreen is a screen that shows a form.
type formScreen interface {
	screen
	theForm() *forms.Form
}

func (a *app) newForm(recordType *schema.Type, content *record.Node, mode forms.Mode) *forms.Form {
	form := forms.New(recordType, content, mode)
	form.Titles, form.ChecksAside = a.linkTitle, true
	return form
}

// checkPause is the lull in typing after which a large record is checked as a whole.
const checkPause = 100 * time.Millisecond

func (a *app) checkAside() {
	s, showsForm := a.top().(formScreen)
	if !showsForm || a.isCheckDue || !s.theForm().IsCheckDue() {
		return
	}
	a.isCheckDue = true
	keyCount := a.keyCount
	a.send(func() tea.Msg {
		time.Sleep(checkPause)
		return event(func() {
			if a.isCheckDue = false; a.keyCount != keyCount {
				return
			}
			if check := s.theForm().DueCheck(); check != nil {
				a.send(guarded(func() tea.Msg { return event(check()) }))
			}
		})
	})
}

func onForm[S formScreen](move func(*forms.Form, int)) func(S, *app, int) {
	return func(s S, _ *app, step int) { move(s.theForm(), step) }
}

func goToField[S formScreen](s S, a *app) {
	var choices []choice
	for _, field := range s.theForm().Destinations() {
		choices = append(choices, choice{Label: field.Label, Detail: field.Detail, Path: field.Path, Value: func() { s.theForm().GoTo(field.Value) }})
	}
	a.push(newMenu("Go to field", choices))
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
