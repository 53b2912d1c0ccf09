package infer

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"kartotek/internal/text"
)

// kind is what a column's values are, in the words that the user is told.
type kind string

const (
	plainText kind = "text"
	longText  kind = "long text"
	integer   kind = "whole number"
	number    kind = "number"
	date      kind = "date"
	truth     kind = "yes or no"
	list      kind = "list"
	link      kind = "link to the parent"
)

// isText reports whether an import takes what a cell shows, and not what it holds.
func (k kind) isText() bool { return k == plainText || k == longText || k == list }

// verdict is what a column's field is to be.
type verdict struct {
	kind                               kind
	suggestions                        []string
	isTitle, isUnique, isCode, isShown bool
}

// A text is long if it has this many characters, or if those of its column have them on average.
const longAtMost, longOnAverage = 200, 100

// decide goes by the column alone.
func (c *column) decide() {
	c.set.settle()
	switch doubt := c.numbers.doubt(); {
	case c.filled == 0:
		c.kind, c.Why = c.kindOfText(), "it is empty"
	case c.truths.hold():
		c.kind, c.Why = truth, "it has only "+strings.Join(c.truths.words, " and ")
	case doubt != "":
		c.kind, c.Why = c.kindOfText(), doubt
	case c.numbers.holds() && c.numbers.hasFraction:
		c.kind, c.Why = number, text.If(c.numbers.sign == ',', "its commas are decimal signs")
	case c.numbers.holds():
		c.kind = integer
	case c.dates.holds():
		c.kind = date
	case c.dates.nearlyHolds():
		c.kind, c.Why = c.kindOfText(), c.dates.against.example()+" is not a whole date as YYYY-MM-DD"
	case c.isList():
		c.kind, c.Why = list, "| parts its values"
	default:
		c.kind = c.kindOfText()
		c.Why = text.If(c.kind == plainText && 4*c.semicolons > c.filled, "for a list, part its values by | with a space on each side, and not by ;")
	}
	if c.Why == "" || c.kind == list {
		c.suggest()
	}
}

// isList does not go by one bar in a long column.
func (c *column) isList() bool {
	const share = 50
	return !c.lists.isRuined && c.lists.several > 0 && share*c.lists.several >= c.filled
}

func (c *column) kindOfText() kind {
	if c.hasLines || c.longest > longAtMost || c.characters > longOnAverage*c.filled || c.sense == saysProse {
		return longText
	}
	return plainText
}

// suggest offers the values of a column in which each comes twice or more on average, the commonest first.
func (c *column) suggest() {
	if c.kind != list && (c.kind != plainText || c.lists.several > 0 || c.sense == saysDate || c.lettered == 0) {
		return
	}
	total := 0
	for _, count := range c.few {
		total += count
	}
	if total < max(4, 2*len(c.few)) || c.damaged.count > 0 {
		return
	}
	c.suggestions = slices.SortedFunc(maps.Keys(c.few), func(a, b string) int { return cmp.Or(c.few[b]-c.few[a], cmp.Compare(a, b)) })
	c.because("it has only %s", text.Count(len(c.suggestions), "value"))
}

func (c *column) because(format string, args ...any) {
	c.Why += text.If(c.Why != "", "; ") + fmt.Sprintf(format, args...)
}

func (c *column) described() Column {
	described := c.Column
	switch {
	case c.isIgnored:
		described.TakenFor, described.Why = "no field", "it is ignored"
	case c.Name == "":
		described.TakenFor, described.Why = "no field", "it is one of kartotek's own columns"
	default:
		described.TakenFor = text.If(c.isTitle, "title, ") + text.If(c.isCode, "reference code, ") + text.If(c.isUnique, "unique ") +
			string(c.kind) + text.If(c.suggestions != nil, " with suggestions")
	}
	return described
}
