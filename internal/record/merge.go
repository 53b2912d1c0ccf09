package record

import "slices"

// Side is one of the two versions that a merge joins.
type Side uint8

// The sides.
const (
	Mine Side = iota
	Theirs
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
	// IsReplaced says that what one side has in place of a repeat may be another thing, such as
	// another person. The other side's edits to it then clash, where they would be moved over. It may be nil.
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

// alike overlooks what servers change freely: repeat ids, and the order of differently named children.
func alike(a, b *Node) bool {
	if a == nil || b == nil {
		return a == b
	}
	return Equal(a, b) || len(Diff(a, b)) == 0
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
	merged, previous := theirs.node, ""
	for _, name := range names {
		nodes := m.mergeRun(repeats{base, baseRuns[name]}, repeats{mine, mineRuns[name]}, repeats{theirs, theirRuns[name]})
		if merged = withRun(merged, name, nodes, previous); len(nodes) > 0 {
			previous = name
		}
	}
	return merged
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
	merged, next := theirs.node, 0
	for _, member := range members {
		own := theirs.member(member.name)
		switch value := m.merge(base.member(member.name), mine.member(member.name), own); {
		case value == own.node:
		case value == nil:
			merged = merged.WithoutMember(member.name)
		case own.node == nil:
			merged = merged.Insert(min(next, merged.Len()), value.Named(member.name))
		default:
			merged = merged.WithMember(member.name, value)
		}
		next = max(next, merged.IndexOf(member.name)+1)
	}
	return merged
}

// withRun replaces the repeats of a name where they stand. New ones follow the children named previous.
func withRun(parent *Node, name string, repeats []*Node, previous string) *Node {
	_, runs := runsOf(parent)
	old, next := runs[name], 0
	if before := runs[previous].positions; len(before) > 0 {
		next = before[len(before)-1] + 1
	}
	for i, repeat := range repeats {
		if i < len(old.positions) {
			parent, next = parent.WithChild(old.positions[i], repeat), old.positions[i]+1
		} else {
			parent, next = parent.Insert(next, repeat), next+1
		}
	}
	for i := len(old.positions) - 1; i >= len(repeats); i-- {
		parent = parent.Without(old.positions[i])
	}
	return parent
}
