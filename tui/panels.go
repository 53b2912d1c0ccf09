package tui

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

// dismiss closes a panel and does what follows.
func (a *app) dismiss(then func()) {
	a.stack = a.stack[:len(a.stack)-1]
	if then != nil {
		then()
	}
	a.quitIfDone()
}

type choice = forms.Item[func()]

const menuHeight = 12

// menu is a list to choose from, narrowed by typing.
type menu struct {
	heading string
	picker  *forms.Picker[func()]
	size    int
	// find gives the choices for a query, in a menu that does not filter a fixed list.
	find func(query string) []choice
	// removers are by label, for the choices that the user has made and may unmake.
	removers map[string]func(context.Context) error
}

func newMenu(heading string, choices []choice) *menu {
	return &menu{heading: heading, picker: forms.NewPicker(choices), size: len(choices)}
}

func newSearchMenu(heading string, find func(query string) []choice) *menu {
	m := newMenu(heading, find(""))
	m.picker.External, m.find, m.size = true, find, menuHeight
	return m
}

func (m *menu) key(_ *app, key tea.KeyMsg) {
	before := m.picker.Query.Text()
	if m.picker.Key(key); m.find != nil && m.picker.Query.Text() != before {
		m.picker.SetItems(m.find(m.picker.Query.Text()))
	}
}

func (m *menu) cannotRemove(*app) string {
	selected, _ := m.picker.Selected()
	return because(m.removers[selected.Label] == nil, "Only a template or a saved search can be removed")
}

func (m *menu) remove(a *app) {
	selected, _ := m.picker.Selected()
	remove := m.removers[selected.Label]
	a.push(&question{heading: "Remove " + selected.Label + "?", text: "This cannot be undone.", verb: "remove", then: func() {
		load(a, "Removing", func(ctx context.Context) (string, error) { return selected.Label, remove(ctx) }, func(label string) {
			a.dismiss(nil)
			a.confirm("Removed " + label)
		})
	}})
}

func (m *menu) title(*app) string         { return m.heading }
func (m *menu) status(*app, int) []string { return nil }
func (m *menu) height(int, int) int       { return 1 + min(max(m.size, 1), menuHeight) }
func (m *menu) move(_ *app, step int)     { m.picker.Move(step) }
func (m *menu) back(a *app)               { a.dismiss(nil) }

func (m *menu) body(_ *app, width, height int) []string {
	query := m.picker.Query.Line(width - 4)
	if m.picker.Query.Text() == "" {
		query += style.Faint.Render("type to filter")
	}
	return style.Indent(" ", append([]string{"  " + query}, m.picker.Lines(width-2, height-1)...))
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
	// isReview makes enter a yes, as it is in the review of a record.
	isReview bool
}

func isReviewQuestion(s screen) bool {
	q, asks := s.(*question)
	return asks && q.isReview
}

func (q *question) lines(width int) []string {
	return style.Indent(" ", style.Plain.Wrap(text.VisibleLines(q.text), width-2))
}

func (q *question) title(*app) string                  { return q.heading }
func (q *question) status(*app, int) []string          { return nil }
func (q *question) height(width, _ int) int            { return len(q.lines(width)) }
func (q *question) body(_ *app, width, _ int) []string { return q.lines(width) }
func (q *question) yes(a *app)                         { a.dismiss(q.then) }
func (q *question) no(a *app)                          { a.dismiss(nil) }

// key takes any other key for a no, so that a sentence typed unawares cannot reach its first y.
func (q *question) key(a *app, _ tea.KeyMsg) { q.no(a) }
