package record

import (
	"slices"
	"strconv"
)

// repeats is one version's run, with the place of each.
type repeats struct {
	parent place
	run
	version Side
	// isRelated is set when the parent's lineage can be compared with the base's.
	isRelated bool
}

func (r repeats) at(i int) place {
	if i == unpaired {
		return place{}
	}
	return r.parent.child(r.positions[i])
}

// repeat is one repeat as the three versions have it.
type repeat struct {
	base, mine, theirs int
	merged             *Node
	// isInDoubt is set when one side has changed it, or one that it may be, and what became of it on the other is a guess.
	isInDoubt bool
}

func (m *merger) mergeRun(base, mine, theirs repeats) []newcomer {
	if slices.EqualFunc(mine.nodes, theirs.nodes, alike) {
		unchanged := make([]newcomer, len(theirs.nodes))
		for at, node := range theirs.nodes {
			unchanged[at].node = node
		}
		return unchanged
	}
	original := make([]*repeat, len(base.nodes))
	for i := range original {
		original[i] = &repeat{base: i, mine: unpaired, theirs: unpaired}
	}
	inMine, inTheirs := m.identify(base, mine), m.identify(base, theirs)
	inMine.yieldTo(inTheirs)
	inTheirs.yieldTo(inMine)
	theirOrder := follow(original, inTheirs.alignment, func(r *repeat, at int) { r.theirs = at })
	myOrder := follow(original, inMine.alignment, func(r *repeat, at int) { r.mine = at })
	joinAdditions(myOrder, theirOrder, mine, theirs)
	markDoubts(original, inMine.doubt, func(r *repeat) bool { return inTheirs.isChanged(r.base, r.theirs) })
	markDoubts(original, inTheirs.doubt, func(r *repeat) bool { return inMine.isChanged(r.base, r.mine) })

	all := slices.Concat(original, slices.DeleteFunc(slices.Concat(theirOrder, myOrder), func(r *repeat) bool { return r.base != unpaired }))
	done := map[*repeat]bool{}
	for _, r := range all {
		if !done[r] {
			r.merged, done[r] = m.mergeRepeat(base.at(r.base), mine.at(r.mine), theirs.at(r.theirs), r.isInDoubt), true
		}
	}
	leading, following := theirOrder, myOrder
	myShared, theirShared := sharedOrder(myOrder), sharedOrder(theirOrder)
	isOrderSure := !movesAny(myShared, inTheirs.doubt) && !movesAny(theirShared, inMine.doubt)
	switch {
	case slices.Equal(myShared, theirShared), isOrderSure && slices.IsSorted(myShared):
	case isOrderSure && slices.IsSorted(theirShared), m.pick(Clash{base.at(0).spot(), mine.at(0).spot(), theirs.at(0).spot(), true}) == Mine:
		leading, following = myOrder, theirOrder
	}
	// The result is an edit of theirs, and may meet a later version in turn.
	return nodesOf(weave(leading, following), func(r *repeat) childID {
		switch {
		case r.theirs != unpaired && (r.merged == theirs.nodes[r.theirs] || r.base == unpaired || inMine.doubt[r.base]+inTheirs.doubt[r.base] == 0):
			return theirs.parent.node.childID(theirs.positions[r.theirs])
		case r.base == unpaired && inMine.isAdded[r.mine]:
			return newChildID()
		}
		return unknownChild
	})
}

func (m *merger) identify(base, side repeats) identification {
	old, new := base.run, side.run
	if side.isRelated {
		old, new = old.traced(base.parent.node), new.traced(side.parent.node)
	}
	if m.rules.Name == nil {
		return identification{align(old, new), make([]int, len(old.nodes))}
	}
	namesIn := func(r repeats) func(int) string {
		return func(i int) string { return m.rules.Name(r.version, r.at(i).path) }
	}
	return identify(old, new, namesIn(base), namesIn(side))
}

// markDoubts takes one side's doubts, and what the other side has changed.
func markDoubts(original []*repeat, doubt []int, isChanged func(*repeat) bool) {
	touched := map[int]bool{}
	for i, r := range original {
		if doubt[i] != 0 && isChanged(r) {
			touched[doubt[i]] = true
		}
	}
	for i, r := range original {
		r.isInDoubt = r.isInDoubt || touched[doubt[i]]
	}
}

// movesAny reports whether one side's order gives another place to a repeat that is in doubt on the other.
func movesAny(order, doubt []int) bool {
	for at, i := range slices.Sorted(slices.Values(order)) {
		if order[at] != i && doubt[i] != 0 {
			return true
		}
	}
	return false
}

