package shell

import (
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/terminal"
)

// The smallest window that the screens are laid out for.
const (
	minWidth  = 40
	minHeight = 10
)

// draw gives a frame that fits the window exactly: a taller one would lose its top.
func (a *App) draw() string {
	var lines []string
	switch {
	case a.width <= 0 || a.height <= 0:
		return ""
	case a.width < minWidth || a.height < minHeight:
		lines = style.Plain.Wrap(fmt.Sprintf("The window is too small; make it at least %d×%d.", minWidth, minHeight), a.width)
	default:
		lines = a.drawScreens()
	}
	lines = style.Fill(lines, a.height)
	a.marks = style.TakeMarks(lines)
	for i, line := range lines {
		if style.Width(line) > a.width {
			lines[i] = style.Cut(line, a.width)
		}
	}
	return strings.Join(lines, "\n")
}

func (a *App) drawScreens() []string {
	var base Screen = blank{}
	for _, s := range a.stack {
		if _, isPanel := s.(panel); !isPanel {
			base = s
		}
	}
	room := a.height - 2 - len(a.drawStatus())
	body := style.Fill(base.Body(a, a.width, room), room)
	if p, isPanel := a.Top().(panel); isPanel {
		style.TakeMarks(body) // what lies behind takes no clicks
		height := min(p.height(a.width, room-1), room-1)
		title := style.Cut("─ "+text.Visible(p.Title(a))+" ", a.width-1)
		body = append(body[:room-height-1], style.Accent.Render(title+strings.Repeat("─", a.width-style.Width(title))))
		body = append(body, style.Fill(p.Body(a, a.width, height), height)...)
	}
	status := a.drawStatus() // again, now that the body knows its size
	header := a.drawHeader(text.Visible(base.Title(a)), text.Visible(a.wiring.Hooks.Heading(a)))
	footer := " " + a.footer.draw(a.footerEntries(a.width-2))
	return slices.Concat([]string{header}, body, style.Indent(" ", status), []string{footer})
}

func (a *App) drawHeader(title, heading string) string {
	if colour := a.Session().Profile.Colour; colour != "" {
		return style.Banner(style.Pad(" "+style.Ends(title, heading, a.width-2), a.width), colour)
	}
	return " " + style.Ends(style.Strong.Render(title), style.Faint.Render(heading), a.width-2)
}

// Cursor is where the terminal's cursor belongs: at the caret or the selected row, whichever the last key was about.
func (a *App) Cursor() (at terminal.Position) {
	isPreferred := false
	for _, mark := range a.marks {
		prefers := mark.Kind == style.Selection == a.followsSelection
		if mark.Kind <= style.Selection && (prefers || !isPreferred) {
			at, isPreferred = terminal.Position{Row: mark.Line, Column: min(mark.Column, a.width-1), IsShown: true}, prefers
		}
	}
	return at
}

// StatusHeight is kept even when there is less to say, so that the body does not jump.
const StatusHeight = 2

func (a *App) drawStatus() []string {
	width := a.width - 2
	lines := a.Top().Status(a, width)
	switch {
	case a.blocking.Slow:
		lines = []string{style.Accent.Render(text.Visible(a.blocking.Doing()))}
	case a.notice.text != "":
		lines = a.notice.lines(width)
	case len(lines) < StatusHeight:
		lines = append(a.wiring.Hooks.Status(a, width), lines...)
	}
	lines = lines[:min(len(lines), a.height/3)]
	return append(make([]string, max(StatusHeight-len(lines), 0)), lines...)
}
