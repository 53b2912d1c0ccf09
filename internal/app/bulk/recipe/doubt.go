package recipe

import (
	"sync"

	"kartotek/internal/condition"
)

// doubt watches a condition for a value that cannot be meant, such as year<abc, which would otherwise hold for all records or none.
// One field that can hold the value clears it, and so does a record that has it: old codes are among the things to fix.
type doubt struct {
	mutex     sync.Mutex
	isCleared bool
	reason    string
}

func (d *doubt) weigh(c *condition.Condition, value condition.Value) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if !d.isCleared {
		d.reason = c.Objection(value.Field)
		d.isCleared = d.reason == "" || c.Test == condition.Equal && c.Passes(value)
	}
}

// Doubt is about the first condition whose value has suited none of the records so far, or is nil.
func (f *Fix) Doubt() error {
	for _, c := range f.conditions() {
		c.doubt.mutex.Lock()
		isInDoubt, reason := !c.doubt.isCleared && c.doubt.reason != "", c.doubt.reason
		c.doubt.mutex.Unlock()
		if isInDoubt {
			return c.Doubt(reason)
		}
		if err := c.Misfit(nil); err != nil {
			return err
		}
	}
	return nil
}
