package terminal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// cell is one character.
type cell struct {
	character rune
	style     pencil
}

// pencil is how a character is drawn: the parameters that set its look from none, and its hyperlink.
type pencil struct{ look, link string }

var blank = cell{character: ' '}

// showsOnSpace is false for boldness and the colour of letters.
func showsOnSpace(style string) bool {
	parameters := strings.Split(style, ";")
	for at := 0; at < len(parameters); at++ {
		switch parameter := parameters[at]; {
		case parameter == "38" && at+1 < len(parameters):
			at += map[string]int{"5": 2, "2": 4}[parameters[at+1]]
		case !slices.Contains([]string{"", "1", "2", "22"}, parameter) && (len(parameter) != 2 || parameter[0] != '3' && parameter[0] != '9'):
			return true
		}
	}
	return false
}

// cellsOf leaves out the blanks at the end.
func cellsOf(line string) (cells []cell) {
	var style, spaceStyle pencil
	for line != "" {
		text, rest, _ := strings.Cut(line, "\x1b")
		for _, character := range text {
			cells = append(cells, cell{character, style})
			if character == ' ' {
				cells[len(cells)-1].style = spaceStyle
			}
		}
		if link, isLink := strings.CutPrefix(rest, "]8;;"); isLink {
			style.link, line, _ = strings.Cut(link, "\a")
			continue
		}
		parameters, after, _ := strings.Cut(strings.TrimPrefix(rest, "["), "m")
		line, style.look, spaceStyle = after, joined(style.look, parameters), pencil{}
		if showsOnSpace(style.look) {
			spaceStyle.look = style.look
		}
	}
	for len(cells) > 0 && cells[len(cells)-1] == blank {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func joined(style, parameters string) string {
	switch rest, resets := strings.CutPrefix(parameters+";", "0;"); {
	case parameters == "" || resets:
		return strings.TrimSuffix(rest, ";")
	case style == "", strings.HasPrefix(parameters, "38;") && strings.Contains(parameters, ";48;"):
		return parameters // a picture sets both colours anew for each cell
	}
	return style + ";" + parameters
}

// isUnsure is true of a character that may be wide, or join its neighbour, on some terminal. No column can be counted past it.
func isUnsure(c cell) bool {
	return (c.character >= 0x300 || c.character == 0xAD) && !strings.ContainsRune("›▾▸…→│─“”‘’–—≈█", c.character)
}

// pen writes on one row. Its column is -1 until it has moved there.
type pen struct {
	sent        strings.Builder
	row, column int
	style       pencil
}

func (p *pen) moveTo(column int) {
	switch {
	case p.column < 0 && column == 0:
		fmt.Fprintf(&p.sent, "\x1b[%dH", p.row+1)
	case p.column < 0:
		fmt.Fprintf(&p.sent, "\x1b[%d;%dH", p.row+1, column+1)
	case column > p.column:
		fmt.Fprintf(&p.sent, "\x1b[%dC", column-p.column)
	}
	p.column = column
}

func (p *pen) use(style pencil) {
	switch {
	case style.look == p.style.look:
	case style.look == "" || p.style.look == "":
		p.sent.WriteString("\x1b[" + style.look + "m")
	default:
		p.sent.WriteString("\x1b[;" + style.look + "m")
	}
	if style.link != p.style.link {
		p.sent.WriteString(ansi.SetHyperlink(style.link))
	}
	p.style = style
}

// showsOnSpace reports whether a space cannot be written or erased with the pencil.
func (s pencil) showsOnSpace() bool { return s.link != "" || showsOnSpace(s.look) }

// erase takes all from a column on. Some terminals would fill it with the background in force.
func (p *pen) erase(from int) {
	p.moveTo(from)
	if p.style.showsOnSpace() {
		p.use(pencil{})
	}
	p.sent.WriteString(eraseToEnd)
}

// write sends the cells from a column on that differ from those on the screen, and the gaps that are not worth stepping over.
func (p *pen) write(from int, shown, cells []cell) {
	const worthStepping = 5
	for at := from; at < len(cells); at++ {
		if at < len(shown) && cells[at] == shown[at] || at >= len(shown) && cells[at] == blank {
			continue
		}
		if p.column < 0 || at-p.column >= worthStepping {
			p.moveTo(at)
		}
		for ; p.column <= at; p.column++ {
			if c := cells[p.column]; c != blank || p.style.showsOnSpace() {
				p.use(c.style)
			}
			p.sent.WriteRune(cells[p.column].character)
		}
	}
}

// rewrite changes a row in the cheaper of two ways: by erasing its end and writing that anew, or by writing over it.
func rewrite(row int, old, new []cell, style pencil) *pen {
	same := 0
	for same < min(len(old), len(new)) && old[same] == new[same] && !isUnsure(new[same]) {
		same++
	}
	isSure := !slices.ContainsFunc(old[same:], isUnsure) && !slices.ContainsFunc(new[same:], isUnsure)
	if !isSure {
		same = max(same-1, 0) // what follows may be its accent
	}
	anew, over := &pen{row: row, column: -1, style: style}, &pen{row: row, column: -1, style: style}
	if len(old) > same {
		anew.erase(same)
	}
	if !isSure {
		// Where the terminal takes the text to be wider than we do, it must not run over into the next row.
		anew.sent.WriteString(noWrap)
		anew.write(same, nil, new)
		anew.sent.WriteString(wrap)
		return anew
	}
	anew.write(same, nil, new)
	over.write(same, old, new)
	if len(old) > len(new) {
		over.erase(len(new))
	}
	if over.sent.Len() < anew.sent.Len() {
		return over
	}
	return anew
}
