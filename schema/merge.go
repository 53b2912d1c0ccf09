package schema

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/record"
)

// Clash is a field that both sides changed. A slot is nil where that version has no value.
type Clash struct {
	Base, Mine, Theirs *Slot
	// IsOrder is set when only the order of its repeats is at stake.
	IsOrder bool
}

// Merge makes the changes from base to mine in theirs.
func (t *Type) Merge(base, mine, theirs *record.Node, picks []record.Side) (*record.Node, []Clash) {
	typed := func(content *record.Node) *record.Node { return t.without(content, isTheirs) }
	base, mine = typed(base), typed(mine)
	roots := map[record.Side]*Slot{record.Base: t.Bind(base), record.Mine: t.Bind(mine), record.Theirs: t.Bind(theirs)}
	merged, found := record.Merge(base, mine, theirs, record.MergeRules{
		Picks: picks,
		IsWhole: func(path record.Path) bool {
			slot, rest := roots[record.Mine].descend(path)
			return len(rest) == 0 && (slot.Field.Kind == Link || slot.Field.Tuple > 0)
		},
		Name: func(version record.Side, path record.Path) string {
			if slot, rest := roots[version].descend(path); len(rest) == 0 {
				return slot.knownBy()
			}
			return ""
		},
		IsReplaced: func(side record.Side, inBase, inSide record.Path) bool {
			return isReplaced(roots[record.Base].Nearest(inBase), roots[side].Nearest(inSide))
		},
	})
	var clashes []Clash
	for _, clash := range found {
		slotIn := func(root *Slot, spot record.Spot) *Slot {
			if spot.Node == nil {
				return nil
			}
			slot := root.exactly(spot.Path, spot.Node)
			if clash.Order && slot.Parent != nil {
				return slot.Parent
			}
			return slot
		}
		clashes = append(clashes, Clash{slotIn(roots[record.Base], clash.Base), slotIn(roots[record.Mine], clash.Mine), slotIn(roots[record.Theirs], clash.Theirs), clash.Order})
	}
	return merged, clashes
}

// isTheirs is a generated value, unless it is in a repeat, with which it comes and goes.
func isTheirs(slot *Slot) bool {
	for above := slot.Parent; above != nil; above = above.Parent {
		if above.IsRepeat() && !above.IsGenerated() {
			return false
		}
	}
	return slot.IsGenerated()
}

// Slot is the field that the clash is about.
func (c Clash) Slot() *Slot { return cmp.Or(c.Mine, c.Theirs, c.Base) }

// Spelt gives all that a slot holds, where Display may only sum it up. A nil slot gives "".
func (s *Slot) Spelt(titles Titles) string {
	if s == nil {
		return ""
	}
	var values []string
	for below := range s.Walk() {
		if below.Node != nil && below.Field.IsLeaf() && (below == s || !below.IsHidden()) {
			_, shown := Change{After: below}.Values(titles)
			values = append(values, shown)
		}
	}
	return strings.Join(values, " · ")
}

// VersionMark is what in a record's content changes with every save, or "" if nothing does.
func (t *Type) VersionMark(content *record.Node) string {
	return t.generatedFrom(content, FromModifiedOn)
}

// AreStrangers reports whether two contents show themselves to be of different records.
func (t *Type) AreStrangers(a, b *record.Node) bool {
	return slices.ContainsFunc([]Source{FromID, FromCreatedOn}, func(source Source) bool {
		inA, inB := t.generatedFrom(a, source), t.generatedFrom(b, source)
		return inA != "" && inB != "" && inA != inB
	})
}

func (t *Type) generatedFrom(content *record.Node, source Source) string {
	var values []string
	for slot := range t.Bind(content).Walk() {
		for above := slot; above != nil && slot.Node.Text() != ""; above = above.Parent {
			if above.Field.Generated.Source == source {
				values = append(values, slot.Node.Text())
				break
			}
		}
	}
	return strings.Join(values, " ")
}
