package cordra

import (
	"slices"
	"strings"

	"kartotek/internal/record"
)

// step is one write by pointer. A value of nil removes.
type step struct {
	path  record.Path
	value *record.Node
}

// applyTo gives nil if the content has no place for it.
func (s step) applyTo(content *record.Node) *record.Node {
	if s.value == nil {
		return Without(content, s.path)
	}
	return With(content, s.path, s.value)
}

func (s step) shiftsItems(content *record.Node) bool {
	return s.value == nil && content.At(s.path[:len(s.path)-1]).Kind() == record.Array
}

// stepsBetween lists the smallest writes that make one value into another. A list is replaced
// whole, unless goesInto, which may be nil, says otherwise and Cordra can do that.
func stepsBetween(old, new *record.Node, path record.Path, goesInto func(list record.Path) bool) (steps []step) {
	switch {
	case record.Equal(old, new):
		return nil
	case old.Kind() == record.Object && new.Kind() == record.Object:
		for _, member := range new.Members() {
			steps = append(steps, stepsBetween(old.Member(member.Name()), member, path.Join(member.Name()), goesInto)...)
		}
		for _, member := range old.Members() {
			if new.Member(member.Name()) == nil {
				steps = append(steps, step{path: path.Join(member.Name())})
			}
		}
		return steps
	case old.Kind() == record.Array && new.Kind() == record.Array && goesInto != nil && goesInto(path):
		if steps, can := stepsInList(old, new, path, goesInto); can {
			return steps
		}
	}
	return []step{{path, new}}
}

// stepsInList can edit items and remove them. Cordra cannot add or move one.
func stepsInList(old, new *record.Node, path record.Path, goesInto func(record.Path) bool) (steps []step, can bool) {
	isRemoved := map[int]bool{}
	for _, change := range record.Diff(old, new) {
		if len(change.Path()) > 1 || change.Op == record.Changed {
			continue
		}
		if change.Op != record.Removed {
			return nil, false
		}
		at, _ := record.ParseIndex(change.OldPath[0])
		isRemoved[at] = true
	}
	var removals []step
	for at, item := range old.Children() {
		if isRemoved[at] {
			removals = append(removals, step{path: path.Join(record.Index(at))})
		} else {
			steps = append(steps, stepsBetween(item, new.Children()[at-len(removals)], path.Join(record.Index(at)), goesInto)...)
		}
	}
	// The last goes first, so that the others keep their numbers.
	slices.Reverse(removals)
	return append(steps, removals...), true
}

// joined is the one step that does the work of several: that of the group which they are all in.
func joined(steps []step, content *record.Node) step {
	if len(steps) == 1 {
		return steps[0]
	}
	shared := steps[0].path
	for _, s := range steps[1:] {
		for !s.path.HasPrefix(shared) {
			shared = shared[:len(shared)-1]
		}
	}
	return step{shared, content.At(shared)}
}

// respells reports whether a write by pointer would give a number another spelling. Java
// writes the record's own with its exponent, and those of the value without their last zeros.
func respells(content, value *record.Node) bool {
	return holdsNumber(content, func(spelling string) bool {
		digits := strings.TrimPrefix(spelling, "-")
		return strings.ContainsAny(digits, "eE") || strings.HasPrefix(digits, "0.000000") || digits != spelling && strings.Trim(digits, "0.") == ""
	}) || holdsNumber(value, func(spelling string) bool {
		return strings.Contains(spelling, ".") && strings.HasSuffix(spelling, "0")
	})
}

func holdsNumber(node *record.Node, test func(spelling string) bool) bool {
	if node.Kind() == record.Number {
		return test(node.Text())
	}
	return slices.ContainsFunc(node.Children(), func(child *record.Node) bool { return holdsNumber(child, test) })
}
