package shell

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/style"
)

// PageScreen is a screen of text to read.
type PageScreen interface {
	Screen
	back(ui Context)
	Scroll(ui Context, lines int)
	Turn(ui Context, pages int)
}

type Page struct {
	Heading string
	Content func(width int) []string

	Top, height, length int
}

func (p *Page) Title(Context) string { return p.Heading }

func (p *Page) Body(_ Context, width, height int) []string {
	lines := p.Content(width - 2)
	p.height, p.length = height, len(lines)
	p.Top = max(min(p.Top, len(lines)-height), 0)
	return style.Indent(" ", lines[p.Top:min(p.Top+height, len(lines))])
}

func (p *Page) Status(_ Context, width int) []string {
	if p.length <= p.height {
		return nil
	}
	return []string{style.Ends("", style.Faint.Render(fmt.Sprintf("↑↓ lines %d–%d of %d", p.Top+1, p.Top+p.height, p.length)), width)}
}

func (p *Page) Key(ui Context, key tea.KeyMsg) {
	if key.Type == tea.KeySpace {
		p.Turn(ui, 1)
	}
}

func (p *Page) Scroll(_ Context, lines int) { p.Top = max(min(p.Top+lines, p.length-p.height), 0) }

func (p *Page) Turn(ui Context, pages int) { p.Scroll(ui, pages*max(p.height-1, 1)) }

func (p *Page) back(ui Context) { ui.Close(ui.Top()) }
