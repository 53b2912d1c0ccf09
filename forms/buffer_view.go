package forms

import (
	"strings"

	"github.com/rivo/uniseg"

	"kartotek/internal/look"
	"kartotek/internal/text"
)

// cell is one grapheme as it is drawn. The end of the text and each line break
// are blank cells, so that the cursor can stand on them.
type cell struct {
	at    int
	shown string
	width int
	ends  bool // the line
}

// layoutReach is how much text is laid out on each side of the cursor: more than a screen.
const layoutReach = 8192

func (b *Buffer) cells() []cell {
	at := runeStart(b.text, max(b.cursor/layoutReach-1, 0)*layoutReach)
	var cells []cell
	for state := -1; at < len(b.text) && at < b.cursor+layoutReach; {
		var cluster string
		cluster, _, _, state = uniseg.FirstGraphemeClusterInString(b.text[at:], state)
		c := cell{at: at, shown: text.Visible(cluster)}
		if b.Masked {
			c.shown = "•"
		} else if b.Multiline && strings.HasSuffix(cluster, "\n") {
			c.shown, c.ends = " ", true
		}
		if c.width = look.Width(c.shown); c.width == 0 {
			c.shown, c.width = "◌", 1 // or the cursor would vanish on it
		}
		cells, at = append(cells, c), at+len(cluster)
	}
	return append(cells, cell{at: at, shown: " ", width: 1, ends: true})
}

// cursorCell finds the cell under the cursor, which an insertion can leave inside a grapheme.
func (b *Buffer) cursorCell(cells []cell) int {
	for i, c := range cells {
		if c.at >= b.cursor {
			return i
		}
	}
	return len(cells) - 1
}

// wrap breaks the text into lines, after a space where it can, and finds the cursor in them.
func (b *Buffer) wrap(width int) (lines [][]cell, row, column int) {
	cells := b.cells()
	cursor := b.cursorCell(cells)
	for start := 0; start < len(cells); {
		end, used, afterSpace := start, 0, 0
		for end < len(cells) && (end == start || used+cells[end].width <= width && !cells[end-1].ends) {
			used += cells[end].width
			if end++; cells[end-1].shown == " " {
				afterSpace = end
			}
		}
		if afterSpace > start {
			end = afterSpace
		}
		if start <= cursor && cursor < end {
			row, column = len(lines), cursor-start
		}
		lines, start = append(lines, cells[start:end]), end
	}
	return lines, row, column
}

func draw(cells []cell, cursor int) string {
	var line strings.Builder
	for i, c := range cells {
		if i == cursor {
			line.WriteString(look.Cursor.Render(c.shown))
		} else if !c.ends {
			line.WriteString(c.shown)
		}
	}
	return line.String()
}

// Lines draws the text wrapped, at most height lines of it, from top or as near
// to it as shows the cursor. It returns the top that it used.
func (b *Buffer) Lines(width, height, top int) ([]string, int) {
	lines, row, column := b.wrap(width)
	top = look.Follow(top, row, height, len(lines))
	var drawn []string
	for i := top; i < min(len(lines), top+height); i++ {
		if i == row {
			drawn = append(drawn, draw(lines[i], column))
		} else {
			drawn = append(drawn, draw(lines[i], -1))
		}
	}
	return drawn, top
}

// Line draws the text on one line, scrolled sideways to show the cursor.
func (b *Buffer) Line(width int) string {
	cells := b.cells()
	cursor := b.cursorCell(cells)
	start, end, used := cursor, cursor+1, cells[cursor].width
	for ; start > 0 && used+cells[start-1].width <= width; start-- {
		used += cells[start-1].width
	}
	for ; end < len(cells) && used+cells[end].width <= width; end++ {
		used += cells[end].width
	}
	return draw(cells[start:end], cursor-start)
}

// moveLine moves the cursor a drawn line up or down, and reports whether there was one.
func (b *Buffer) moveLine(step, width int) bool {
	lines, row, column := b.wrap(width)
	if row+step < 0 || row+step >= len(lines) {
		return false
	}
	target := lines[row+step]
	b.cursor = target[min(column, len(target)-1)].at
	return true
}
