package shell

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/viewport"
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/style"
)

// PageScreen is a screen of text to read.
type PageScreen interface {
	Screen
	back(ui Context)
	Scroll(ui Context, lines int)
	Turn(ui Context, pages int)
	jump(ui Context, direction int)
}

// Page is text that scrolls. Content is asked for at each frame, since the titles of links arrive later.
type Page struct {
	Heading string
	Content func(width int) []string

	window viewport.Model
	// shown is what the window holds. It measures every line that it is given.
	shown []string
}

func (p *Page) Title(Context) string { return p.Heading }

func (p *Page) Body(_ Context, width, height int) []string {
	p.window.Width, p.window.Height = width-2, height
	if lines := p.Content(width - 2); !slices.Equal(lines, p.shown) {
		p.shown = lines
		p.window.SetContent(strings.Join(lines, "\n"))
	}
	p.window.SetYOffset(p.window.YOffset)
	return style.Indent(" ", style.Lines(p.window.View()))
}

func (p *Page) Status(_ Context, width int) []string {
	if len(p.shown) <= p.window.Height {
		return nil
	}
	top := p.window.YOffset
	place := fmt.Sprintf("↑↓ lines %d–%d of %d", top+1, top+p.window.Height, len(p.shown))
	return []string{style.Ends("", style.Faint.Render(place), width)}
}

func (p *Page) Key(Context, tea.KeyMsg) {}

// ScrollTo puts a line at the top in the next frame, as nearly as the content then allows.
func (p *Page) ScrollTo(line int) { p.window.YOffset = line }

func (p *Page) Scroll(_ Context, lines int) { p.window.SetYOffset(p.window.YOffset + lines) }

func (p *Page) Turn(ui Context, pages int) { p.Scroll(ui, pages*max(p.window.Height-1, 1)) }

func (p *Page) jump(ui Context, direction int) { p.Scroll(ui, direction*len(p.shown)) }

func (p *Page) back(ui Context) { ui.Close(ui.Top()) }
