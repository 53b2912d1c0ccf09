package infer

import (
	"slices"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/text"
)

// findParent looks for a column whose values are those of one that identifies the rows.
func (t *table) findParent(fields []*column, title *column) {
	keys := slices.DeleteFunc(slices.Clone(fields), func(c *column) bool { return !c.canIdentify() || c.sense == saysParent })
	for _, c := range fields {
		if c.sense == saysParent && t.linkByHeading(c, keys, title) {
			return
		}
	}
	keys = slices.DeleteFunc(keys, func(key *column) bool {
		return !key.isUnique && (key == title || key.coded < key.filled || key.filled < t.rows || key.lettered == 0)
	})
	for _, c := range fields {
		// Small numbers are among any row numbers, and a whole has a top with no parent.
		if c == title || c.sense != unknown || c.kind != plainText || len(c.set.hashes) == 0 || c.filled == t.rows {
			continue
		}
		if key := first(keys, func(key *column) bool { return key != c && c.set.missingFrom(&key.set) == 0 && !hasCycle(c, key) }); key != nil {
			makeLink(c, key, title)
			return
		}
	}
}

// linkByHeading allows for some parents that the file lacks.
func (t *table) linkByHeading(c *column, keys []*column, title *column) bool {
	if c.set.isDropped || c.kind == list {
		return false
	}
	var key *column
	missing := 0
	for _, candidate := range keys {
		lacking := c.set.missingFrom(&candidate.set)
		if key == nil || lacking < missing || lacking == missing && candidate.isUnique && !key.isUnique {
			key, missing = candidate, lacking
		}
	}
	if key == nil || 2*missing > len(c.set.hashes) || c.filled == 0 && !key.isUnique {
		c.because("its values are not those of a column that identifies the rows, so it is no link")
		return false
	}
	makeLink(c, key, title)
	if missing > 0 {
		t.warn("column %s (%s) names %s that no row has as its %s", sheet.ColumnName(c.Position), c.Heading, text.Count(missing, "parent"), key.label)
	}
	if hasCycle(c, key) {
		t.warn("column %s (%s) makes a row a part of itself", sheet.ColumnName(c.Position), c.Heading)
	}
	return true
}

func makeLink(c, key, title *column) {
	c.kind, c.suggestions, c.Why = link, nil, "its values are those of "+key.label
	if c.filled == 0 {
		c.Why = "its heading says so"
	}
	// A link is found by its title anyway, and the next title may be one that is there already.
	if key != title {
		key.makeUnique("the rows name their parents by it")
		key.isCode = key.sense != saysID && key.kind == plainText && key.coded == key.filled
	}
}

// hasCycle tells a parent from a spouse, a "see also" or a copy of the key, by the first rows.
func hasCycle(parents, key *column) bool {
	parentOf := map[uint64]uint64{}
	for at := range min(len(parents.sample), len(key.sample)) {
		if key.sample[at] != 0 {
			parentOf[key.sample[at]] = parents.sample[at]
		}
	}
	for _, at := range key.sample {
		for steps := 0; at != 0; steps++ {
			if steps > len(parentOf) {
				return true
			}
			at = parentOf[at]
		}
	}
	return false
}
