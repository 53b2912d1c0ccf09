package forms

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"kartotek/internal/style"
	"kartotek/internal/text"
)

// cell is one grapheme as it is drawn. The end of the text and each line break
// are blank cells, so that the cursor can stand on them.
type cell struct {
	at, end int32
	width   uint8
	isSpace bool
	ends    bool // the line
}

// layoutReach is how much text is laid out on each side of the cursor: more than a screen.
const layoutReach = 8192

// plainBelow is where the characters begin that may combine, be wide or be invisible.
const plainBelow = 0x300

func (b *Buffer) cells() []cell {
	at, limit := runeStart(b.text, max(b.cursor/layoutReach-1, 0)*layoutReach), min(len(b.text), b.cursor+layoutReach)
	cells := make([]cell, 0, limit-at+1)
	for at < limit {
		r, size := utf8.DecodeRuneInString(b.text[at:])
		next, _ := utf8.DecodeRuneInString(b.text[at+size:])
		c := cell{at: int32(at), end: int32(at + size), width: 1, isSpace: r == ' ' && !b.Masked}
		if isPlain := r >= ' ' && r < 0x7F || r > 0xAE && r < plainBelow; !isPlain || next >= plainBelow {
			cluster, _, _, _ := uniseg.FirstGraphemeClusterInString(b.text[at:], -1)
			c.end, c.ends = int32(at+len(cluster)), b.Multiline && !b.Masked && strings.HasSuffix(cluster, "\n")
			shown := b.shown(c)
			c.width, c.isSpace = uint8(min(style.Width(shown), math.MaxUint8)), shown == " "
		}
		cells, at = append(cells, c), int(c.end)
	}
	return append(cells, cell{at: int32(at), end: int32(at), width: 1, isSpace: true, ends: true})
}

func (b *Buffer) shown(c cell) string {
	switch shown := text.Visible(b.text[c.at:c.end]); {
	case c.ends:
		return " "
	case b.Masked:
		return "•"
	case len(shown) > 1 && style.Width(shown) == 0:
		return "◌" // or the cursor would vanish on it
	default:
		return shown
	}
}

// cursorCell finds the cell under the cursor, which an insertion can leave inside a grapheme.
func (b *Buffer) cursorCell(cells []cell) int {
	for i, c := range cells {
		if int(c.at) >= b.cursor {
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
		for end < len(cells) && (end == start || used+int(cells[end].width) <= width && !cells[end-1].ends) {
			used += int(cells[end].width)
			end++
			if cells[end-1].isSpace {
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

func (b *Buffer) draw(cells []cell, cursor int) string {
	var line strings.Builder
	for i, c := range cells {
		if i == cursor {
			line.WriteString(style.Caret.Here())
		}
		if !c.ends {
			line.WriteString(b.shown(c))
		}
	}
	return line.String()
}

// Lines draws the text wrapped, at most height lines of it, from top or as near
// to it as shows the cursor. It returns the top that it used.
func (b *Buffer) Lines(width, height, top int) ([]string, int) {
	lines, row, column := b.wrap(width)
	top = style.Follow(top, row, height, len(lines))
	var drawn []string
	for i := top; i < min(len(lines), top+height); i++ {
		if i == row {
			drawn = append(drawn, b.draw(lines[i], column))
		} else {
			drawn = append(drawn, b.draw(lines[i], -1))
		}
	}
	return drawn, top
}

// Line draws the text on one line, scrolled sideways to show the cursor.
func (b *Buffer) Line(width int) string {
	cells := b.cells()
	cursor := b.cursorCell(cells)
	start, end, used := cursor, cursor+1, int(cells[cursor].width)
	for ; start > 0 && used+int(cells[start-1].width) <= width; start-- {
		used += int(cells[start-1].width)
	}
	for ; end < len(cells) && used+int(cells[end].width) <= width; end++ {
		used += int(cells[end].width)
	}
	return b.draw(cells[start:end], cursor-start)
}

// moveLine moves the cursor a drawn line up or down, and reports whether there was one.
func (b *Buffer) moveLine(step, width int) bool {
	lines, row, column := b.wrap(width)
	if row+step < 0 || row+step >= len(lines) {
		return false
	}
	target := lines[row+step]
	b.cursor = int(target[min(column, len(target)-1)].at)
	return true
}
