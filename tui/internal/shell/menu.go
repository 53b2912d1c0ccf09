package shell

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

type Choice = forms.Item[func()]

const MenuHeight = 12

// Menu is a list to choose from, narrowed by typing.
type Menu struct {
	heading string
	Picker  *forms.Picker[func()]
	size    int
	// find gives the choices for a query, in a menu that does not filter a fixed list.
	find func(query string) []Choice
	// Removers are by label, for the choices that the user has made and may unmake.
	Removers map[string]func(context.Context) error
}

func NewMenu(heading string, choices []Choice) *Menu {
	return &Menu{heading: heading, Picker: forms.NewPicker(choices), size: len(choices)}
}

func NewSearchMenu(heading string, find func(query string) []Choice) *Menu {
	m := NewMenu(heading, find(""))
	m.Picker.External, m.find, m.size = true, find, MenuHeight
	return m
}

func (m *Menu) Key(_ Context, key tea.KeyMsg) {
	before := m.Picker.Query.Text()
	m.Picker.Key(key)
	if m.find != nil && m.Picker.Query.Text() != before {
		m.Picker.SetItems(m.find(m.Picker.Query.Text()))
	}
}

func (m *Menu) cannotRemove(Context) string {
	selected, _ := m.Picker.Selected()
	return text.If(m.Removers[selected.Label] == nil, "Only a template or a saved search can be removed")
}

func (m *Menu) remove(ui Context) {
	selected, _ := m.Picker.Selected()
	remove := m.Removers[selected.Label]
	ui.Push(&Question{Heading: "Remove " + selected.Label + "?", Text: "This cannot be undone.", Verb: "remove", Then: func() {
		Load(ui, "Removing", func(ctx context.Context) (string, error) { return selected.Label, remove(ctx) }, func(label string) {
			ui.Dismiss(nil)
			ui.Confirm("Removed " + label)
		})
	}})
}

func (m *Menu) Title(Context) string     { return m.heading }
func (m *Menu) TypedIn() *forms.Buffer   { return &m.Picker.Query }
func (m *Menu) pick(at int)              { m.Picker.Select(at) }
func (m *Menu) height(int, int) int      { return 1 + min(max(m.size, 1), MenuHeight) }
func (m *Menu) Move(_ Context, step int) { m.Picker.Move(step) }
func (m *Menu) Back(ui Context)          { ui.Dismiss(nil) }

func (m *Menu) Status(_ Context, width int) []string {
	selected, _ := m.Picker.Selected()
	return style.Plain.Wrap(Clipped(selected.Help, StatusHeight*width-width/4), width)
}

func (m *Menu) Body(_ Context, width, height int) []string {
	query := m.Picker.Query.Line(width - 4)
	if m.Picker.Query.Text() == "" {
		query += style.Faint.Render("type to filter")
	}
	return style.Indent(" ", append([]string{"  " + query}, m.Picker.Lines(width-2, height-1)...))
}

func (m *Menu) Choose(ui Context) {
	if chosen, found := m.Picker.Selected(); found {
		ui.Dismiss(chosen.Value)
	}
}

func (m *Menu) TakesText() (letters, lines bool) { return true, false }
