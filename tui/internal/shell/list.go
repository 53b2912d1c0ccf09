package shell

import (
	"cmp"

	"kartotek/internal/style"
	"kartotek/internal/text"
)

// List is a selection among some rows, and the window around it. The rows are its owner's.
type List struct {
	Selected, Top, Height int
	// IsCentred keeps the selection in the middle of the window, where it otherwise moves as little as it can.
	IsCentred bool
	// IsBlurred hides the selection while the keys go elsewhere.
	IsBlurred bool
	// IsPane tells a second list from the screen's own, for the mouse.
	IsPane bool
}

// Row is one line of a list.
type Row struct {
	Cells []Cell
	// End stands at the right edge.
	End                 Cell
	IsMarked, IsHeading bool
}

// Cell is one column of a row. Its text may come from anywhere.
type Cell struct {
	Text  string
	Style style.Style
	// Width is 0 for as much as the text needs, and gap is the space after it.
	Width, Gap int
	// ShowsFocus has it drawn as selected with its row.
	ShowsFocus bool
	// IsDrawn says that the text is safe, styled and cut already.
	IsDrawn bool
}

func (l *List) MoveWithin(count, step int) { l.Selected = max(min(l.Selected+step, count-1), 0) }

// Lines draws the rows that fit. It asks only for those, since a row may want a title fetched.
func (l *List) Lines(width, height, count int, rowAt func(at int) Row) []string {
	if l.IsCentred {
		l.Top = l.Selected - height/2
	}
	l.Height, l.Top = height, style.Follow(l.Top, l.Selected, height, count)
	var lines []string
	kind := style.ListRow
	if l.IsPane {
		kind = style.PaneRow
	}
	for at := l.Top; at < min(l.Top+height, count); at++ {
		row, isSelected := rowAt(at), at == l.Selected && !l.IsBlurred
		marks := text.If(!row.IsHeading, kind.At(at)) + text.If(isSelected, style.Selection.Here())
		lines = append(lines, marks+row.draw(width-1, isSelected))
	}
	return lines
}

func (r Row) draw(width int, isSelected bool) string {
	marker := r.marker(isSelected)
	line, used := "", len([]rune(marker))
	for _, c := range r.Cells {
		if c.IsDrawn {
			line, marker, used = line+marker+c.Text, "", used+style.Width(c.Text)
			continue
		}
		shown := Clipped(c.Text, cmp.Or(c.Width, width-used))
		if c.Width > 0 {
			shown = style.Pad(shown, c.Width)
		}
		if shown == "" && marker == "" {
			continue
		}
		if isSelected && c.ShowsFocus {
			c.Style = style.Focus
		}
		// The marker shares the first cell's style, which saves bytes on a slow line.
		line += c.Style.Render(marker+shown) + style.Spaces(c.Gap)
		marker, used = "", used+style.Width(shown)+c.Gap
	}
	return style.Ends(line, r.End.Style.Render(Clipped(r.End.Text, width)), width)
}

func (r Row) marker(isSelected bool) string {
	switch {
	case r.IsHeading:
		return " "
	case isSelected && r.IsMarked:
		return "*› "
	case isSelected:
		return " › "
	case r.IsMarked:
		return "*  "
	}
	return "   "
}

// NamedRow is a name, and facts at the other end of the line.
func NamedRow(name, facts string) Row {
	return Row{Cells: []Cell{{Text: name, ShowsFocus: true}}, End: Cell{Text: facts, Style: style.Faint}}
}

// Clipped makes outside text safe and short.
func Clipped(outside string, width int) string {
	return style.Cut(text.Visible(text.Shorten(outside, max(width, 0))), width)
}
