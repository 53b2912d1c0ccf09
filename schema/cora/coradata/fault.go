package coradata

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"kartotek/internal/record"
)

// maxAttributes bounds the work that one node can cause. Real nodes have a handful.
const maxAttributes = 100

// Reasons that both formats give.
const (
	emptyValue        = "is empty, and Cora takes no empty values; fill it in or remove it"
	emptyGroup        = "has nothing in it, and Cora takes no empty groups; fill it in or remove it"
	notGroup          = "is a single value, but must be a group of fields"
	listOfRecords     = "is a list of records; give one record at a time"
	tooManyAttributes = "has more attributes than the limit of %d"
)

// faults keeps the first fault met on a walk. It notes positions, because a node's path depends
// on siblings that may not have been read yet.
type faults struct {
	trail  []int // the position of each node from the root to the current one
	place  []int
	reason string
}

func (f *faults) enter(position int) { f.trail = append(f.trail, position) }

func (f *faults) leave() { f.trail = f.trail[:len(f.trail)-1] }

// refuse blames the current node.
func (f *faults) refuse(format string, args ...any) {
	if f.reason == "" {
		f.place, f.reason = slices.Clone(f.trail), fmt.Sprintf(format, args...)
	}
}

// within gives the fault, if there was one, with its path in the finished tree.
func (f *faults) within(node *record.Node) error {
	if f.reason == "" {
		return nil
	}
	var path record.Path
	for _, position := range f.place {
		path = append(path, node.StepTo(position)...)
		node = node.Children()[position]
	}
	return &ShapeError{Path: path, Reason: f.reason}
}

var unixLineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// syntaxError places a fault just after the text that was read well.
func syntaxError(before, format string, args ...any) *record.SyntaxError {
	before = unixLineEnds.Replace(before)
	return &record.SyntaxError{
		Line:   strings.Count(before, "\n") + 1,
		Column: utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1,
		Reason: fmt.Sprintf(format, args...),
	}
}
