package importexport

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// newFromCells makes a new record's content of a row. The defaults come last, since they depend on the variants that the values choose.
func (im *importer) newFromCells(recordType *schema.Type, read entry) (*record.Node, error) {
	form := recordType.Creating()
	if recordType.Conventions != nil {
		start := recordType.New()
		// An attribute that a stored record may choose can be fixed for a new one.
		cells := slices.DeleteFunc(slices.Clone(read.cells), func(c typedCell) bool {
			name, isAttribute := strings.CutPrefix(c.heading, "@")
			given, _ := start.Attr(name)
			return isAttribute && given == c.text
		})
		return im.applyCells(form, start, cells, nil, true)
	}
	content, err := withExact(form, form.Blank(), read.exact)
	if err != nil {
		return nil, err
	}
	if content, err = im.applyCells(form, content, read.cells, nil, true); err != nil {
		return nil, err
	}
	var faults []error
	for _, slot := range form.Undecided(content) {
		faults = append(faults, fmt.Errorf("it does not say which kind %s is; fill in a column headed %s", kindOwner(slot), headingOf(slot.Path())))
	}
	// An exported row has all that its record had.
	if read.version == "" && !read.hasAll {
		content = form.WithDefaults(content)
	}
	return content, errors.Join(faults...)
}

func kindOwner(slot *schema.Slot) string {
	if slot.Parent.Parent == nil {
		return "the record"
	}
	return slot.Parent.Label()
}
