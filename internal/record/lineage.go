package record

import (
	"math/rand/v2"
	"slices"
)

// lineage says which child of an edited Array or Group is which of those that it had when it was read.
// Edits keep it up, so that Diff and Merge need not guess. It is no part of Equal, and is never sent.
type lineage struct {
	// original is the container before its first edit. A snapshot keeps only its digest.
	original *Node
	digest   Digest
	// ids has one for each child. It is nil while they all are where they were.
	ids []childID
}

// childID is a child's position in the original, or a random negative number for one that was added. Snapshots hold it.
type childID int64

const (
	// unknownChild may be one of the original's children, or a new one.
	unknownChild childID = -1
	// sameChild is for a Splice: the id of the child that is replaced.
	sameChild childID = -2
)

// newChildID is random because two versions may each add a child to the same original.
func newChildID() childID { return sameChild - 1 - childID(rand.Int64N(1<<62)) }

func (n *Node) hasRepeats() bool { return n.kind == Array || n.kind == Group }

func (n *Node) childID(i int) childID {
	if n.lineage == nil || n.lineage.ids == nil {
		return childID(i)
	}
	return n.lineage.ids[i]
}

// childIDs gives a slice that the caller may change.
func (n *Node) childIDs() []childID {
	ids := make([]childID, len(n.children), len(n.children)+1)
	for i := range ids {
		ids[i] = n.childID(i)
	}
	return ids
}

// descendant is the lineage of an edited copy of n whose children have some ids.
func (n *Node) descendant(ids []childID) *lineage {
	if n.lineage == nil {
		return &lineage{original: n, ids: ids}
	}
	return &lineage{n.lineage.original, n.lineage.digest, ids}
}

// idInPlaceOf is the id of a child that takes the place of child i. One that was given whole may be another thing.
func (n *Node) idInPlaceOf(i int, child *Node) childID {
	if child.givenWhole && n.childID(i) >= 0 {
		return unknownChild
	}
	return n.childID(i)
}

// adopted drops the mark that InPlaceOf sets, which only the edit that puts the node in its place is to see.
func (n *Node) adopted() *Node {
	if !n.givenWhole {
		return n
	}
	copied := n.clone()
	copied.givenWhole = false
	return copied
}

// Original is the version of a container that its repeats are traced to, if that is in memory; else nil.
func (n *Node) Original() *Node {
	if n == nil || n.lineage == nil {
		return nil
	}
	return n.lineage.original
}

// WithOriginal traces the repeats to a copy of Original that has the same children in other words, such as without their secrets.
func (n *Node) WithOriginal(original *Node) *Node {
	copied := n.clone()
	copied.lineage = &lineage{original: original, ids: n.lineage.ids}
	return copied
}

// root gives the original if it is in memory, and else its digest.
func (n *Node) root() (*Node, Digest) {
	if n.lineage == nil {
		return n, 0
	}
	return n.lineage.original, n.lineage.digest
}

func (n *Node) rootDigest() Digest {
	original, digest := n.root()
	if original != nil {
		return DigestOf(original)
	}
	return digest
}

// areRelated reports whether two containers come from one original, so that their children's ids can be compared.
func areRelated(a, b *Node) bool {
	if a == nil || b == nil || a.lineage == nil && b.lineage == nil {
		return false
	}
	x, _ := a.root()
	y, _ := b.root()
	if x != nil && y != nil {
		return Equal(x, y)
	}
	return a.rootDigest() == b.rootDigest()
}

// Untraced forgets which repeat was which. It is for edits that went by position, where the repeats may have shifted.
func Untraced(n *Node) *Node {
	if n.Len() == 0 || n.source != "" {
		return n
	}
	copied := n.clone()
	copied.lineage, copied.children = nil, slices.Clone(n.children)
	for i, child := range n.children {
		copied.children[i] = Untraced(child)
	}
	return copied
}

// TracedLike gives a repository's reply what the tree that was sent knows of its repeats, as far as they came back the same.
func TracedLike(reply, sent *Node) *Node {
	if reply.Len() == 0 || sent.Kind() != reply.kind || sent.source != "" {
		return reply
	}
	traced := reply.edited().holding(slices.Clone(reply.children))
	if reply.kind == Object {
		for i, member := range reply.children {
			traced.children[i] = TracedLike(member, sent.Member(member.name))
		}
		return traced
	}
	ids := slices.Repeat([]childID{unknownChild}, reply.Len())
	_, sentRuns := runsOf(sent)
	_, replyRuns := runsOf(reply)
	for name, r := range replyRuns {
		aligned := newAlignment(sentRuns[name], r)
		aligned.pairAlike()
		// What has no repeat id is there once, so it is the same even if the repository has changed it.
		if old, new := aligned.loose(); reply.kind == Group && len(old) == 1 && len(new) == 1 && r.nodes[new[0]].repeatID == "" {
			aligned.pair(old[0], new[0])
		}
		for j, i := range aligned.origin {
			if at := r.positions[j]; i != unpaired {
				ids[at], traced.children[at] = sent.childID(sentRuns[name].positions[i]), TracedLike(r.nodes[j], sentRuns[name].nodes[i])
			}
		}
	}
	traced.lineage = sent.descendant(ids)
	return traced
}
