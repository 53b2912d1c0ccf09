package importexport

import (
	"cmp"
	"maps"
	"slices"

	"kartotek/internal/app/crosswalk"
	"kartotek/internal/text"
)

// Loss is a field that a format could not carry, and the number of records that had a value left out of it.
type Loss struct {
	Field   string
	Records int
}

func (l Loss) String() string { return l.Field + ": " + text.Count(l.Records, "record") }

// maxLosses bounds the tally, since the members of a map are named by its user.
const maxLosses = 1000

// losses counts records by the label of a field.
type losses map[string]int

// add takes the labels of one record.
func (l losses) add(fields []string) {
	for i, field := range fields {
		if _, isKnown := l[field]; !isKnown && len(l) >= maxLosses {
			fields[i] = "Other fields"
		}
	}
	slices.Sort(fields)
	for _, field := range slices.Compact(fields) {
		l[field]++
	}
}

// sorted has the commonest first.
func (l losses) sorted() (list []Loss) {
	for _, field := range slices.Sorted(maps.Keys(l)) {
		list = append(list, Loss{field, l[field]})
	}
	slices.SortStableFunc(list, func(a, b Loss) int { return b.Records - a.Records })
	return list
}

// missed leaves out secrets, control data and the like, which never go out in these formats.
func missed(leftovers []crosswalk.Leftover) (fields []string) {
	for _, left := range leftovers {
		if !left.Withheld {
			fields = append(fields, cmp.Or(left.Label, "Value"))
		}
	}
	return fields
}
