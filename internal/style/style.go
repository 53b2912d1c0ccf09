// Package style is how text is styled and measured on the screen. It takes text
// that has been through text.Visible.
package style

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"
)

// Style is a way to draw text. Lip Gloss drops bold and reverse together with
// colour, which would leave a monochrome terminal without a cursor.
type Style struct {
	attribute string
	hue       hue
}

type hue uint8

const (
	noHue hue = iota
	accentHue
	badHue
	goodHue
	cautionHue
)

// The styles.
var (
	Plain   = Style{}
	Strong  = Style{attribute: "1"}
	Faint   = Style{attribute: "2"}
	Cursor  = Style{attribute: "7"}
	Accent  = Style{hue: accentHue}
	Focus   = Style{attribute: "1", hue: accentHue}
	Bad     = Style{hue: badHue}
	Good    = Style{hue: goodHue}
	Caution = Style{hue: cautionHue}
)

// themes use the terminal's own sixteen colours. kartotek never asks a terminal
// for its background, so the one without a name is what reads tolerably on both.
var themes = map[string][cautionHue + 1]string{
	"":      {"", "36", "31", "32", "33"},
	"dark":  {"", "96", "91", "92", "93"},
	"light": {"", "34", "31", "32", "35"},
	"mono":  {},
}

var theme, colours = "", themes[""]

// SetTheme picks the colours, before anything is drawn. A terminal without colours ignores them.
func SetTheme(name string) { theme, colours = name, themes[name] }

// Palette is how many colours a picture may use, and whether the background is said to be light.
func Palette() (profile termenv.Profile, isLight bool) {
	if theme == "mono" {
		return termenv.Ascii, false
	}
	return lipgloss.ColorProfile(), theme == "light"
}

// Render draws text that has no styles of its own.
func (s Style) Render(text string) string {
	codes := s.attribute
	if colours[s.hue] != "" && lipgloss.ColorProfile() != termenv.Ascii {
		codes = strings.TrimPrefix(codes+";"+colours[s.hue], ";")
	}
	if codes == "" || text == "" {
		return text
	}
	return "\x1b[" + codes + "m" + text + "\x1b[m"
}

// Width is the number of cells that one line takes.
func Width(line string) int { return ansi.StringWidth(line) }

// Cut shortens a line to a width, and marks the cut.
func Cut(line string, width int) string {
	if width <= 0 {
		return ""
	}
	return ansi.Truncate(line, width, "…")
}

// Pad makes a line exactly as wide as asked.
func Pad(line string, width int) string {
	line = Cut(line, width)
	return line + Spaces(width-Width(line))
}

// Spaces is n spaces, or none if n is negative.
func Spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

// Ends puts one text at each end of a line. The left gives way first, down to half.
func Ends(left, right string, width int) string {
	if right == "" {
		return Cut(left, width)
	}
	right = Cut(right, max(width/2, width-Width(left)-2))
	return Pad(Cut(left, width-Width(right)-2), width-Width(right)) + right
}

// Wrap breaks unstyled text into lines of at most a width, and styles each.
func (s Style) Wrap(text string, width int) []string {
	lines := strings.Split(ansi.Wrap(text, max(width, 2), ""), "\n")
	for i, line := range lines {
		lines[i] = s.Render(line)
	}
	return lines
}

// Indent puts a prefix before each line.
func Indent(prefix string, lines []string) []string {
	indented := make([]string, len(lines))
	for i, line := range lines {
		indented[i] = prefix + line
	}
	return indented
}

// Fill cuts or pads a block to exactly a height.
func Fill(lines []string, height int) []string {
	filled := make([]string, max(height, 0))
	copy(filled, lines)
	return filled
}

// Follow returns the top of a window that has moved as little as it can to show an index.
func Follow(top, index, height, count int) int {
	top = max(min(top, index), index-height+1)
	return max(min(top, count-height), 0)
}
