package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/look"
	"kartotek/internal/text"
)

// dismiss closes a panel and does what follows. If that leaves nothing on the
// screen and nothing on its way there, the program ends.
func (a *app) dismiss(then func()) {
	a.stack = a.stack[:len(a.stack)-1]
	if then != nil {
		then()
	}
	if len(a.stack) == 0 && !a.blocking.running {
		a.quit()
	}
}

type choice = forms.Item[func()]

const menuHeight = 12

// menu is a list to choose from, narrowed by typing.
type menu struct {
	heading string
	picker  *forms.Picker[func()]
	size    int
}

func newMenu(heading string, choices []choice) *menu {
	return &menu{heading, forms.NewPicker(choices), len(choices)}
}

func (m *menu) title(*app) string          { return m.heading }
func (m *menu) status(*app, int) []string  { return nil }
func (m *menu) height(int, int) int        { return 1 + min(max(m.size, 1), menuHeight) }
func (m *menu) key(_ *app, key tea.KeyMsg) { m.picker.Key(key) }
func (m *menu) move(_ *app, step int)      { m.picker.Move(step) }
func (m *menu) back(a *app)                { a.dismiss(nil) }

func (m *menu) body(_ *app, width, height int) []string {
	query := m.picker.Query.Line(width - 4)
	if m.picker.Query.Text() == "" {
		query += look.Faint.Render("type to filter")
	}
	return look.Indent(" ", append([]string{"  " + query}, m.picker.Lines(width-2, height-1)...))
}

func (m *menu) choose(a *app) {
	if chosen, found := m.picker.Selected(); found {
		a.dismiss(chosen.Value)
	}
}

// question asks before something is destroyed. Only y says yes.
type question struct {
	heading string
	text    string
	verb    string
	then    func()
}

func (q *question) lines(width int) []string {
	return look.Indent(" ", look.Plain.Wrap(text.VisibleLines(q.text), width-2))
}

func (q *question) title(*app) string                  { return q.heading }
func (q *question) status(*app, int) []string          { return nil }
func (q *question) height(width, _ int) int            { return len(q.lines(width)) }
func (q *question) body(_ *app, width, _ int) []string { return q.lines(width) }
func (q *question) yes(a *app)                         { a.dismiss(q.then) }
func (q *question) no(a *app)                          { a.dismiss(nil) }

// key takes any other key for a no, so that a sentence typed unawares cannot reach its first y.
func (q *question) key(a *app, _ tea.KeyMsg) { q.no(a) }
