package forms

import "kartotek/internal/style"

// viewport is the part of the form that is on the screen.
type viewport struct {
	width, height int
	widestLabel   int
	top           int // the first row drawn
	within        int // lines scrolled inside the focused row
}

// Bounds on the column of labels.
const (
	minLabelWidth = 12
	maxLabelWidth = 44
)

// measure only ever widens the column, so that values do not jump as groups fold.
func (v *viewport) measure(rows []row) {
	for _, r := range rows {
		if r.isCell() {
			continue
		}
		if caption := r.caption(maxLabelWidth); len(caption) > v.widestLabel {
			v.widestLabel = max(v.widestLabel, style.Width(caption))
		}
	}
}

func (v *viewport) labelWidth() int {
	return min(max(v.widestLabel+1, minLabelWidth), v.width*2/5, maxLabelWidth)
}

// valueWidth is what remains beside the margin, the labels and the marker.
func (v *viewport) valueWidth() int { return max(v.width-v.labelWidth()-4, 2) }

// View draws the rows that fit, and scrolls as little as it can to show the focused one.
func (f *Form) View(width, height int) []string {
	v := &f.viewport
	v.width, v.height = width, height
	var lines []string
	for _, problem := range f.problemsAt(wholeRecord) {
		lines = append(lines, style.Indent(" ", problemLines(problem, problem.String(), width-2))...)
	}
	lines = lines[:min(len(lines), height/3)]
	room := height - len(lines)
	v.height = room

	first := f.focus - f.rows[f.focus].column
	shown := f.markedRow(first)
	if f.mode == Viewing {
		shown = shown[min(v.within, len(shown)):]
	}
	top := first
	addAbove := func(limit int) {
		for ; top > limit && (f.mode != Viewing || v.within == 0); top-- {
			above := f.markedRow(top - 1)
			if len(above)+len(shown) > room {
				return
			}
			shown = append(above, shown...)
		}
	}
	addAbove(v.top)
	for below := first + 1; below < len(f.rows) && len(shown) < room; below++ {
		shown = append(shown, f.markedRow(below)...)
	}
	addAbove(0)
	v.top = top
	return append(lines, shown[:min(len(shown), max(room, 0))]...)
}

// scrollWithin moves through a row that is taller than the window.
func (f *Form) scrollWithin(step int) bool {
	v := &f.viewport
	next := v.within + step
	if next < 0 || step > 0 && next > len(f.drawRow(f.focus))-v.height {
		return false
	}
	v.within = next
	return true
}
