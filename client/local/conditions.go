package local

import (
	"context"
	"fmt"
	"hash/fnv"
	"slices"
	"strings"
	"time"

	"kartotek/internal/condition"
	"kartotek/internal/packing"
	"kartotek/internal/text"
	"kartotek/schema"
)

// TestsConditions implements client.ConditionTester.
func (*Catalogue) TestsConditions() {}

// admitted gives all the hits of a search. The list must not be changed.
func (v *view) admitted(ctx context.Context, f filter) ([]int64, error) {
	if len(f.types) == 0 {
		return nil, nil
	}
	revisions, err := v.inScope(ctx, f)
	if err != nil {
		return nil, err
	}
	for _, typed := range f.without {
		if revisions, err = v.leaveOut(ctx, revisions, typed); err != nil {
			return nil, err
		}
	}
	for _, each := range f.filters {
		if revisions, err = v.keepFiltered(ctx, revisions, each); err != nil {
			return nil, err
		}
	}
	for _, c := range f.where {
		if revisions, err = v.keepHolding(ctx, revisions, c); err != nil {
			return nil, err
		}
	}
	return revisions, nil
}

// leaveOut drops the records that have all the words of a text.
func (v *view) leaveOut(ctx context.Context, revisions []int64, typed string) ([]int64, error) {
	var terms []string
	for _, word := range text.Words(typed) {
		terms = append(terms, quote(word))
	}
	if len(terms) == 0 {
		return revisions, nil
	}
	having, err := v.matching(ctx, strings.Join(terms, " AND "))
	_, rest := divide(revisions, having)
	return rest, err
}

// keep narrows a set to the records whose cell passes a test. A cell that many records share is tested once.
func (v *view) keep(ctx context.Context, f field, revisions []int64, passes func(revision int64, cell string) (bool, error)) ([]int64, error) {
	const maxVerdicts, maxShared = 1 << 13, 100
	cells, err := v.cells(ctx, f, revisions)
	if err != nil {
		return nil, err
	}
	kept := make([]int64, 0, len(revisions))
	verdicts := map[string]bool{}
	for i, cell := range cells {
		if i%chunkSize == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		isKept, isKnown := verdicts[cell]
		if !isKnown {
			if isKept, err = passes(revisions[i], cell); err != nil {
				return nil, err
			}
			if len(verdicts) < maxVerdicts && len(cell) <= maxShared {
				verdicts[cell] = isKept
			}
		}
		if isKept {
			kept = append(kept, revisions[i])
		}
	}
	return kept, nil
}

func (v *view) keepHolding(ctx context.Context, revisions []int64, c *condition.Condition) ([]int64, error) {
	if c.Test == condition.HasWords {
		return v.keepWithWords(ctx, revisions, c)
	}
	t := &tester{view: v, condition: c, marks: map[*schema.Field]uint64{}, fields: map[uint64]*schema.Field{0: nil}}
	return v.keep(ctx, v.conditionField("values", c, t.pack), revisions, func(revision int64, cell string) (bool, error) {
		return t.holds(ctx, revision, cell)
	})
}

// conditionField has the values that a condition names, whatever it asks of them.
func (v *view) conditionField(kind string, c *condition.Condition, pack func([]byte, condition.Value) []byte) field {
	name := fmt.Sprintf("%s %s %q", kind, v.labelsIn, c.Name)
	if condition.StampNamed(c.Name) != "" {
		name += " " + zoneMark()
	}
	return field{name: name, needsContent: true, cell: func(r row, recordType *schema.Type) string {
		var cell []byte
		for _, value := range valuesIn(c, r, recordType) {
			cell = pack(cell, value)
		}
		return string(cell)
	}}
}

func valuesIn(c *condition.Condition, r row, recordType *schema.Type) []condition.Value {
	return c.ValuesIn(r.Record, recordType, recordType.Bind(r.Content).Matching)
}

// zoneMark tells time zones apart, since stamps are spelt in local time.
func zoneMark() string {
	hash := fnv.New32a()
	for month := range 12 * 30 {
		_, offset := time.Date(2020, time.Month(month), 1, 0, 0, 0, 0, time.Local).Zone()
		_, _ = fmt.Fprint(hash, offset, " ") // a hash takes anything
	}
	return fmt.Sprintf("%x", hash.Sum32())
}

