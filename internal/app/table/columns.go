// Package table is records as rows and fields as columns, and the changes that are made in its cells until they are saved as a run.
package table

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/condition"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// A column is known by a name as a condition takes it: a path, a label or a stamp.

// PathOf is the field that a column shows in a type, or nil for a stamp.
func PathOf(name string, recordType *schema.Type) record.Path {
	if paths := recordType.PathsCalled(name); paths != nil {
		return paths[0]
	}
	if condition.StampNamed(name) != "" {
		return nil
	}
	return record.ParsePath(name)
}

// WithRepeats is PathOf with * for each list on the way, as a sort or a facet takes it.
func WithRepeats(name string, recordType *schema.Type) record.Path {
	path := PathOf(name, recordType)
	for _, entry := range recordType.Named() {
		if slices.Equal(entry.Path.WithoutRepeats(), path) {
			return entry.Path
		}
	}
	return path
}

// Canonical is the one name of a column that has several.
func Canonical(name string, recordType *schema.Type) string {
	path := slices.DeleteFunc(slices.Clone(PathOf(name, recordType)), func(segment string) bool { return segment == record.Every })
	return cmp.Or(path.String(), condition.StampNamed(name))
}

var stampHeadings = map[string]string{
	"_modified": "Changed", "_created": "Created", "_modifiedBy": "Changed by", "_createdBy": "Created by", "_id": "Id", "_type": "Type",
}

// Headings labels columns. One that shares its label with another gets that of the innermost group that tells them apart before it.
func Headings(names []string, recordType *schema.Type) []string {
	labels, outer := make([]string, len(names)), make([][]string, len(names))
	for i, name := range names {
		path := PathOf(name, recordType).WithoutRepeats()
		labels[i] = cmp.Or(labelAt(recordType, path), stampHeadings[condition.StampNamed(name)], name)
		for depth := len(path) - 1; depth > 0; depth-- {
			outer[i] = append(outer[i], labelAt(recordType, path[:depth]))
		}
	}
	headings := slices.Clone(labels)
	for i := range names {
		var shared []string
		for other := range names {
			if other != i && labels[other] == labels[i] {
				shared = append(append(shared, "", labels[i]), outer[other]...)
			}
		}
		if at := slices.IndexFunc(outer[i], func(label string) bool { return !slices.Contains(shared, label) }); shared != nil && at >= 0 {
			headings[i] = outer[i][at] + " › " + labels[i]
		}
	}
	return headings
}

func labelAt(recordType *schema.Type, path record.Path) string {
	if len(path) == 0 || recordType.Defines(path) != nil {
		return ""
	}
	return firstAt(recordType.Bind(nil), path).Field.Label
}

// Cell is what one record has in one column.
type Cell struct {
	// Slots are the filled ones. A stamp has none.
	Slots []*schema.Slot
	stamp string
}

// CellOf takes the record's content as it is bound to its type.
func CellOf(name string, r client.Record, recordType *schema.Type, root *schema.Slot) Cell {
	path := PathOf(name, recordType)
	if path != nil {
		return Cell{Slots: slices.DeleteFunc(root.Matching(path), (*schema.Slot).IsEmpty)}
	}
	stamp := condition.StampOf(r, condition.StampNamed(name))
	if at, err := time.Parse(time.RFC3339, stamp); err == nil {
		stamp = at.Format("2006-01-02 15:04")
	}
	return Cell{stamp: stamp}
}

// Text has titles for links and labels for codes. It may hold control characters.
func (c Cell) Text(titles schema.Titles) string {
	parts := make([]string, 0, len(c.Slots))
	for _, slot := range c.Slots {
		parts = append(parts, slot.Display(titles))
	}
	return c.stamp + strings.Join(parts, "; ")
}

// Equal goes by the stored values.
func (c Cell) Equal(other Cell) bool {
	return slices.EqualFunc(c.Slots, other.Slots, func(a, b *schema.Slot) bool {
		return a.Display(nil) == b.Display(nil) && (a.Node == b.Node || record.Equal(record.Prune(a.Node), record.Prune(b.Node)))
	})
}

// Bounds on the default columns. A longer value is prose.
const maxDefaults, maxBrief = 10, 100

// tally is what some records have in one field.
type tally struct {
	name      string
	isPreview bool
	// records counts those that fill it, and titled those whose title shows its value.
	records, titled int
	values          map[string]bool
	last            int
}

// Defaults picks the columns that tell some records apart: those that the type marks for lists, and then the commonly filled.
func Defaults(sample []client.Record, types schema.Types) (names []string) {
	tallies := talliesOf(sample, types)
	const few = 4
	tallies = slices.DeleteFunc(tallies, func(t *tally) bool {
		isConstant := len(t.values) == 1 && t.records == len(sample) && len(sample) > few
		return 2*t.titled > t.records || !t.isPreview && (few*t.records < len(sample) || isConstant)
	})
	rank := func(t *tally) int {
		switch {
		case t.isPreview:
			return 0
		case 2*t.records >= len(sample):
			return 1
		}
		return 2
	}
	slices.SortStableFunc(tallies, func(a, b *tally) int { return rank(a) - rank(b) })
	for _, t := range tallies[:min(len(tallies), maxDefaults)] {
		names = append(names, t.name)
	}
	return names
}

func talliesOf(sample []client.Record, types schema.Types) (tallies []*tally) {
	byName := map[string]*tally{}
	for number, r := range sample {
		recordType := r.TypeIn(types)
		title, previews := recordType.Title(r.Content), recordType.Previews(r.Content)
		for _, slot := range recordType.Bind(r.Content).Values() {
			shown := slot.Display(nil)
			if !suitsAColumn(slot) || len(shown) > maxBrief {
				continue
			}
			name := slot.Path().WithoutRepeats().String()
			t := byName[name]
			if t == nil {
				t = &tally{name: name, values: map[string]bool{}, last: -1}
				byName[name], tallies = t, append(tallies, t)
			}
			t.isPreview = t.isPreview || slices.ContainsFunc(previews, func(preview *schema.Slot) bool { return leads(slot, preview) })
			t.values[shown] = true
			if t.last < number {
				t.last = number
				t.records++
				if slot.Field.Preview.IsTitle || slot.Field.Kind == schema.Text && strings.HasPrefix(title, shown) {
					t.titled++
				}
			}
		}
	}
	return tallies
}

// leads reports whether a value is the first of a field that is marked for lists.
func leads(slot, preview *schema.Slot) bool {
	values := preview.Values()
	return len(values) > 0 && values[0].Key() == slot.Key()
}

func suitsAColumn(slot *schema.Slot) bool {
	field := slot.Field
	return slot.Parent != nil && !field.Multiline && field.Kind != schema.Raw && field.Fixed == nil && !field.IsConfidential() &&
		!slot.IsControl() && !slot.IsHidden() && !slot.IsGenerated() && !strings.HasPrefix(field.Name, "$")
}

// Unknown says that none of some types has a column, or is nil.
func Unknown(name string, types schema.Types) error {
	if strings.HasPrefix(name, "/") {
		return nil
	}
	if err := (&condition.Condition{Name: text.Shorten(name, 200)}).Unknown(types); err != nil {
		return client.Errorf(client.ErrQuery, "%w", err)
	}
	return nil
}
