package recipe

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"kartotek/schema"
)

// doubt watches a condition for a value that cannot be meant, such as year<abc, which would otherwise hold for all records or none.
// One field that can hold the value clears it, and so does a record that has it: old codes are among the things to fix.
type doubt struct {
	written, value string
	isOrder        bool

	mutex     sync.Mutex
	isCleared bool
	reason    string
}

func (d *doubt) weigh(slot *schema.Slot, hasValue bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if !d.isCleared {
		d.reason = d.objection(slot.Field)
		d.isCleared = hasValue || d.reason == ""
	}
}

func (d *doubt) objection(field *schema.Field) string {
	_, notNumber := strconv.ParseFloat(d.value, 64)
	parsed, err := field.Parse(d.value)
	switch {
	case field.Kind == schema.Number && notNumber != nil:
		return "is not a number"
	case d.isOrder:
	case field.Kind == schema.Boolean && err != nil:
		return "is neither true nor false"
	case field.Kind == schema.Choice && !slices.ContainsFunc(field.Choices, func(o schema.Option) bool { return o.Value == parsed }):
		return "is not in the list, and no record has it"
	case field.Kind == schema.Link && !strings.Contains(d.value, "/"):
		return "is not the id of a record; counting the field's values gives the ids of the links"
	}
	return ""
}

// Doubt is about the first condition whose value has suited none of the records so far, or is nil.
func (f *Fix) Doubt() error {
	for _, c := range f.conditions() {
		if d := c.doubt; d != nil {
			d.mutex.Lock()
			isInDoubt, reason := !d.isCleared && d.reason != "", d.reason
			d.mutex.Unlock()
			if isInDoubt {
				return fmt.Errorf("in the condition %s, %q %s", d.written, d.value, reason)
			}
		}
	}
	return nil
}
