package record

import "slices"

// Rebase returns a tree Equal to edited that is made of old's own nodes, and so
// has old's bytes, wherever the two agree. It is for text that came back from an editor.
func Rebase(old, edited *Node) *Node {
	switch {
	case Equal(old, edited):
		return old
	case edited == nil || old.Kind() == Group || edited.kind == Group:
		return edited
	case old == nil:
		return withoutLayout(edited)
	case old.kind != edited.kind || !old.IsContainer():
		return withoutLayout(edited).InPlaceOf(old)
	case old.kind == Array:
		return rebaseItems(old, edited)
	}
	rebased := old.MapChildren(func(_ int, member *Node) *Node {
		if kept := edited.Member(member.name); kept != nil {
			return Rebase(member, kept)
		}
		return nil
	})
	var splice Splice
	kept := 0
	for _, member := range edited.Members() {
		if old.Member(member.name) == nil {
			splice.Insert(kept, withoutLayout(member))
		} else {
			kept++
		}
	}
	return rebased.Spliced(splice)
}

func rebaseItems(old, edited *Node) *Node {
	rebased := old.edited()
	rebased.children = make([]*Node, edited.Len())
	// Text does not say which repeat a changed one was.
	rebased.lineage = old.descendant(slices.Repeat([]childID{unknownChild}, edited.Len()))
	_, oldRuns := runsOf(old)
	_, editedRuns := runsOf(edited)
	for at, origin := range align(oldRuns[""], editedRuns[""]).origin {
		if origin == unpaired {
			rebased.children[at] = withoutLayout(edited.children[at])
			continue
		}
		rebased.children[at] = Rebase(old.children[origin], edited.children[at]).adopted()
		if rebased.children[at] == old.children[origin] {
			rebased.lineage.ids[at] = old.childID(origin)
		}
	}
	return rebased
}

// withoutLayout lets a new value take on the layout of where it is put.
func withoutLayout(n *Node) *Node {
	bare := n.clone()
	bare.sourceKey = ""
	if n.IsContainer() {
		bare.holding(make([]*Node, len(n.children)))
		bare.source, bare.layout = "", nil
		for i, child := range n.children {
			bare.children[i] = withoutLayout(child)
		}
	}
	return bare
}
