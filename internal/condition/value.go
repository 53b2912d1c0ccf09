package condition

import (
	"math/big"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Value is one filled value of a record, as far as a condition looks at it.
type Value struct {
	// Text is as it is typed, and Shown has a label for a code.
	Text, Shown string
	IsNumber    bool
	// Field is nil for a stamp.
	Field *schema.Field
}

// ValueOf reads a leaf.
func ValueOf(slot *schema.Slot) Value {
	value := Value{Text: norm.NFC.String(slot.EditText()), IsNumber: slot.Node.Kind() == record.Number, Field: slot.Field}
	value.Shown = norm.NFC.String(slot.Display(nil))
	return value
}

// Stamps are the names of what a record has beside its content.
var Stamps = []string{"_modified", "_created", "_modifiedBy", "_createdBy", "_id", "_type"}

// StampNamed gives one of the Stamps, whatever the case; or "".
func StampNamed(name string) string {
	if at := slices.IndexFunc(Stamps, func(stamp string) bool { return strings.EqualFold(stamp, name) }); at >= 0 {
		return Stamps[at]
	}
	return ""
}

func isTimeStamp(name string) bool {
	return StampNamed(name) == "_modified" || StampNamed(name) == "_created"
}

// StampOf is "" for a stamp that the repository does not tell.
func StampOf(r client.Record, stamp string) string {
	written := func(at time.Time) string { return text.If(!at.IsZero(), at.Local().Format(time.RFC3339)) }
	switch stamp {
	case "_modified":
		return written(r.Modified.At)
	case "_created":
		return written(r.Created.At)
	case "_modifiedBy":
		return r.Modified.By
	case "_createdBy":
		return r.Created.By
	case "_id":
		return r.ID
	}
	return r.Type
}

// ValuesIn lists what the condition's name stands for in a record. find gives the slots at a path.
func (c *Condition) ValuesIn(r client.Record, recordType *schema.Type, find func(record.Path) []*schema.Slot) (values []Value) {
	// A member of the record's own goes before a stamp of that name.
	if stamp := StampNamed(c.Name); stamp != "" && r.Content.Member(c.Name) == nil && recordType.Defines(record.Path{c.Name}) != nil {
		if stamped := StampOf(r, stamp); stamped != "" {
			return []Value{{Text: stamped, Shown: stamped}}
		}
		return nil
	}
	for _, path := range c.PathsIn(recordType) {
		for _, slot := range find(path) {
			for _, leaf := range slot.Values() {
				if len(path) > 0 || !leaf.Field.IsConfidential() && !leaf.IsGenerated() && !leaf.IsHidden() {
					values = append(values, ValueOf(leaf))
				}
			}
		}
	}
	return values
}

// Passes reports whether one value passes the test, before any negation.
func (c *Condition) Passes(v Value) bool {
	switch c.Test {
	case Filled:
		return v.Text != ""
	case Matches:
		return c.pattern.MatchString(v.Text)
	case HasWords:
		return hasWords(v.Text, c.Value) || v.Shown != v.Text && hasWords(v.Shown, c.Value)
	case Ordered:
		order, isComparable := strings.Compare(v.Text, c.Value), true
		if len(c.bounds) > 0 {
			order, isComparable = c.bounds[0].placeOf(v.Text)
		}
		return isComparable && strings.Contains(c.Operator, string("<=>"[order+1]))
	}
	return c.isSame(v) || c.IsRange() && c.isWithin(v.Text)
}

func hasWords(s, wanted string) bool {
	words := text.Words(s)
	return !slices.ContainsFunc(text.Words(wanted), func(word string) bool { return !slices.Contains(words, word) })
}

func (c *Condition) isWithin(s string) bool {
	from, isComparable := c.bounds[0].placeOf(s)
	to, isComparableToo := c.bounds[1].placeOf(s)
	return isComparable && isComparableToo && from >= 0 && to <= 0
}

func (c *Condition) isSame(v Value) bool {
	switch {
	case v.Text == c.Value || v.Shown == c.Value:
		return true
	case v.IsNumber && isSameNumber(v.Text, c.Value):
		return true
	case v.Field == nil || v.Field.Kind != schema.Choice && v.Field.Kind != schema.Boolean:
		return false
	}
	meant, isKnown := c.options.Load(v.Field)
	if !isKnown {
		parsed, _ := v.Field.Parse(c.Value) // what cannot be read is no value, and equals none
		meant, _ = c.options.LoadOrStore(v.Field, parsed)
	}
	node := meant.(*record.Node)
	if node.IsContainer() {
		return slices.ContainsFunc(v.Field.Choices, func(option schema.Option) bool { return option.Value == node && option.Label == v.Shown })
	}
	return node != nil && node.Text() == v.Text
}

// isSameNumber keeps more digits than a float64, for the sake of long identifiers.
func isSameNumber(a, b string) bool {
	const bits = 256
	x, _, errA := big.ParseFloat(a, 10, bits, big.ToNearestEven)
	y, _, errB := big.ParseFloat(b, 10, bits, big.ToNearestEven)
	return errA == nil && errB == nil && x.Cmp(y) == 0
}
