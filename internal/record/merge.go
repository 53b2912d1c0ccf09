package record

import "slices"

// Side is one of the two versions that a merge joins.
type Side uint8

// The sides.
const (
	Mine Side = iota
	Theirs
	// Base is the version that both began with. It cannot be picked.
	Base
)

// Spot is a node and where it is. The Node is nil where a version has no such value.
type Spot struct {
	Node *Node
	Path Path
}

// Clash is a value that both sides changed, each in its own way.
type Clash struct {
	Base, Mine, Theirs Spot
	// Order is set when they put the same repeats in different orders. The spots are then the first repeat of each.
	Order bool
}

// MergeRules adjust a merge.
type MergeRules struct {
	// IsWhole says that the container at a path of my version changes as one. It may be nil.
	IsWhole func(Path) bool
	// Name gives what the repeat at a path of a version is known by, or "". Where no edit has kept track of a
	// repeat, it is the same only if it has its name still. If Name is nil, guesses are trusted.
	Name func(version Side, path Path) string
	// IsReplaced says that a repeat was edited into another thing, such as another person.
	// The other side's edits to it then clash, where they would be moved over. It may be nil.
	IsReplaced func(side Side, inBase, inSide Path) bool
	// Picks settle the clashes, in their order. One without a pick is Mine.
	Picks []Side
}

// Merge makes the changes from base to mine in theirs, field by field and repeat
// by repeat. What mine left alone keeps theirs's bytes. Picks never change which clashes there are.
func Merge(base, mine, theirs *Node, rules MergeRules) (*Node, []Clash) {
	m := merger{rules: rules}
	return m.merge(place{base, nil}, place{mine, nil}, place{theirs, nil}), m.clashes
}

type merger struct {
	rules   MergeRules
	clashes []Clash
}

func (p place) spot() Spot { return Spot{p.node, p.path} }

func (m *merger) pick(clash Clash) Side {
	m.clashes = append(m.clashes, clash)
	if at := len(m.clashes) - 1; at < len(m.rules.Picks) {
		return m.rules.Picks[at]
	}
	return Mine
}

func (m *merger) clash(base, mine, theirs place) *Node {
	if m.pick(Clash{Base: base.spot(), Mine: mine.spot(), Theirs: theirs.spot()}) == Theirs {
		return theirs.node
	}
	return mine.node
}

func (m *merger) merge(base, mine, theirs place) *Node {
	switch {
	case alike(base.node, mine.node), alike(mine.node, theirs.node):
		return theirs.node
	case mine.node == nil || theirs.node == nil:
		return m.mergeRemoval(base, mine, theirs)
	case alike(base.node, theirs.node) && (mine.node.kind != theirs.node.kind || !mine.node.IsContainer()):
		return mine.node
	case mine.node.kind == theirs.node.kind && mine.node.IsContainer() && (base.node == nil || base.node.kind == mine.node.kind) &&
		(alike(base.node, theirs.node) || !m.isWhole(mine)):
		return m.withAttrs(m.mergeChildren(base, mine, theirs), base, mine, theirs)
	case base.node != nil && !base.node.IsContainer() && !mine.node.IsContainer() && !theirs.node.IsContainer():
		return m.withAttrs(m.mergeText(base, mine, theirs), base, mine, theirs)
	}
	return m.clash(base, mine, theirs)
}

func (m *merger) isWhole(mine place) bool {
	return m.rules.IsWhole != nil && m.rules.IsWhole(mine.path)
}

func (m *merger) mergeText(base, mine, theirs place) *Node {
	same := func(a, b *Node) bool { return a.kind == b.kind && a.text == b.text }
	switch {
	case same(base.node, mine.node), same(mine.node, theirs.node):
		return theirs.node
	case same(base.node, theirs.node):
		return mine.node.InPlaceOf(theirs.node)
	}
	return m.clash(base, mine, theirs).InPlaceOf(theirs.node)
}

