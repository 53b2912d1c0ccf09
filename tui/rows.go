package tui

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/style"
	"kartotek/internal/text"
)

// rowScreen is a screen on which one of some rows is the current one.
type rowScreen interface {
	screen
	back(ui Context)
	step(ui Context, rows int)
	leap(ui Context, pages int)
}

// rowCursor makes a rowScreen of a list.
type rowCursor struct {
	list
	count int
}

func (c *rowCursor) step(_ Context, rows int)   { c.moveWithin(c.count, rows) }
func (c *rowCursor) leap(ui Context, pages int) { c.step(ui, pages*max(c.height-1, 1)) }
func (c *rowCursor) back(ui Context)            { ui.close(ui.top()) }
func (c *rowCursor) key(Context, tea.KeyMsg)    {}

func (c *rowCursor) setCount(count int) {
	c.count = count
	c.step(nil, 0)
}

func (c *rowCursor) window(width, height int, rowAt func(at int) (name, facts string)) []string {
	return c.lines(width, height, c.count, func(at int) row { return namedRow(rowAt(at)) })
}

// statusWith is a note, and where the cursor is if not all rows fit.
func (c *rowCursor) statusWith(note string, width int) []string {
	place := text.If(c.count > c.height, fmt.Sprintf("%d of %d", c.selected+1, c.count))
	return []string{style.Ends(style.Faint.Render(text.Visible(text.Shorten(note, width))), style.Faint.Render(place), width)}
}
