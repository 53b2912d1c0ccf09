package record

import "slices"

// Op is the kind of a Change.
type Op uint8

// The kinds of change.
const (
	Changed Op = iota
	Added
	Removed
	Moved
)

// Change is one difference between two trees.
type Change struct {
	Op Op
	// OldPath is the place in the old tree; NewPath in the new one. They differ
	// when repeats have shifted. One is unset for an addition or a removal.
	OldPath, NewPath Path
	Old, New         *Node
}

// Path is where the change is: in the new tree, unless it is a removal.
func (c Change) Path() Path {
	if c.Op == Removed {
		return c.OldPath
	}
	return c.NewPath
}

// Diff lists what differs between two trees, as deep down as it can be placed.
// The order of differently named siblings is no difference.
func Diff(old, new *Node) []Change {
	var d differ
	d.compare(place{old, nil}, place{new, nil})
	return d.changes
}

type place struct {
	node *Node
	path Path
}

func (p place) child(i int) place {
	return place{p.node.children[i], p.path.Join(p.node.StepTo(i)...)}
}

func (p place) attr(name string) place {
	value, found := p.node.Attr(name)
	if !found {
		return place{}
	}
	return place{NewString(value), p.path.Join("@" + name)}
}

type differ struct{ changes []Change }

func (d *differ) note(op Op, old, new place) {
	d.changes = append(d.changes, Change{op, old.path, new.path, old.node, new.node})
}

func (d *differ) compare(old, new place) {
	switch {
	case old.node == new.node:
		return
	case old.node == nil:
		d.note(Added, old, new)
		return
	case new.node == nil:
		d.note(Removed, old, new)
		return
	}
	d.compareAttrs(old, new)
	switch {
	case old.node.kind != new.node.kind || old.node.text != new.node.text:
		d.note(Changed, old, new)
	case old.node.kind == Object:
		d.compareMembers(old, new)
	case old.node.IsContainer():
		d.compareRuns(old, new)
	}
}

func (d *differ) compareAttrs(old, new place) {
	for _, attr := range new.node.attrs {
		d.compare(old.attr(attr.Name), new.attr(attr.Name))
	}
	for _, attr := range old.node.attrs {
		if _, kept := new.node.Attr(attr.Name); !kept {
			d.note(Removed, old.attr(attr.Name), place{})
		}
	}
}

func (d *differ) compareMembers(old, new place) {
	if slices.EqualFunc(old.node.children, new.node.children, func(x, y *Node) bool { return x == y || x.name == y.name }) {
		for i, member := range new.node.children {
			if old.node.children[i] != member && new.node.IndexOf(member.name) == i {
				d.compare(old.child(i), new.child(i))
			}
		}
		return
	}
	inOld, inNew := old.node.memberIndex(), new.node.memberIndex()
	for j, member := range new.node.children {
		i, existed := inOld[member.name]
		switch {
		case inNew[member.name] != j:
		case !existed:
			d.note(Added, place{}, new.child(j))
		case old.node.children[i] != member:
			d.compare(old.child(i), new.child(j))
		}
	}
	for i, member := range old.node.children {
		if _, kept := inNew[member.name]; !kept && inOld[member.name] == i {
			d.note(Removed, old.child(i), place{})
		}
	}
}

// run is the children that are repeats of each other: all of an Array's, or a Group's namesakes.
type run struct {
	nodes     []*Node
	positions []int
	inArray   bool
	// ids are set if they can be compared with those of the run that this is aligned with.
	ids []childID
}

// traced is the run with its ids in the lineage of its parent.
func (r run) traced(parent *Node) run {
	r.ids = make([]childID, len(r.nodes))
	for k, at := range r.positions {
		r.ids[k] = parent.childID(at)
	}
	return r
}

func runsOf(n *Node) (names []string, runs map[string]run) {
	runs = map[string]run{}
	for i, child := range n.children {
		name := child.name
		if n.kind == Array {
			name = ""
		}
		r, seen := runs[name]
		if !seen {
			names = append(names, name)
		}
		runs[name] = run{nodes: append(r.nodes, child), positions: append(r.positions, i), inArray: n.kind == Array}
	}
	return names, runs
}

func (d *differ) compareRuns(old, new place) {
	oldNames, oldRuns := runsOf(old.node)
	names, newRuns := runsOf(new.node)
	for _, name := range oldNames {
		if _, kept := newRuns[name]; !kept {
			names = append(names, name)
		}
	}
	isRelated := areRelated(old.node, new.node)
	for _, name := range names {
		oldRun, newRun := oldRuns[name], newRuns[name]
		// Edits that cancel out, such as a swap of equal repeats, are no difference.
		if isRelated && !slices.EqualFunc(oldRun.nodes, newRun.nodes, Equal) {
			oldRun, newRun = oldRun.traced(old.node), newRun.traced(new.node)
		}
		d.compareRun(old, new, oldRun, newRun)
	}
}

func (d *differ) compareRun(old, new place, oldRun, newRun run) {
	aligned := align(oldRun, newRun)
	for i, taken := range aligned.taken {
		if !taken {
			d.note(Removed, old.child(oldRun.positions[i]), place{})
		}
	}
	moved := aligned.moved()
	for j, i := range aligned.origin {
		if i == unpaired {
			d.note(Added, place{}, new.child(newRun.positions[j]))
			continue
		}
		if !moved[j] && oldRun.nodes[i] == newRun.nodes[j] {
			continue
		}
		from, to := old.child(oldRun.positions[i]), new.child(newRun.positions[j])
		if moved[j] {
			d.note(Moved, from, to)
		}
		d.compare(from, to)
	}
}
