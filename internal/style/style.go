// Package style is how text is styled and measured on the screen. It takes text
// that has been through text.Visible.
package style

import (
	"io"
	"strings"
	"sync"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
)

// Style is a way to draw text.
type Style uint8

// The styles.
const (
	Plain Style = iota
	Strong
	Faint
	Accent
	Focus
	Bad
	Good
	Caution
	styleCount
)

// colours are from the terminal's own sixteen, so that they suit its background.
type colours struct{ accent, bad, good, caution lipgloss.Color }

// kartotek never asks a terminal for its background, so the theme without a name is what reads tolerably on both.
var themes = map[string]colours{
	"":      {"6", "1", "2", "3"},
	"dark":  {"14", "9", "10", "11"},
	"light": {"4", "1", "2", "5"},
	"mono":  {},
}

// compiledStyle is a style in one theme.
type compiledStyle struct {
	lipgloss.Style
	// before and after are what Lip Gloss puts around a text. Its Render is too slow for every cell of a frame, and turns tabs into spaces.
	before, after string
}

var (
	theme    string
	compiled = sync.OnceValue(compile)
)

// SetTheme picks the colours, before anything is drawn. A terminal without colours ignores them.
func SetTheme(name string) { theme, compiled = name, sync.OnceValue(compile) }

func compile() *[styleCount]compiledStyle {
	hues := themes[theme]
	if lipgloss.ColorProfile() == termenv.Ascii {
		hues = colours{}
	}
	// Left to itself, Lip Gloss drops bold and faint together with colour, and a monochrome terminal would show no focus.
	renderer := lipgloss.NewRenderer(io.Discard)
	renderer.SetColorProfile(termenv.ANSI)
	plain := renderer.NewStyle()
	all := new([styleCount]compiledStyle)
	for name, definition := range [styleCount]lipgloss.Style{
		Plain:   plain,
		Strong:  plain.Bold(true),
		Faint:   plain.Faint(true),
		Accent:  plain.Foreground(hues.accent),
		Focus:   plain.Foreground(hues.accent).Bold(true),
		Bad:     plain.Foreground(hues.bad),
		Good:    plain.Foreground(hues.good),
		Caution: plain.Foreground(hues.caution),
	} {
		before, after, _ := strings.Cut(definition.Render("x"), "x")
		all[name] = compiledStyle{definition, before, after}
	}
	return all
}

// Lipgloss is the style as the components of bubbles take it.
func (s Style) Lipgloss() lipgloss.Style { return compiled()[s].Style }

// Palette is how many colours a picture may use, and whether the background is said to be light.
func Palette() (profile termenv.Profile, isLight bool) {
	if theme == "mono" {
		return termenv.Ascii, false
	}
	return lipgloss.ColorProfile(), theme == "light"
}

// Render draws text that has no styles of its own.
func (s Style) Render(text string) string {
	if text == "" {
		return ""
	}
	in := &compiled()[s]
	return in.before + text + in.after
}

// bannerColours are the terminal's own, by the names that a profile may give.
var bannerColours = map[string]lipgloss.Color{"red": "1", "green": "2", "yellow": "3", "blue": "4", "magenta": "5", "cyan": "6"}

// Banner draws unstyled text in reverse, on a named colour if the terminal has any.
func Banner(text, colour string) string {
	banner := Strong.Lipgloss().Reverse(true)
	if profile, _ := Palette(); profile != termenv.Ascii {
		banner = banner.Foreground(bannerColours[colour])
	}
	before, after, _ := strings.Cut(banner.Render("x"), "x")
	return before + text + after
}
