package record

import (
	"slices"
	"sort"
)

const unpaired = -1

// maxComparisons bounds the search for edited repeats, which is quadratic.
const maxComparisons = 40_000

// alignment says which old repeat each new repeat is.
type alignment struct {
	old, new []*Node
	origin   []int  // for each new repeat, its position in old
	taken    []bool // for each old repeat
	// oldIDs and newIDs are nil unless the one run is known to have been edited into the other.
	oldIDs, newIDs []childID
	// isAdded is set for a new repeat that is known to be none of the old ones.
	isAdded []bool
	inArray bool
}

func newAlignment(old, new run) alignment {
	return alignment{
		old: old.nodes, new: new.nodes, oldIDs: old.ids, newIDs: new.ids, inArray: new.inArray,
		origin: slices.Repeat([]int{unpaired}, len(new.nodes)), taken: make([]bool, len(old.nodes)), isAdded: make([]bool, len(new.nodes)),
	}
}

// align pairs the repeats that edits have kept track of, then those that are alike, and guesses at the rest.
func align(old, new run) alignment {
	a := newAlignment(old, new)
	a.pairKnown()
	a.pairAlike()
	a.guess()
	return a
}

func (a alignment) pair(oldAt, newAt int) { a.origin[newAt], a.taken[oldAt] = oldAt, true }

func (a alignment) pairKnown() {
	if a.oldIDs == nil || a.newIDs == nil {
		return
	}
	start := 0
	for ; start < min(len(a.old), len(a.new)) && a.oldIDs[start] == a.newIDs[start] && a.oldIDs[start] != unknownChild; start++ {
		a.pair(start, start)
	}
	places := make(map[childID]int, len(a.old)-start)
	for i := start; i < len(a.old); i++ {
		places[a.oldIDs[i]] = i
	}
	_, hasUnknown := places[unknownChild]
	for j := start; j < len(a.new); j++ {
		switch i, isKept := places[a.newIDs[j]]; {
		case a.newIDs[j] == unknownChild:
		case isKept && !a.taken[i]:
			a.pair(i, j)
		default:
			// An element that does not repeat is the same field when it is emptied and filled again.
			a.isAdded[j] = !hasUnknown && (a.inArray || a.new[j].repeatID != "")
		}
	}
}

// pairAlike also takes a repeat that was removed and put back just as it was for the same.
func (a alignment) pairAlike() {
	a.pairEnds()
	a.pairBy(Equal, func(n *Node) string { return n.repeatID })
	// Only a Group's children can be alike without being equal.
	if !a.inArray {
		a.pairBy(alike, func(*Node) string { return "" })
	}
}

func (a alignment) pairEnds() {
	pairs := func(i, j int) bool {
		if !a.taken[i] && a.origin[j] == unpaired && Equal(a.old[i], a.new[j]) {
			a.pair(i, j)
		}
		return a.origin[j] == i
	}
	start := 0
	for start < min(len(a.old), len(a.new)) && pairs(start, start) {
		start++
	}
	for i, j := len(a.old)-1, len(a.new)-1; i >= start && j >= start && pairs(i, j); {
		i, j = i-1, j-1
	}
}

func (a alignment) loose() (old, new []int) {
	for i, taken := range a.taken {
		if !taken {
			old = append(old, i)
		}
	}
	for j, origin := range a.origin {
		if origin == unpaired {
			new = append(new, j)
		}
	}
	return old, new
}

func (a alignment) looseAmong(old, new []int) (looseOld, looseNew []int) {
	return slices.DeleteFunc(slices.Clone(old), func(i int) bool { return a.taken[i] }),
		slices.DeleteFunc(slices.Clone(new), func(j int) bool { return a.origin[j] != unpaired })
}

// open is loose without the repeats that are known to be new.
func (a alignment) open() (old, new []int) {
	old, new = a.loose()
	return old, slices.DeleteFunc(new, func(j int) bool { return a.isAdded[j] })
}

// pairBy compares only the repeats that have the same fingerprint and tag.
func (a alignment) pairBy(areOne func(a, b *Node) bool, tagOf func(*Node) string) {
	old, new := a.loose()
	if len(old) == 0 || len(new) == 0 {
		return
	}
	if len(old) == 1 && len(new) == 1 {
		if areOne(a.old[old[0]], a.new[new[0]]) {
			a.pair(old[0], new[0])
		}
		return
	}
	type likeness struct {
		fingerprint uint64
		tag         string
	}
	waiting := map[likeness][]int{}
	for _, i := range old {
		key := likeness{fingerprint(a.old[i]), tagOf(a.old[i])}
		waiting[key] = append(waiting[key], i)
	}
	for _, j := range new {
		key := likeness{fingerprint(a.new[j]), tagOf(a.new[j])}
		queue := waiting[key]
		if at := slices.IndexFunc(queue, func(i int) bool { return areOne(a.old[i], a.new[j]) }); at >= 0 {
			a.pair(queue[at], j)
			copy(queue[1:], queue[:at])
			waiting[key] = queue[1:]
		}
	}
}

// guess pairs repeats that are similar, and then those that stand in the same place.
func (a alignment) guess() {
	a.pairSimilar(a.open())
	a.pairInPlace()
}

func (a alignment) pairSimilar(old, new []int) {
	if len(old)*len(new) > maxComparisons {
		return
	}
	type candidate struct{ old, new, score int }
	var candidates []candidate
	for _, j := range new {
		for _, i := range old {
			if score := similarity(a.old[i], a.new[j]); score > 0 {
				candidates = append(candidates, candidate{i, j, score})
			}
		}
	}
	slices.SortStableFunc(candidates, func(x, y candidate) int { return y.score - x.score })
	for _, c := range candidates {
		if !a.taken[c.old] && a.origin[c.new] == unpaired {
			a.pair(c.old, c.new)
		}
	}
}

func similarity(old, new *Node) int {
	score := 0
	if old.repeatID != "" && old.repeatID == new.repeatID {
		score += 2
	}
	if len(old.attrs) > 0 && slices.Equal(old.attrs, new.attrs) {
		score += 3
	}
	if old.kind != Array {
		for _, child := range new.children {
			if Equal(old.Member(child.name), child) {
				score++
			}
		}
	}
	return score
}

// pairInPlace takes a new repeat for an edit of the old one that follows the same neighbour.
func (a alignment) pairInPlace() {
	next := 0
	for j := range a.new {
		if a.origin[j] == unpaired && !a.isAdded[j] && next < len(a.old) && !a.taken[next] && sameAttrNames(a.old[next], a.new[j]) {
			a.pair(next, j)
		}
		if a.origin[j] != unpaired {
			next = a.origin[j] + 1
		}
	}
}

func sameAttrNames(a, b *Node) bool {
	return slices.EqualFunc(a.attrs, b.attrs, func(x, y Attr) bool { return x.Name == y.Name })
}

// moved marks the fewest new repeats whose moving explains the new order: those
// outside a longest increasing run of origins.
func (a alignment) moved() []bool {
	var tails []int
	previous := make([]int, len(a.new))
	moved := make([]bool, len(a.new))
	for j, origin := range a.origin {
		if origin == unpaired {
			continue
		}
		moved[j], previous[j] = true, unpaired
		at := sort.Search(len(tails), func(k int) bool { return a.origin[tails[k]] > origin })
		if at > 0 {
			previous[j] = tails[at-1]
		}
		if at == len(tails) {
			tails = append(tails, j)
		}
		tails[at] = j
	}
	if len(tails) > 0 {
		for j := tails[len(tails)-1]; j != unpaired; j = previous[j] {
			moved[j] = false
		}
	}
	return moved
}
