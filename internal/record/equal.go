package record

import (
	"hash/maphash"
	"maps"
	"slices"
)

// Equal reports whether two trees hold the same values. White space, escapes and
// the order of an Object's members do not count; a number's spelling does.
func Equal(a, b *Node) bool {
	if a == b {
		return true
	}
	if a.Kind() != b.Kind() || a.text != b.text || a.repeatID != b.repeatID || !slices.Equal(a.attrs, b.attrs) {
		return false
	}
	if a.kind != Object {
		return slices.EqualFunc(a.children, b.children, func(x, y *Node) bool {
			return (a.kind == Array || x.name == y.name) && Equal(x, y)
		})
	}
	if slices.EqualFunc(a.children, b.children, func(x, y *Node) bool { return x.name == y.name }) {
		for i, member := range a.children {
			if !Equal(member, b.children[i]) && a.IndexOf(member.name) == i {
				return false
			}
		}
		return true
	}
	inA, inB := a.memberIndex(), b.memberIndex()
	if len(inA) != len(inB) {
		return false
	}
	for name, i := range inA {
		if j, found := inB[name]; !found || !Equal(a.children[i], b.children[j]) {
			return false
		}
	}
	return true
}

var hashSeed = maphash.MakeSeed()

// alike overlooks what servers change freely: repeat ids, and the order of differently named children.
func alike(a, b *Node) bool {
	switch {
	case a == b:
		return true
	case a.Kind() != b.Kind() || a.text != b.text || !slices.Equal(a.attrs, b.attrs):
		return false
	case a.kind == Object:
		return Equal(a, b)
	case a.kind == Array, slices.EqualFunc(a.children, b.children, func(x, y *Node) bool { return x.name == y.name }):
		return slices.EqualFunc(a.children, b.children, alike)
	}
	_, inA := runsOf(a)
	_, inB := runsOf(b)
	return maps.EqualFunc(inA, inB, func(x, y run) bool { return slices.EqualFunc(x.nodes, y.nodes, alike) })
}

// fingerprint is the same for trees that are alike.
func fingerprint(n *Node) uint64 {
	sum := maphash.String(hashSeed, n.text) + uint64(n.kind)
	for _, attr := range n.attrs {
		sum += maphash.Comparable(hashSeed, attr)
	}
	children := n.children
	if n.kind == Object {
		children = n.Members()
	}
	for _, child := range children {
		if n.kind == Array {
			sum = maphash.Comparable(hashSeed, [2]uint64{sum, fingerprint(child)})
		} else {
			sum += maphash.Comparable(hashSeed, [2]uint64{maphash.String(hashSeed, child.name), fingerprint(child)})
		}
	}
	return sum
}
