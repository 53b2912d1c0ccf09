package condition

import (
	"strings"
	"time"
)

// Span is whole days in UTC that hold every instant that passes the test; a zero end is open.
// Whole days keep a server's query the same from page to page, while an age moves on.
func (c *Condition) Span() (from, until time.Time) {
	const day, margin = 24 * time.Hour, time.Minute
	first, last := c.Period()
	if !first.IsZero() && !strings.HasPrefix(c.Operator, "<") {
		from = first.Add(-margin).Truncate(day).UTC()
	}
	if !last.IsZero() && !strings.HasPrefix(c.Operator, ">") {
		until = last.Add(margin).Truncate(day).Add(day).UTC()
	}
	return from, until
}

// HasAge reports whether the condition counts from now, so that a record may come to pass or fail it unchanged.
func (c *Condition) HasAge() bool {
	for end := range strings.SplitSeq(c.Value, "..") {
		if from, _ := ageOf(end, time.Now()); !from.IsZero() && len(c.bounds) > 0 {
			return true
		}
	}
	return false
}
