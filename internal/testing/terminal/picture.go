//go:build unix

package terminal

import (
	"fmt"
	"html"
	"strings"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
)

// The measures of a picture, in pixels.
const cellWidth, cellHeight, fontSize, baseline, margin = 9, 20, 15, 15, 14

const paper, ink, faintInk = "#1b1d23", "#d8dbe2", "#8b909c"

var hues = [8]string{paper, "#ee7b7b", "#8fce84", "#e6c570", "#7fb0f0", "#cf95e6", "#62cbd4", ink}

// SVG is a picture of the screen now, as a dark terminal draws it. Each character
// is placed in its cell, so that the columns hold in whatever font the viewer has.
func (tt *Terminal) SVG(title string) string {
	tt.mutex.Lock()
	defer tt.mutex.Unlock()
	columns, rows := tt.emulator.Width(), tt.emulator.Height()
	var picture strings.Builder
	fmt.Fprintf(&picture, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" font-size="%d"`+
		` font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace">`+"\n<title>%s</title>\n"+`<rect width="%[1]d" height="%[2]d" rx="8" fill="%[5]s"/>`+"\n",
		columns*cellWidth+2*margin, rows*cellHeight+2*margin, fontSize, html.EscapeString(title), paper)
	for row := range rows {
		for column := 0; column < columns; {
			column = tt.drawWord(&picture, column, row)
		}
	}
	if at := tt.emulator.CursorPosition(); tt.modes[ansi.ModeTextCursorEnable] {
		fmt.Fprintf(&picture, `<rect x="%d" y="%d" width="2" height="%d" fill="%s"/>`+"\n", margin+at.X*cellWidth, margin+at.Y*cellHeight, cellHeight, ink)
	}
	return picture.String() + "</svg>\n"
}

// drawWord draws the cells of one style up to the next space, and gives the column to go on from.
func (tt *Terminal) drawWord(picture *strings.Builder, start, row int) (end int) {
	style, top := tt.emulator.CellAt(start, row).Style, margin+row*cellHeight
	var word string
	var places []string
	for end = start; end < tt.emulator.Width(); {
		cell := tt.emulator.CellAt(end, row)
		if strings.TrimSpace(cell.Content) == "" || !cell.Style.Equal(&style) {
			break
		}
		word, places = word+cell.Content, append(places, fmt.Sprint(margin+end*cellWidth))
		end += max(cell.Width, 1)
	}
	end = max(end, start+1)
	colour, weight := ink, ""
	if basic, isBasic := style.Fg.(ansi.BasicColor); isBasic {
		colour = hues[int(basic)%len(hues)]
	} else if style.Attrs&uv.AttrFaint != 0 {
		colour = faintInk
	}
	if style.Attrs&uv.AttrBold != 0 {
		weight = ` font-weight="bold"`
	}
	if style.Attrs&uv.AttrReverse != 0 {
		fmt.Fprintf(picture, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`+"\n", margin+start*cellWidth, top, (end-start)*cellWidth, cellHeight, colour)
		colour = paper
	}
	if word != "" {
		fmt.Fprintf(picture, `<text x="%s" y="%d" fill="%s"%s>%s</text>`+"\n", strings.Join(places, " "), top+baseline, colour, weight, html.EscapeString(word))
	}
	return end
}
