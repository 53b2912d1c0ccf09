package record

import (
	"hash/maphash"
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

// fingerprint is the same for trees that are Equal.
func fingerprint(n *Node) uint64 {
	sum := maphash.String(hashSeed, n.text) + uint64(n.kind)
	if n.kind == Object {
		for _, member := range n.Members() {
			sum += maphash.Comparable(hashSeed, [2]uint64{maphash.String(hashSeed, member.name), fingerprint(member)})
		}
		return sum
	}
	for _, child := range n.children {
		sum = maphash.Comparable(hashSeed, [2]uint64{sum, fingerprint(child)})
	}
	return sum
}
