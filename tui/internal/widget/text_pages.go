package widget

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"kartotek/internal/formats"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// laidOutPage is a page that is laid out once for each width, and not for each key.
func laidOutPage(heading string, layOut func(width int) []string) *shell.Page {
	var lines []string
	laidOutAt := 0
	return &shell.Page{Heading: heading, Content: func(width int) []string {
		if width != laidOutAt {
			lines, laidOutAt = layOut(width), width
		}
		return lines
	}}
}

// ProsePage breaks lines between words.
func ProsePage(heading, prose string) *shell.Page {
	prose = text.VisibleLines(strings.NewReplacer("\t", "    ", "\r\n", "\n", "\r", "\n").Replace(prose))
	return laidOutPage(heading, func(width int) []string { return style.Plain.Wrap(prose, width) })
}

// SourcePage keeps every space.
func SourcePage(heading, source string) *shell.Page {
	source = text.VisibleLines(source)
	return laidOutPage(heading, func(width int) []string { return strings.Split(ansi.Hardwrap(source, width, true), "\n") })
}

func JSONPage(heading string, content *record.Node) *shell.Page {
	return SourcePage(heading, text.VisibleJSON(formats.JSON(content).Indented()))
}

// TablePage takes the first row for the heading. The last column wraps.
func TablePage(heading string, table [][]string) *shell.Page {
	return laidOutPage(heading, func(width int) []string {
		widths := make([]int, max(len(table[0])-1, 0))
		for _, row := range table {
			for i := range min(len(widths), len(row)) {
				widths[i] = max(widths[i], min(style.Width(text.Visible(row[i])), width/len(table[0])))
			}
		}
		lines := []string{""}
		for at, row := range table {
			start, textStyle, last := "", style.Plain, min(len(widths), len(row))
			if at == 0 {
				textStyle = style.Strong
			}
			for i := range last {
				start += style.Pad(text.Visible(row[i]), widths[i]) + "  "
			}
			rest := textStyle.Wrap(text.Visible(strings.Join(row[last:], " ")), width-style.Width(start))
			lines = append(append(lines, textStyle.Render(start)+rest[0]), style.Indent(style.Spaces(style.Width(start)), rest[1:])...)
		}
		return lines
	})
}

// IndentedXML starts a line wherever one tag follows another with only white space between, and
// changes nothing else. What it cannot read it leaves as it is.
func IndentedXML(source string) string {
	const maxIndent = 20
	var indented strings.Builder
	decoder := xml.NewDecoder(strings.NewReader(source))
	decoder.Strict = false
	// space is held back until it is known whether it is all that an element holds.
	depth, space, afterText, afterStart := 0, "", true, false
	for {
		from := decoder.InputOffset()
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return indented.String()
		} else if err != nil {
			return source
		}
		spelt := source[from:decoder.InputOffset()]
		_, isText := token.(xml.CharData)
		_, isStart := token.(xml.StartElement)
		_, isEnd := token.(xml.EndElement)
		if isText && strings.Trim(spelt, " \t\r\n") == "" {
			space = spelt
			continue
		}
		if isEnd {
			depth = max(depth-1, 0)
		}
		if !isText && !afterText && (!isEnd || !afterStart) {
			space = "\n" + strings.Repeat("  ", min(depth, maxIndent))
		}
		if isStart {
			depth++
		}
		indented.WriteString(space + spelt)
		space, afterText, afterStart = "", isText, isStart
	}
}
