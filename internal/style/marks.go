package style

import (
	"strconv"
	"strings"
)

// A mark says what stands at a place in a line. It takes no room, so it stays with its text however
// the line is cut, padded or put beside another. The frame's marks are taken out before it is shown.

// MarkKind is what a Mark stands for.
type MarkKind uint8

// The kinds of mark. A row's mark holds from where it is to the next one, or to the end of the line.
const (
	// Caret is where typed text goes.
	Caret MarkKind = iota
	// Selection is the row that the keys act on.
	Selection
	ListRow
	// PaneRow is a row of a second list, beside the screen's own.
	PaneRow
	PickerRow
	FormRow
)

// Mark is a place in a frame.
type Mark struct {
	Kind MarkKind
	// Index tells a row from the others of its list.
	Index        int
	Line, Column int
}

const markStart, markEnd = "\x1b[>", "z"

// At is the mark for a row.
func (k MarkKind) At(index int) string {
	return markStart + strconv.Itoa(index) + ";" + strconv.Itoa(int(k)) + markEnd
}

// Here is the mark for a Caret or a Selection.
func (k MarkKind) Here() string { return k.At(0) }

// TakeMarks removes the marks from some lines, and lists them.
func TakeMarks(lines []string) (marks []Mark) {
	for at, line := range lines {
		before, rest, found := strings.Cut(line, markStart)
		for kept := before; found; lines[at] = kept {
			var parameters string
			parameters, rest, _ = strings.Cut(rest, markEnd)
			index, kind, _ := strings.Cut(parameters, ";")
			mark := Mark{Kind: MarkKind(kind[0] - '0'), Line: at, Column: Width(kept)}
			mark.Index, _ = strconv.Atoi(index)
			marks = append(marks, mark)
			before, rest, found = strings.Cut(rest, markStart)
			kept += before
		}
	}
	return marks
}
