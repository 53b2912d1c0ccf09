package schema

import (
	"slices"
	"sort"
	"strings"

	"kartotek/internal/record"
)

// Matching is Locate for a path that is to fit many records. A list without an index stands
// for all its repeats, and what this record does not have gives no slot rather than an error.
func (s *Slot) Matching(path record.Path) []*Slot { return s.matching(path, nil) }

// MatchingBeside is Matching that keeps, in each list that another slot is in, to that slot's repeat.
func (s *Slot) MatchingBeside(path record.Path, other *Slot) []*Slot {
	own := map[string]*Slot{}
	for ; other != nil; other = other.Parent {
		if other.IsRepeat() {
			own[other.Parent.Key()] = other
		}
	}
	return s.matching(path, own)
}

// matching takes the repeats to keep to, by the keys of their lists.
func (s *Slot) matching(path record.Path, own map[string]*Slot) []*Slot {
	if s.Field.Kind == List && len(own) > 0 {
		if repeat := own[s.Key()]; repeat != nil {
			if len(path) > 0 && path[0] == record.Every {
				path = path[1:]
			}
			if repeat.Position >= s.Len() {
				return nil
			}
			return s.sameRepeat(repeat.Position).matching(path, own)
		}
	}
	if len(path) == 0 {
		return []*Slot{s}
	}
	var matching []*Slot
	next, used := s.stepToAll(path)
	for _, child := range s.keepingTo(own, next) {
		matching = append(matching, child.matching(path[used:], own)...)
	}
	return matching
}

// keepingTo drops, from some of a group's elements in their order, the other repeats of a run that has one to keep to.
func (s *Slot) keepingTo(own map[string]*Slot, elements []*Slot) []*Slot {
	if len(own) == 0 || len(elements) == 0 || !s.Field.Element {
		return elements
	}
	var kept []*Slot
	for len(elements) > 0 {
		first := elements[0]
		if !first.IsRepeat() || own[first.Parent.Key()] == nil {
			kept, elements = append(kept, first), elements[1:]
			continue
		}
		// Repeats that follow each other without a gap are passed at one stroke.
		length := sort.Search(len(elements), func(i int) bool {
			return elements[i].Parent != first.Parent || elements[i].Position != first.Position+i || elements[i].at != first.at+i
		})
		if at := own[first.Parent.Key()].Position - first.Position; at >= 0 && at < length {
			kept = append(kept, elements[at])
		}
		elements = elements[length:]
	}
	return kept
}

func (s *Slot) stepToAll(path record.Path) (next []*Slot, used int) {
	s = s.Toward(path[0])
	switch {
	case s.Field.Kind == List && !isRepeatSegment(path[0]):
		return s.Children(), 0
	case s.Field.Kind != List && s.Field.Element && !strings.HasPrefix(path[0], "@") && (len(path) == 1 || !isRepeatSegment(path[1])):
		present, definition := s.selectElements(record.ParseSelector(path[0]))
		isRun := definition != nil && definition.role == asRun
		if isRun && len(path) == 1 && definition.Len() == len(present) {
			return []*Slot{definition}, 1
		}
		if len(present) > 0 || isRun {
			return present, 1
		}
	}
	next, used, _ = s.step(path)
	return slices.DeleteFunc(next, func(child *Slot) bool { return child.contradicts(path[0]) || child.isOutOfPlace() }), used
}

func isRepeatSegment(segment string) bool {
	_, isIndex := record.ParseIndex(segment)
	return isIndex || segment == record.Every
}

// contradicts reports whether an element that does not repeat has other attributes than a path asks for.
func (s *Slot) contradicts(segment string) bool {
	return s.Field.Element && s.role == asMember && s.Node != nil && !record.ParseSelector(segment).Matches(s.Node)
}

// Values lists the filled fields at or below the slot that are edited as one value. Attributes count only when named.
func (s *Slot) Values() []*Slot {
	var values []*Slot
	for below := range s.Walk() {
		if below.Field.IsLeaf() && !below.Node.IsBlank() && below.Node.Kind() != record.Null && (below == s || !below.IsAttribute()) {
			values = append(values, below)
		}
	}
	return values
}

// Defines says why no record of the type can have a path, with as many repeats as it takes; or gives nil.
func (t *Type) Defines(path record.Path) error {
	slot := t.Bind(nil)
	for len(path) > 0 {
		slot = slot.Toward(path[0])
		if slot.hasForms() && slot.Field.memberNamed(path[0]) == nil {
			slot = slot.listHaving(path[0])
		}
		if slot.Field.Kind == List {
			slot = slot.Repeat(0)
			if isRepeatSegment(path[0]) {
				path = path[1:]
			}
			continue
		}
		next, _, found := slot.step(path[:1])
		if !found {
			return &PathError{Path: slot.Path().Join(path...), Hint: slot.hint(path)}
		}
		slot, path = next[0], path[1:]
		if slot.Field.Element && slot.Field.Kind != List && len(path) > 0 && isRepeatSegment(path[0]) {
			path = path[1:]
		}
	}
	return nil
}

// listHaving is the slot as a list whose repeats have a segment, if it can be one.
func (s *Slot) listHaving(segment string) *Slot {
	list := s.As(List)
	if list.Field.Kind == List && list.Repeat(0).Toward(segment).Field.memberNamed(segment) != nil {
		return list
	}
	return s
}

// maxPadding bounds the repeats that Reach adds to one list.
const maxPadding = 1000

// Reach adds blank repeats until a path can be located. They are not saved unless they get filled in.
func (t *Type) Reach(content *record.Node, path record.Path) *record.Node {
	root := t.Bind(content)
	for at, segment := range path {
		index, isIndex := record.ParseIndex(segment)
		if !isIndex || index > maxPadding {
			continue
		}
		if _, found := root.Find(path[:at+1]); found {
			continue
		}
		for position := range index {
			slots, _ := root.Find(path[:at].Join(record.Index(position)))
			if len(slots) != 1 || !slots[0].IsRepeat() {
				return root.Node
			}
			if slots[0].Node == nil {
				root = t.Bind(slots[0].Set(slots[0].nodeOrBlank()))
			}
		}
	}
	return root.Node
}

// Order is the slot's place in the form, to be compared with slices.Compare.
func (s *Slot) Order() []int {
	if s.Parent == nil {
		return nil
	}
	return append(s.Parent.Order(), s.rank+s.Position)
}

// In finds the slot again in a later version of its record, whose repeats are where they were.
func (s *Slot) In(root *Slot) *Slot {
	found := s.placeIn(root)
	if s.isRecast && s.Field.Kind == List && found.isLone() {
		return found.AsList()
	}
	if s.isRecast && found.canBe(s.Field) {
		return found.as(s.Field)
	}
	return found
}

func (s *Slot) placeIn(root *Slot) *Slot {
	if s.Parent == nil {
		return root
	}
	parent := s.Parent.In(root)
	if s.role == asRepeat {
		return parent.withPreset(s.preset).sameRepeat(s.Position)
	}
	if child := parent.child(s.key); child != nil {
		return child.withPreset(s.preset)
	}
	return parent.member(s.base, s.rank, nil)
}