// mergeRemoval is for a value that one side lacks. Removing a list's last repeat
// removes the list, which must not clash with a repeat that the other side adds.
func (m *merger) mergeRemoval(base, mine, theirs place) *Node {
	switch {
	case alike(base.node, theirs.node):
		return mine.node
	case base.node.Kind() != Array && base.node.Kind() != Object || mine.node.Kind() != base.node.kind && theirs.node.Kind() != base.node.kind:
		return m.clash(base, mine, theirs)
	}
	orEmpty := func(p place) place {
		if p.node == nil {
			return place{&Node{kind: base.node.kind, name: base.node.name}, base.path}
		}
		return p
	}
	trial := merger{}
	if rest := trial.mergeChildren(base, orEmpty(mine), orEmpty(theirs)); len(trial.clashes) == 0 {
		if rest.Len() == 0 {
			return nil
		}
		return rest
	}
	return m.clash(base, mine, theirs)
}

// withAttrs merges the attributes into a node that has theirs.
func (m *merger) withAttrs(merged *Node, base, mine, theirs place) *Node {
	var names []string
	for _, attr := range slices.Concat(base.node.Attrs(), mine.node.attrs) {
		names = append(names, attr.Name)
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		own := theirs.attr(name)
		switch value := m.merge(base.attr(name), mine.attr(name), own); value {
		case own.node:
		case nil:
			merged = merged.WithoutAttr(name)
		default:
			merged = merged.WithAttr(name, value.text)
		}
	}
	return merged
}

func (m *merger) mergeChildren(base, mine, theirs place) *Node {
	if theirs.node.kind == Object {
		return m.mergeMembers(base, mine, theirs)
	}
	names, mineRuns := runsOf(mine.node)
	baseNames, baseRuns := runsOf(base.node.orAbsent())
	_, theirRuns := runsOf(theirs.node)
	for _, name := range baseNames {
		if _, kept := mineRuns[name]; !kept {
			names = append(names, name)
		}
	}
	var splice Splice
	next := 0
	mineIsRelated, theirsIsRelated := areRelated(base.node, mine.node), areRelated(base.node, theirs.node)
	for _, name := range names {
		nodes := m.mergeRun(repeats{base, baseRuns[name], Base, false},
			repeats{mine, mineRuns[name], Mine, mineIsRelated}, repeats{theirs, theirRuns[name], Theirs, theirsIsRelated})
		next = spliceRun(&splice, theirRuns[name], nodes, next)
	}
	return theirs.node.Spliced(splice)
}

func (p place) member(name string) place {
	if at := p.node.IndexOf(name); at >= 0 {
		return p.child(at)
	}
	return place{}
}

func (m *merger) mergeMembers(base, mine, theirs place) *Node {
	members := slices.Clone(mine.node.Members())
	for _, member := range base.node.Members() {
		if mine.node.Member(member.name) == nil {
			members = append(members, member)
		}
	}
	var splice Splice
	next, gone := 0, map[string]bool{}
	for _, member := range members {
		own, at := theirs.member(member.name), theirs.node.IndexOf(member.name)
		switch value := m.merge(base.member(member.name), mine.member(member.name), own); {
		case value == own.node:
		case value == nil:
			gone[member.name] = true
		case own.node == nil:
			splice.Insert(next, value.Named(member.name))
		default:
			splice.Replace(at, value)
		}
		next = max(next, at+1)
	}
	splice.RemoveNamed(theirs.node, gone)
	return theirs.node.Spliced(splice)
}

// spliceRun replaces the repeats of a name where they stand, and gives the position after the last.
// A name that is new starts at next.
func spliceRun(splice *Splice, old run, repeats []newcomer, next int) int {
	for i, at := range old.positions {
		switch {
		case i >= len(repeats):
			splice.Replace(at, nil)
			continue
		case repeats[i].node != old.nodes[i]:
			splice.replace(at, repeats[i])
		}
		next = at + 1
	}
	for _, repeat := range repeats[min(len(repeats), len(old.positions)):] {
		splice.insert(next, repeat)
	}
	return next
}
