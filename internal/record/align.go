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
}

// align pairs repeats that are equal, then those that are alike, then those
// that stand in the same place.
func align(old, new []*Node) alignment {
	a := alignment{old, new, slices.Repeat([]int{unpaired}, len(new)), make([]bool, len(old))}
	a.pairEnds()
	a.pairEqual()
	a.pairSimilar()
	a.pairInPlace()
	return a
}

func (a alignment) pair(oldAt, newAt int) { a.origin[newAt], a.taken[oldAt] = oldAt, true }

func (a alignment) pairEnds() {
	start := 0
	for ; start < min(len(a.old), len(a.new)) && Equal(a.old[start], a.new[start]); start++ {
		a.pair(start, start)
	}
	for i, j := len(a.old)-1, len(a.new)-1; i >= start && j >= start && Equal(a.old[i], a.new[j]); i, j = i-1, j-1 {
		a.pair(i, j)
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

func (a alignment) pairEqual() {
	old, new := a.loose()
	// A lone pair has been compared already if it stands at an end.
	if len(old) == 0 || len(new) == 0 || len(a.old) == 1 && len(a.new) == 1 {
		return
	}
	type likeness struct {
		fingerprint uint64
		repeatID    string
	}
	waiting := map[likeness][]int{}
	for _, i := range old {
		key := likeness{fingerprint(a.old[i]), a.old[i].repeatID}
		waiting[key] = append(waiting[key], i)
	}
	for _, j := range new {
		key := likeness{fingerprint(a.new[j]), a.new[j].repeatID}
		queue := waiting[key]
		if at := slices.IndexFunc(queue, func(i int) bool { return Equal(a.old[i], a.new[j]) }); at >= 0 {
			a.pair(queue[at], j)
			copy(queue[1:], queue[:at])
			waiting[key] = queue[1:]
		}
	}
}

func (a alignment) pairSimilar() {
	old, new := a.loose()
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
		if a.origin[j] == unpaired && next < len(a.old) && !a.taken[next] && sameAttrNames(a.old[next], a.new[j]) {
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
