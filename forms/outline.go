package forms

import (
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

// tally counts the problems in one part of the outline.
type tally struct{ errors, warnings int }

// Outline draws the form's top level for a side pane: where the focus is, what is empty, and where the problems are.
// A click on one of its lines goes to that part.
func (f *Form) Outline(width, height int) []string {
	tallies := f.tallies()
	current := f.partOf(f.focus)
	from, to := 0, len(f.outline)
	if to > height {
		room := max(height-2, 1)
		from = min(max(current-room/2, 0), to-room)
		to = from + room
	}
	var lines []string
	if from > 0 {
		lines = append(lines, drawRest("↑", tallies, 0, from, width))
	}
	for part := from; part < to; part++ {
		lines = append(lines, style.PaneRow.At(f.outline[part])+f.drawPart(part, part == current, tallies[part], width))
	}
	if to < len(f.outline) {
		lines = append(lines, drawRest("↓", tallies, to, len(f.outline), width))
	}
	return lines[:min(len(lines), max(height, 0))]
}

// partOf is the place in the outline of the part that has a row.
func (f *Form) partOf(row int) int {
	part, found := slices.BinarySearch(f.outline, row)
	if found {
		return part
	}
	return max(part-1, 0)
}

func (f *Form) tallies() map[int]tally {
	f.problemsAt(wholeRecord)
	tallies := map[int]tally{}
	for row, problems := range f.checks.byRow {
		if row == wholeRecord {
			continue
		}
		sum := tallies[f.partOf(row)]
		for _, problem := range problems {
			if problem.Severity == schema.Warning {
				sum.warnings++
			} else {
				sum.errors++
			}
		}
		tallies[f.partOf(row)] = sum
	}
	return tallies
}

func (t tally) String() string {
	switch {
	case t.errors > 0:
		return style.Bad.Render("! " + strconv.Itoa(t.errors))
	case t.warnings > 0:
		return style.Caution.Render("? " + strconv.Itoa(t.warnings))
	}
	return ""
}

func (f *Form) drawPart(part int, isCurrent bool, problems tally, width int) string {
	r := f.bound(f.outline[part])
	label, isEmpty := text.Visible(r.steps()[0]), r.top().IsEmpty()
	switch {
	case r.kind == moreRow || r.kind == entryRow:
		label, isEmpty = r.caption(width), true
	case r.kind == sectionRow:
		isEmpty = !slices.ContainsFunc(r.members, func(member *schema.Slot) bool { return !member.IsEmpty() })
	case r.number != "":
		label += " " + strings.TrimSpace(r.number)
	case isEmpty && r.top().IsNeeded():
		label += " *"
	case r.kind == headingRow && r.slot.Field.Kind == schema.List:
		label += " (" + strconv.Itoa(r.slot.Len()) + ")"
	}
	textStyle, marker := style.Plain, "  "
	switch {
	case isCurrent:
		textStyle, marker = style.Accent, "• "
	case isEmpty:
		textStyle = style.Faint
	}
	return withTally(textStyle, marker+label, problems, width)
}

// drawRest stands for the parts that do not fit, so that none of their problems is missed.
func drawRest(arrow string, tallies map[int]tally, from, to, width int) string {
	var sum tally
	for part, problems := range tallies {
		if from <= part && part < to {
			sum.errors += problems.errors
			sum.warnings += problems.warnings
		}
	}
	return withTally(style.Faint, "  "+arrow+" "+strconv.Itoa(to-from)+" more", sum, width)
}

func withTally(textStyle style.Style, label string, problems tally, width int) string {
	count := problems.String()
	if count == "" {
		return textStyle.Render(style.Cut(label, width))
	}
	return textStyle.Render(style.Pad(label, width-style.Width(count)-1)) + " " + count
}