// mergeRepeat differs from merge in that a repeat is removed or replaced whole, or not at all.
func (m *merger) mergeRepeat(base, mine, theirs place, isInDoubt bool) *Node {
	switch {
	case isInDoubt && !alike(mine.node, theirs.node):
		return m.clash(base, mine, theirs)
	case base.node == nil || alike(base.node, mine.node) || alike(base.node, theirs.node) || alike(mine.node, theirs.node):
		return m.merge(base, mine, theirs)
	}
	isReplaced := m.rules.IsReplaced
	if mine.node == nil || theirs.node == nil || isReplaced != nil && (isReplaced(Mine, base.path, mine.path) || isReplaced(Theirs, base.path, theirs.path)) {
		return m.clash(base, mine, theirs)
	}
	return m.merge(base, mine, theirs)
}

// follow lists one side's repeats, as the originals that they are or as additions.
func follow(original []*repeat, aligned alignment, note func(*repeat, int)) []*repeat {
	order := make([]*repeat, len(aligned.origin))
	for at, origin := range aligned.origin {
		order[at] = (&repeat{base: unpaired, mine: unpaired, theirs: unpaired})
		if origin != unpaired {
			order[at] = original[origin]
		}
		note(order[at], at)
	}
	return order
}

// joinAdditions takes as one what both sides added: the same value, or a child
// of a Group that has no repeat id and so cannot be there twice.
func joinAdditions(myOrder, theirOrder []*repeat, mine, theirs repeats) {
	joinBy(myOrder, theirOrder, mine, theirs, fingerprint, alike)
	if mine.parent.node.kind == Group {
		joinBy(myOrder, theirOrder, mine, theirs, func(n *Node) string { return n.repeatID + "\x00" + alikeKey("", n.attrs) }, func(a, b *Node) bool {
			return a.repeatID == "" && b.repeatID == ""
		})
	}
}

// joinBy compares only the additions that have the same key.
func joinBy[K comparable](myOrder, theirOrder []*repeat, mine, theirs repeats, keyOf func(*Node) K, areOne func(a, b *Node) bool) {
	waiting := map[K][]*repeat{}
	for _, r := range theirOrder {
		if r.base == unpaired && r.mine == unpaired {
			key := keyOf(theirs.nodes[r.theirs])
			waiting[key] = append(waiting[key], r)
		}
	}
	for at, added := range myOrder {
		if added.base != unpaired || added.theirs != unpaired {
			continue
		}
		key := keyOf(mine.nodes[at])
		queue := waiting[key]
		if twin := slices.IndexFunc(queue, func(r *repeat) bool { return areOne(mine.nodes[at], theirs.nodes[r.theirs]) }); twin >= 0 {
			myOrder[at], queue[twin].mine = queue[twin], at
			copy(queue[1:], queue[:twin])
			waiting[key] = queue[1:]
		}
	}
}

// sharedOrder gives the original places of the repeats that both sides kept.
func sharedOrder(order []*repeat) []int {
	var places []int
	for _, r := range order {
		if r.base != unpaired && r.mine != unpaired && r.theirs != unpaired {
			places = append(places, r.base)
		}
	}
	return places
}

// weave puts what only following has after the neighbour that it has there, and after leading's own additions.
func weave(leading, following []*repeat) (woven []*repeat) {
	places, isFollowed := make(map[*repeat]int, len(leading)), make([]bool, len(leading))
	for at, r := range leading {
		places[r] = at
	}
	for _, r := range following {
		if at, isShared := places[r]; isShared {
			isFollowed[at] = true
		}
	}
	before, next := map[int][]*repeat{}, 0
	for _, r := range following {
		if at, isShared := places[r]; isShared {
			next = at + 1
			continue
		}
		for r.base == unpaired && next < len(leading) && leading[next].base == unpaired && !isFollowed[next] {
			next++
		}
		before[next] = append(before[next], r)
	}
	for at, r := range leading {
		woven = append(append(woven, before[at]...), r)
	}
	return append(woven, before[len(leading)]...)
}

// nodesOf renumbers a repeat of mine whose id theirs has given to another.
func nodesOf(order []*repeat, idOf func(*repeat) childID) []newcomer {
	order = slices.DeleteFunc(order, func(r *repeat) bool { return r.merged == nil })
	uses := map[string]int{}
	for _, r := range order {
		uses[r.merged.repeatID]++
	}
	nodes, free := make([]newcomer, len(order)), 0
	for i, r := range order {
		nodes[i] = newcomer{r.merged, idOf(r)}
		if r.theirs == unpaired && r.merged.repeatID != "" && uses[r.merged.repeatID] > 1 {
			for uses[strconv.Itoa(free)] > 0 {
				free++
			}
			uses[r.merged.repeatID]--
			nodes[i].node, uses[strconv.Itoa(free)] = r.merged.WithRepeatID(strconv.Itoa(free)), 1
		}
	}
	return nodes
}
