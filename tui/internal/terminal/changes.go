package terminal

import (
	"fmt"
	"slices"
	"strings"
)

// All of these are a VT100's.
const (
	eraseScreen  = "\x1b[2J"
	eraseToEnd   = "\x1b[K"
	wholeScreen  = "\x1b[r"
	noWrap       = "\x1b[?7l"
	wrap         = "\x1b[?7h"
	index        = "\x1bD"
	reverseIndex = "\x1bM"
)

// changesTo is what turns one screen into another of the same size, and where that leaves the cursor, if that is sure.
// A line has no escape sequences but styles and hyperlinks.
func changesTo(old, new []string) (sent string, left Position) {
	var out strings.Builder
	old = scroll(&out, old, new)
	last := &pen{}
	for row, line := range new {
		if line == old[row] {
			continue
		}
		cells := cellsOf(line)
		if p := rewrite(row, cellsOf(old[row]), cells, last.style); p.sent.Len() > 0 {
			out.WriteString(p.sent.String())
			last, left = p, Position{Row: row, Column: p.column, IsShown: !slices.ContainsFunc(cells, isUnsure)}
		}
	}
	end := &pen{style: last.style}
	end.use(pencil{})
	return out.String() + end.sent.String(), left
}

// scroll has the terminal move lines that stand a little higher or lower now, and gives what is on the screen then.
func scroll(out *strings.Builder, old, new []string) []string {
	const maxShift, cost = 12, 30
	best, bestSaving, top, bottom := 0, cost, 0, 0
	for shift := -maxShift; shift <= maxShift; shift++ {
		if saving, first, last := savedBy(shift, old, new); saving-2*max(shift, -shift) > bestSaving {
			best, bestSaving, top, bottom = shift, saving, min(first, first+shift), max(last, last+shift)
		}
	}
	if best == 0 {
		return old
	}
	scrolled, blank := slices.Clone(old), make([]string, max(best, -best))
	fmt.Fprintf(out, "\x1b[%d;%dr", top+1, bottom+1)
	if best > 0 {
		fmt.Fprintf(out, "\x1b[%dH%s", bottom+1, strings.Repeat(index, best))
		copy(scrolled[top:], slices.Concat(old[top+best:bottom+1], blank))
	} else {
		fmt.Fprintf(out, "\x1b[%dH%s", top+1, strings.Repeat(reverseIndex, -best))
		copy(scrolled[top:], slices.Concat(blank, old[top:bottom+1+best]))
	}
	out.WriteString(wholeScreen)
	return scrolled
}

// savedBy gives the bytes that need not be sent if the lines move up by shift, and the first and last row that gains.
func savedBy(shift int, old, new []string) (saving, first, last int) {
	first = -1
	for row := max(0, -shift); row < min(len(new), len(new)-shift); row++ {
		if new[row] == old[row+shift] && new[row] != old[row] {
			saving, last = saving+len(new[row]), row
			if first < 0 {
				first = row
			}
		}
	}
	for row := max(first, 0); row < last; row++ {
		if new[row] == old[row] && new[row] != old[row+shift] {
			saving -= len(new[row])
		}
	}
	return saving, first, last
}