// keepWithWords has a column of its own, since folding every text again would take most of the time.
func (v *view) keepWithWords(ctx context.Context, revisions []int64, c *condition.Condition) ([]int64, error) {
	folded := func(s string) string { return " " + strings.Join(text.Words(s), " ") + " " }
	f := v.conditionField("words", c, func(cell []byte, value condition.Value) []byte {
		if value.Shown != value.Text {
			cell = packing.Texts(cell, folded(value.Shown))
		}
		return packing.Texts(cell, folded(value.Text))
	})
	wanted := text.Words(c.Value)
	for i, word := range wanted {
		wanted[i] = " " + word + " "
	}
	return v.keep(ctx, f, revisions, func(_ int64, cell string) (bool, error) {
		for words := range textsIn(cell) {
			if !slices.ContainsFunc(wanted, func(word string) bool { return !hasWord(words, word) }) {
				return !c.IsNegated, nil
			}
		}
		return c.IsNegated, nil
	})
}

// hasWord takes a word between two spaces.
func hasWord(words, word string) bool {
	// Looking for what starts with a space would stop at every word.
	return strings.Contains(words, word[1:]) && strings.Contains(words, word)
}

// tester packs values, and tests one condition on packed ones.
// A definition cannot be stored, so a value has a mark of its field, which the first record with that mark leads back to.
type tester struct {
	view      *view
	condition *condition.Condition
	marks     map[*schema.Field]uint64
	fields    map[uint64]*schema.Field
	values    []condition.Value // scratch space
}

// The flags of a packed value.
const (
	isNumber = 1 << iota
	hasLabel
)

// mark is the same for fields that read a typed value alike, and 0 for none.
func (t *tester) mark(f *schema.Field) uint64 {
	const maxMarks = 1 << 12 // fields that no definition has are made anew for each record
	if mark, isKnown := t.marks[f]; isKnown || f == nil {
		return mark
	}
	described := packing.Texts([]byte{byte(f.Kind)}, f.Format, text.If(f.Nullable, "null"), text.If(f.Integer, "integer"), text.If(f.Element, "element"))
	for _, option := range f.Choices {
		described = packing.Texts(described, option.Value.Compact(), option.Label)
	}
	hash := fnv.New64a()
	_, _ = hash.Write(described) // a hash takes anything
	if len(t.marks) == maxMarks {
		clear(t.marks)
	}
	t.marks[f] = hash.Sum64() | 1
	return t.marks[f]
}

func (t *tester) pack(cell []byte, value condition.Value) []byte {
	flags, texts := 0, []string{value.Text}
	if value.IsNumber {
		flags |= isNumber
	}
	if value.Shown != value.Text {
		flags |= hasLabel
		texts = append(texts, value.Shown)
	}
	cell = packing.Number(cell, flags)
	cell = packing.Uint64(cell, t.mark(value.Field))
	return packing.Texts(cell, texts...)
}

func (t *tester) holds(ctx context.Context, revision int64, cell string) (bool, error) {
	t.values = t.values[:0]
	for from := (packing.Reader{Rest: cell}); from.Rest != ""; {
		flags, mark := from.Number(), from.Uint64()
		value := condition.Value{Text: from.Text()}
		value.IsNumber = flags&isNumber != 0 && !t.isOtherNumber(value.Text)
		value.Shown = value.Text
		if flags&hasLabel != 0 {
			value.Shown = from.Text()
		}
		var isKnown bool
		if value.Field, isKnown = t.fields[mark]; !isKnown {
			return t.holdsOfRecord(ctx, revision)
		}
		t.values = append(t.values, value)
	}
	return t.condition.Holds(t.values), nil
}

// isOtherNumber spares a field of many different numbers the exact comparison of each, which is slow.
func (t *tester) isOtherNumber(s string) bool {
	if t.condition.Test != condition.Equal {
		return false
	}
	number, isRead := condition.NumberIn(s)
	wanted, isReadToo := condition.NumberIn(t.condition.Value)
	return isRead && isReadToo && number != wanted
}

// holdsOfRecord also learns the fields of the record's values.
func (t *tester) holdsOfRecord(ctx context.Context, revision int64) (holds bool, err error) {
	err = t.view.eachStored(ctx, true, `revision = ?`, []any{revision}, func(stored storedRow) error {
		r, recordType, err := t.view.decode(ctx, stored)
		if err != nil {
			return err
		}
		values := valuesIn(t.condition, r, recordType)
		for _, value := range values {
			t.fields[t.mark(value.Field)] = value.Field
		}
		holds = t.condition.Holds(values)
		return nil
	})
	return holds, err
}
