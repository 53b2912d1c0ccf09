package infer

import (
	"slices"

	"kartotek/internal/text"
)

const (
	// minRowsForKey is how many different values it takes to believe in an identifier that is not headed as one.
	minRowsForKey = 10
	// maxShown is the number of columns in a list of records.
	maxShown = 4
)

// giveRoles goes by the columns together.
func (t *table) giveRoles(fields []*column) {
	for _, c := range fields {
		if c.isHeadedAsKey() && c.canIdentify() {
			c.makeUnique("no value comes twice")
		}
	}
	title := titleByHeading(fields)
	t.findParent(fields, title)
	if !slices.ContainsFunc(fields, func(c *column) bool { return c.isUnique }) {
		t.findKey(fields, title)
	}
	if title == nil {
		title = t.titleByValues(fields)
	}
	title.isTitle, title.suggestions = true, nil
	if !slices.ContainsFunc(fields, func(c *column) bool { return c.isCode }) {
		if code := first(fields, func(c *column) bool { return c.isUnique && c.sense == saysCode }); code != nil {
			code.isCode = true
		}
	}
	t.chooseShown(fields)
}

func first(fields []*column, fits func(*column) bool) *column {
	if at := slices.IndexFunc(fields, fits); at >= 0 {
		return fields[at]
	}
	return nil
}

func (c *column) isHeadedAsKey() bool { return c.sense == saysCode || c.sense == saysID }

func (c *column) canIdentify() bool {
	return (c.kind == plainText || c.kind == integer) && c.set.areAllDifferent()
}

func (c *column) makeUnique(why string) {
	if !c.isUnique {
		c.isUnique = true
		c.because("%s", why)
	}
}

// findKey takes codes, or numbers in the first column, but not amounts or years that happen to differ.
func (t *table) findKey(fields []*column, title *column) {
	key := first(fields, func(c *column) bool {
		looksSo := c.coded == c.filled && (c == fields[0] || c.lettered == c.filled)
		return c != title && c.sense == unknown && c.canIdentify() && c.filled == t.rows && looksSo
	})
	if key != nil && t.rows >= minRowsForKey {
		key.makeUnique("every row has a code of its own")
	}
}

func titleByHeading(fields []*column) *column {
	isUsable := func(c *column) bool {
		return c.filled > 0 || first(fields, func(c *column) bool { return c.filled > 0 }) == nil
	}
	for _, fits := range []func(*column) bool{
		func(c *column) bool { return c.sense == saysTitle },
		func(c *column) bool { return c.sense == saysName && c.kind != list },
		func(c *column) bool {
			return c.kind == plainText && c.suggestions == nil && slices.ContainsFunc(text.Words(c.Heading), func(word string) bool { return senses[word] == saysTitle })
		},
		func(c *column) bool { return c.sense == saysCaption && c.kind == plainText },
	} {
		if title := first(fields, func(c *column) bool { return fits(c) && isUsable(c) }); title != nil {
			// A book may be called 1984, and the next one something else.
			title.kind, title.Why = title.kindOfText(), "its heading says so"
			return title
		}
	}
	return nil
}

// titleByValues takes the words that differ the most, the leftmost of those that are about as good.
func (t *table) titleByValues(fields []*column) *column {
	const margin = 1.25
	best, bestScore := fields[0], 0.0
	for _, c := range fields {
		if score := c.scoreAsTitle(); score > margin*bestScore {
			best, bestScore = c, score
		}
	}
	best.Why = "no heading names a title, and its values tell the rows apart best"
	return best
}

func (c *column) scoreAsTitle() float64 {
	different := slices.Compact(slices.Sorted(slices.Values(c.sample)))
	score := float64(len(slices.DeleteFunc(different, func(hash uint64) bool { return hash == 0 })))
	switch {
	case c.kind == link:
		return 0
	case c.kind == longText || c.isUnique:
		return score / 5
	case c.kind != plainText || 2*c.lettered < c.filled || 2*c.coded > c.filled:
		return score / 10
	}
	return score
}

// chooseShown takes the title, what identifies a record, its date, and then what most rows have a short value for.
func (t *table) chooseShown(fields []*column) {
	isUseful := func(c *column) bool {
		return 2*c.filled >= t.rows && c.kind != longText && c.kind != link && len(c.suggestions) != 1
	}
	shown := 0
	show := func(fits func(*column) bool) bool {
		c := first(fields, func(c *column) bool { return !c.isShown && fits(c) })
		if c == nil || shown == maxShown {
			return false
		}
		c.isShown = true
		shown++
		return true
	}
	show(func(c *column) bool { return c.isTitle })
	if !show(func(c *column) bool { return c.isCode }) {
		show(func(c *column) bool { return c.isUnique })
	}
	show(func(c *column) bool { return isUseful(c) && (c.kind == date || c.sense == saysDate) })
	for range maxShown {
		if !show(func(c *column) bool { return isUseful(c) && !c.isUnique && c.kind != truth }) {
			show(isUseful)
		}
	}
}
