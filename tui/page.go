package tui

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/style"
)

// pageScreen is a screen of text to read.
type pageScreen interface {
	screen
	back(ui Context)
	scroll(ui Context, lines int)
	turn(ui Context, pages int)
}

type page struct {
	heading string
	content func(width int) []string

	top, height, length int
}

func (p *page) title(Context) string { return p.heading }

func (p *page) body(_ Context, width, height int) []string {
	lines := p.content(width - 2)
	p.height, p.length = height, len(lines)
	p.top = max(min(p.top, len(lines)-height), 0)
	return style.Indent(" ", lines[p.top:min(p.top+height, len(lines))])
}

func (p *page) status(_ Context, width int) []string {
	if p.length <= p.height {
		return nil
	}
	return []string{style.Ends("", style.Faint.Render(fmt.Sprintf("↑↓ lines %d–%d of %d", p.top+1, p.top+p.height, p.length)), width)}
}

func (p *page) key(ui Context, key tea.KeyMsg) {
	if key.Type == tea.KeySpace {
		p.turn(ui, 1)
	}
}

func (p *page) scroll(_ Context, lines int) { p.top = max(min(p.top+lines, p.length-p.height), 0) }

func (p *page) turn(ui Context, pages int) { p.scroll(ui, pages*max(p.height-1, 1)) }

func (p *page) back(ui Context) { ui.close(ui.top()) }
