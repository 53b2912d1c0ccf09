package forms

import (
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/record"
)

// These are for a form that shows only its focused field, in the cell of a table.

// StartAt opens the form on a field. It reports whether that is one value with a row of its own.
func (f *Form) StartAt(path record.Path) bool {
	f.GoToPath(path)
	f.startAfresh()
	return f.rows[f.focus].kind == valueRow && f.Focused().Path().String() == f.recordType.Bind(f.content).Nearest(path).Path().String()
}

// ClearTyped empties the focused field, if it takes text, for what is about to be typed in its place.
func (f *Form) ClearTyped() {
	for f.typing != nil && f.typing.buffer.Text() != "" {
		before := f.typing.buffer.Text()
		f.typeKey(tea.KeyMsg{Type: tea.KeyCtrlU})
		if f.typing.buffer.Text() == before {
			f.typeKey(tea.KeyMsg{Type: tea.KeyBackspace}) // a line break
		}
	}
}

// CellLines draws the focused value on one line, and its problems and list of choices for the lines below.
func (f *Form) CellLines(width, height int) (value string, below []string) {
	f.viewport.height = height
	below = f.drawProblems(f.focus, width)
	if f.dropdown != nil {
		below = append(below, f.drawDropdown(width)...)
	}
	return f.drawInline(f.focus, width), below[:min(len(below), max(height-1, 0))]
}
