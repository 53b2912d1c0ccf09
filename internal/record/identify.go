package record

import (
	"slices"
	"strconv"
)

// identification is an alignment for a merge, which has to know what in it is only a guess.
type identification struct {
	alignment
	// doubt is, for each old repeat, 0 if what became of it is certain. Repeats that may have been taken for each other share a number.
	doubt []int
}

// namesakes are the repeats of one name that no edit has accounted for.
type namesakes struct{ old, new []int }

// identify pairs repeats as align does, but by their names before it guesses. A name of "" is none.
func identify(old, new run, oldName, newName func(int) string) identification {
	id := identification{newAlignment(old, new), make([]int, len(old.nodes))}
	id.pairKnown()
	if !id.pairUnchanged() {
		classes := id.byName(oldName, newName)
		id.pairAlike()
		for _, class := range classes {
			id.pairNamesakes(class)
		}
	}
	guessed, _ := id.loose()
	id.guess()
	for _, i := range guessed {
		if id.taken[i] && id.doubt[i] == 0 {
			id.doubt[i] = i + 1
		}
	}
	return id
}

// pairUnchanged takes repeats that all are as they were, and in the same order, for the same.
func (a alignment) pairUnchanged() bool {
	old, new := a.loose()
	if !slices.EqualFunc(old, new, func(i, j int) bool { return alike(a.old[i], a.new[j]) }) {
		return len(old) == 0 || len(new) == 0
	}
	for k := range old {
		a.pair(old[k], new[k])
	}
	return true
}

func (a alignment) byName(oldName, newName func(int) string) (classes []*namesakes) {
	named := map[string]*namesakes{}
	classOf := func(name string, n *Node) *namesakes {
		if name == "" {
			name = "\x00" + strconv.FormatUint(fingerprint(n), 36)
		}
		if named[name] == nil {
			named[name] = &namesakes{}
			classes = append(classes, named[name])
		}
		return named[name]
	}
	old, new := a.open()
	if len(new) == 0 {
		return nil
	}
	for _, i := range old {
		class := classOf(oldName(i), a.old[i])
		class.old = append(class.old, i)
	}
	for _, j := range new {
		class := classOf(newName(j), a.new[j])
		class.new = append(class.new, j)
	}
	return classes
}

// pairNamesakes pairs those of a name that have changed. That is certain only if there is no other way to do it.
func (id identification) pairNamesakes(class *namesakes) {
	old, new := id.looseAmong(class.old, class.new)
	isPlain := len(new) == 0 || len(old) == 1 && len(new) == 1
	if !isPlain || id.hasCopy(old, class.old) {
		for _, i := range class.old {
			id.doubt[i] = class.old[0] + 1
		}
	}
	id.pairSimilar(old, new)
	old, new = id.looseAmong(old, new)
	for k := range min(len(old), len(new)) {
		id.pair(old[k], new[k])
	}
}

// hasCopy reports whether one of some loose repeats is alike one that is paired, which might as well have been it.
func (a alignment) hasCopy(loose, all []int) bool {
	if len(loose) == 0 || len(loose) == len(all) {
		return false
	}
	paired := map[uint64]bool{}
	for _, i := range all {
		if a.taken[i] {
			paired[fingerprint(a.old[i])] = true
		}
	}
	return slices.ContainsFunc(loose, func(i int) bool { return paired[fingerprint(a.old[i])] })
}

// isChanged reports whether an old repeat was edited or removed, given where each is now.
func (a alignment) isChanged(i, now int) bool { return now == unpaired || !alike(a.old[i], a.new[now]) }

// yieldTo drops a guess at a repeat that the other side has removed, if that side has added the very same.
func (id identification) yieldTo(other identification) {
	var added map[uint64]bool
	for j, i := range id.origin {
		if i == unpaired || id.doubt[i] == 0 || other.taken[i] {
			continue
		}
		if added == nil {
			added = map[uint64]bool{}
			_, loose := other.loose()
			for _, k := range loose {
				added[fingerprint(other.new[k])] = true
			}
		}
		if added[fingerprint(id.new[j])] {
			id.origin[j], id.taken[i] = unpaired, false
		}
	}
}
