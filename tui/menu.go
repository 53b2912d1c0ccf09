package tui

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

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

func (m *menu) key(_ Context, key tea.KeyMsg) {
	before := m.picker.Query.Text()
	if m.picker.Key(key); m.find != nil && m.picker.Query.Text() != before {
		m.picker.SetItems(m.find(m.picker.Query.Text()))
	}
}

func (m *menu) cannotRemove(Context) string {
	selected, _ := m.picker.Selected()
	return text.If(m.removers[selected.Label] == nil, "Only a template or a saved search can be removed")
}

func (m *menu) remove(ui Context) {
	selected, _ := m.picker.Selected()
	remove := m.removers[selected.Label]
	ui.push(&question{heading: "Remove " + selected.Label + "?", text: "This cannot be undone.", verb: "remove", then: func() {
		load(ui, "Removing", func(ctx context.Context) (string, error) { return selected.Label, remove(ctx) }, func(label string) {
			ui.dismiss(nil)
			ui.confirm("Removed " + label)
		})
	}})
}

func (m *menu) title(Context) string         { return m.heading }
func (m *menu) status(Context, int) []string { return nil }
func (m *menu) height(int, int) int          { return 1 + min(max(m.size, 1), menuHeight) }
func (m *menu) move(_ Context, step int)     { m.picker.Move(step) }
func (m *menu) back(ui Context)              { ui.dismiss(nil) }

func (m *menu) body(_ Context, width, height int) []string {
	query := m.picker.Query.Line(width - 4)
	if m.picker.Query.Text() == "" {
		query += style.Faint.Render("type to filter")
	}
	return style.Indent(" ", append([]string{"  " + query}, m.picker.Lines(width-2, height-1)...))
}

func (m *menu) choose(ui Context) {
	if chosen, found := m.picker.Selected(); found {
		ui.dismiss(chosen.Value)
	}
}

func (m *menu) takesText() (letters, lines bool) { return true, false }
