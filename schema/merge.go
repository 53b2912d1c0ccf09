package schema

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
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
	baseRoot, roots := t.Bind(base), map[record.Side]*Slot{record.Mine: t.Bind(mine), record.Theirs: t.Bind(theirs)}
	merged, found := record.Merge(base, mine, theirs, record.MergeRules{
		Picks: picks,
		IsWhole: func(path record.Path) bool {
			slot, rest := roots[record.Mine].descend(path)
			return len(rest) == 0 && (slot.Field.Kind == Link || slot.Field.Tuple > 0)
		},
		IsReplaced: func(side record.Side, inBase, inSide record.Path) bool {
			return isReplaced(baseRoot.Nearest(inBase), roots[side].Nearest(inSide))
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
		clashes = append(clashes, Clash{slotIn(baseRoot, clash.Base), slotIn(roots[record.Mine], clash.Mine), slotIn(roots[record.Theirs], clash.Theirs), clash.Order})
	}
	return merged, clashes
}

// shortWord is the length up to which another letter makes another word.
const shortWord = 3

// isReplaced tells another thing from an edit of the same one: a repeat is known by its links and its first text.
func isReplaced(old, new *Slot) bool {
	if !old.IsRepeat() || !new.IsRepeat() {
		return false
	}
	oldLinks, oldName := old.identity()
	newLinks, newName := new.identity()
	newWords := text.Words(newName)
	slices.Sort(newLinks)
	slices.Sort(newWords)
	if slices.ContainsFunc(oldLinks, func(link string) bool { _, isKept := slices.BinarySearch(newLinks, link); return !isKept }) {
		return true
	}
	respelt := 0
	return slices.ContainsFunc(text.Words(oldName), func(word string) bool {
		if at, _ := slices.BinarySearch(newWords, word); at < len(newWords) && strings.HasPrefix(newWords[at], word) {
			return false
		}
		respelt++
		return respelt > maxRespelt || len(word) <= shortWord || !slices.ContainsFunc(newWords, func(other string) bool { return text.IsNear(word, other) })
	})
}

// maxRespelt is how many words of a repeat may be spelt otherwise. The search for each takes a pass over them all.
const maxRespelt = 100

// identity takes the first text with its namesakes, since a name may come in parts.
func (s *Slot) identity() (links []string, name string) {
	var first *Slot
	for below := range s.Walk() {
		switch {
		case below.Target() != "":
			links = append(links, below.Target())
		case below.Field.Kind != Text || below.IsAttribute() || below.Node.Text() == "":
		case first == nil && len(links) == 0, first != nil && below.Parent == first.Parent && below.Field.Name == first.Field.Name:
			first, name = cmp.Or(first, below), strings.TrimSpace(name+" "+below.Node.Text())
		}
	}
	return links, name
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
