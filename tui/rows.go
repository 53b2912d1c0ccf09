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
	back(a *app)
	step(a *app, rows int)
	leap(a *app, pages int)
}

// rowCursor is the current row, and the window around it.
type rowCursor struct{ at, count, top, height int }

func (c *rowCursor) step(_ *app, rows int)  { c.at = max(min(c.at+rows, c.count-1), 0) }
func (c *rowCursor) leap(a *app, pages int) { c.step(a, pages*max(c.height-1, 1)) }
func (c *rowCursor) back(a *app)            { a.close(a.top()) }
func (c *rowCursor) key(*app, tea.KeyMsg)   {}

func (c *rowCursor) setCount(count int) {
	c.count = count
	c.step(nil, 0)
}

// window draws the rows that fit. It asks only for those, since a row may want a title fetched.
func (c *rowCursor) window(width, height int, row func(at int) (name, facts string)) []string {
	c.height, c.top = height, style.Follow(c.top, c.at, height, c.count)
	var lines []string
	for at := c.top; at < min(c.top+height, c.count); at++ {
		name, facts := row(at)
		mark, textStyle := "  ", style.Plain
		if at == c.at {
			mark, textStyle = "› ", style.Focus
		}
		name, facts = text.Visible(text.Shorten(name, 2*width)), text.Visible(text.Shorten(facts, width))
		lines = append(lines, " "+style.Ends(textStyle.Render(mark+name), style.Faint.Render(facts), width-2))
	}
	return lines
}

// statusWith is a note, and where the cursor is if not all rows fit.
func (c *rowCursor) statusWith(note string, width int) []string {
	place := because(c.count > c.height, fmt.Sprintf("%d of %d", c.at+1, c.count))
	return []string{style.Ends(style.Faint.Render(text.Visible(text.Shorten(note, width))), style.Faint.Render(place), width)}
}
