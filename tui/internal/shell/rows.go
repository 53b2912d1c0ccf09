package shell

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/style"
	"kartotek/internal/text"
)

// RowScreen is a screen on which one of some rows is the current one.
type RowScreen interface {
	Screen
	Back(ui Context)
	Step(ui Context, rows int)
	Leap(ui Context, pages int)
}

// RowCursor makes a rowScreen of a list.
type RowCursor struct {
	List
	Count int
}

func (c *RowCursor) Step(_ Context, rows int)   { c.MoveWithin(c.Count, rows) }
func (c *RowCursor) Leap(ui Context, pages int) { c.Step(ui, pages*max(c.Height-1, 1)) }
func (c *RowCursor) Back(ui Context)            { ui.Close(ui.Top()) }
func (c *RowCursor) Key(Context, tea.KeyMsg)    {}

func (c *RowCursor) SetCount(count int) {
	c.Count = count
	c.Step(nil, 0)
}

func (c *RowCursor) Window(width, height int, rowAt func(at int) (name, facts string)) []string {
	return c.Lines(width, height, c.Count, func(at int) Row { return NamedRow(rowAt(at)) })
}

// StatusWith is a note, and where the cursor is if not all rows fit.
func (c *RowCursor) StatusWith(note string, width int) []string {
	place := text.If(c.Count > c.Height, fmt.Sprintf("%d of %d", c.Selected+1, c.Count))
	return []string{style.Ends(style.Faint.Render(text.Visible(text.Shorten(note, width))), style.Faint.Render(place), width)}
}
