package infer

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/text"
)

const (
	// maxShort is the size in bytes of the longest code, suggestion or value of a list.
	maxShort = 120
	// maxSuggestions is how many different values are still few.
	maxSuggestions = 20
	// sampleRows is how many of the first rows are held against each other.
	sampleRows = 1000
)

// column gathers what is known of one column's values, in room that does not grow with them, except for its set.
type column struct {
	Column
	label     string
	sense     sense
	isIgnored bool

	filled, firstRow int
	// lettered, coded and semicolons count the values that have letters, look like codes, and look like lists with semicolons.
	lettered, coded, semicolons int
	characters, longest         int
	hasLines                    bool

	numbers numbers
	truths  truths
	dates   evidence
	lists   lists

	// damaged are the cells that an import refuses, and doubtful those that it refuses as text.
	damaged, doubtful tally
	// few counts the values, or those in the lists, and is nil once they are many.
	few map[string]int
	set hashSet
	// sample has a hash for each of the first rows, or 0 for an empty cell.
	sample []uint64

	verdict
}

// place is where a cell stands: among the records, from 0, and in the spreadsheet.
type place struct{ record, row int }

func newColumn(position int, heading string) *column {
	return &column{Column: Column{Position: position, Heading: heading}, sense: senseOf(heading), few: map[string]int{}}
}

func (c *column) isCalled(name string) bool {
	return name == sheet.ColumnName(c.Position) || c.Heading != "" && text.Fold(name) == text.Fold(c.Heading)
}

func (c *column) takesValues() bool { return !c.isIgnored && c.sense != saysOwn }

func (c *column) add(cell sheet.Cell, at place, decimal rune) {
	value := cmp.Or(cell.Shown, cell.Text)
	c.filled++
	c.firstRow = cmp.Or(c.firstRow, at.row)
	c.measure(value)
	c.noteDamage(cell, at.row)
	c.numbers.add(cell, at.row, decimal)
	c.truths.add(cell)
	c.dates.add(isDate(cell), at.row, value)
	for _, part := range c.lists.add(value) {
		c.count(part)
	}
	if len(value) > maxShort || c.hasLines {
		c.set.drop()
	}
	if at.record < sampleRows {
		c.sample = append(c.sample, make([]uint64, at.record-len(c.sample))...)
		c.sample = append(c.sample, hashOf(value))
	}
	if !c.set.isDropped {
		c.set.add(hashOf(value))
	}
}

func (c *column) measure(value string) {
	length := utf8.RuneCountInString(value)
	c.characters += length
	c.longest = max(c.longest, length)
	c.hasLines = c.hasLines || strings.ContainsAny(strings.TrimSpace(value), "\r\n")
	if hasLetter(value) {
		c.lettered++
	}
	if isCodeLike(value) {
		c.coded++
	}
	if length <= maxShort && strings.Contains(value, ";") {
		c.semicolons++
	}
}

// isCodeLike takes SE/ABC/1, F 1:2 and 007, and not "Letter of 1880".
func isCodeLike(value string) bool {
	const maxLength, maxLowerCase = 40, 2
	if len(value) > maxLength {
		return false
	}
	run, hasSign := 0, false
	for _, r := range value {
		if run++; !unicode.IsLower(r) {
			run = 0
		}
		if run > maxLowerCase && strings.Contains(value, " ") {
			return false
		}
		hasSign = hasSign || unicode.IsDigit(r) || r == '/'
	}
	return hasSign || value == strings.ToUpper(value)
}

func (c *column) noteDamage(cell sheet.Cell, row int) {
	switch sign := sheet.Suspicious(cell.Text); {
	case cell.Kind == sheet.Error:
		c.damaged.note(row, "is a spreadsheet's error, or a formula with no result")
	case sign != "":
		c.damaged.note(row, sign)
	case cell.Doubt != "":
		c.doubtful.note(row, cell.Doubt)
	}
}

func (c *column) count(value string) {
	if c.few == nil {
		return
	}
	c.few[strings.TrimSpace(value)]++
	if len(c.few) > maxSuggestions || len(value) > maxShort {
		c.few = nil
	}
}

// tally counts cells or rows, and keeps the first as an example.
type tally struct {
	count, row int
	text       string
}

func (t *tally) note(row int, example string) {
	if t.count++; t.count == 1 {
		t.row, t.text = row, example
	}
}

func (t tally) others() string { return text.If(t.count > 1, fmt.Sprintf(" (and %d more)", t.count-1)) }

func (t tally) example() string { return fmt.Sprintf("%q in row %d", text.Shorten(t.text, 30), t.row) }

// evidence is for and against a column's values being of one kind.
type evidence struct {
	fitting int
	against tally
}

func (e *evidence) add(fits bool, row int, value string) {
	if fits {
		e.fitting++
	} else {
		e.against.note(row, value)
	}
}

func (e evidence) holds() bool { return e.fitting > 0 && e.against.count == 0 }

func (e evidence) nearlyHolds() bool { return e.against.count > 0 && e.fitting >= e.against.count }
