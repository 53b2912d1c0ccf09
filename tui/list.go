package tui

import (
	"cmp"

	"kartotek/internal/style"
	"kartotek/internal/text"
)

// list is a selection among some rows, and the window around it. The rows are its owner's.
type list struct {
	selected, top, height int
	// isCentred keeps the selection in the middle of the window, where it otherwise moves as little as it can.
	isCentred bool
	// isBlurred hides the selection while the keys go elsewhere.
	isBlurred bool
}

// row is one line of a list.
type row struct {
	cells []cell
	// end stands at the right edge.
	end                 cell
	isMarked, isHeading bool
}

// cell is one column of a row. Its text may come from anywhere.
type cell struct {
	text  string
	style style.Style
	// width is 0 for as much as the text needs, and gap is the space after it.
	width, gap int
	// showsFocus has it drawn as selected with its row.
	showsFocus bool
}

func (l *list) moveWithin(count, step int) { l.selected = max(min(l.selected+step, count-1), 0) }

// lines draws the rows that fit. It asks only for those, since a row may want a title fetched.
func (l *list) lines(width, height, count int, rowAt func(at int) row) []string {
	if l.isCentred {
		l.top = l.selected - height/2
	}
	l.height, l.top = height, style.Follow(l.top, l.selected, height, count)
	var lines []string
	for at := l.top; at < min(l.top+height, count); at++ {
		lines = append(lines, rowAt(at).draw(width-1, at == l.selected && !l.isBlurred))
	}
	return lines
}

func (r row) draw(width int, isSelected bool) string {
	marker := r.marker(isSelected)
	line, used := "", len([]rune(marker))
	for _, c := range r.cells {
		shown := clipped(c.text, cmp.Or(c.width, width-used))
		if c.width > 0 {
			shown = style.Pad(shown, c.width)
		}
		if shown == "" && marker == "" {
			continue
		}
		if isSelected && c.showsFocus {
			c.style = style.Focus
		}
		// The marker shares the first cell's style, which saves bytes on a slow line.
		line += c.style.Render(marker+shown) + style.Spaces(c.gap)
		marker, used = "", used+style.Width(shown)+c.gap
	}
	return style.Ends(line, r.end.style.Render(clipped(r.end.text, width)), width)
}

func (r row) marker(isSelected bool) string {
	switch {
	case r.isHeading:
		return " "
	case isSelected && r.isMarked:
		return "*› "
	case isSelected:
		return " › "
	case r.isMarked:
		return "*  "
	}
	return "   "
}

// namedRow is a name, and facts at the other end of the line.
func namedRow(name, facts string) row {
	return row{cells: []cell{{text: name, showsFocus: true}}, end: cell{text: facts, style: style.Faint}}
}

// clipped makes outside text safe and short.
func clipped(outside string, width int) string {
	return style.Cut(text.Visible(text.Shorten(outside, max(width, 0))), width)
}
