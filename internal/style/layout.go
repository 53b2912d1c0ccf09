package style

import (
	"slices"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
)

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

// Beside puts a pane to the right of a block that is as wide as asked, with a rule between them.
func Beside(left []string, leftWidth int, pane []string, height int) []string {
	if height <= 0 {
		return nil
	}
	left = Fill(left, height)
	for i, line := range left {
		left[i] = Pad(line, leftWidth)
	}
	rule := slices.Repeat([]string{Faint.Render("│")}, height)
	joined := lipgloss.JoinHorizontal(lipgloss.Top, strings.Join(left, "\n"), strings.Join(rule, "\n"), strings.Join(Fill(pane, height), "\n"))
	return Lines(joined)
}

// Lines takes apart a block that Lip Gloss has laid out, less the spaces that fill its lines.
func Lines(block string) []string {
	lines := strings.Split(block, "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	return lines
}
