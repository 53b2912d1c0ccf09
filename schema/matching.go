package schema

import (
	"slices"
	"strings"

	"kartotek/internal/record"
)

// Matching is Locate for a path that is to fit many records. A list without an index stands
// for all its repeats, and what this record does not have gives no slot rather than an error.
func (s *Slot) Matching(path record.Path) []*Slot {
	if len(path) == 0 {
		return []*Slot{s}
	}
	var matching []*Slot
	next, used := s.stepToAll(path)
	for _, child := range next {
		matching = append(matching, child.Matching(path[used:])...)
	}
	return matching
}

func (s *Slot) stepToAll(path record.Path) (next []*Slot, used int) {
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
	return slices.DeleteFunc(next, func(child *Slot) bool { return child.contradicts(path[0]) }), used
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
		if slot.Field.Kind == List {
			if slot = slot.Repeat(0); isRepeatSegment(path[0]) {
				path = path[1:]
			}
			continue
		}
		next, _, found := slot.step(path[:1])
		if !found {
			return &PathError{Path: slot.Path().Join(path...), Hint: slot.hint(path)}
		}
		if slot, path = next[0], path[1:]; slot.Field.Element && slot.Field.Kind != List && len(path) > 0 && isRepeatSegment(path[0]) {
			path = path[1:]
		}
	}
	return nil
}

// maxPadding bounds the repeats that Reach adds to one list.
const maxPadding = 1000

// Reach adds blank repeats until a path can be located. They are not saved unless they get filled in.
func (t *Type) Reach(content *record.Node, path record.Path) *record.Node {
	for at, segment := range path {
		index, isIndex := record.ParseIndex(segment)
		if _, err := t.Bind(content).Locate(path[:at+1]); !isIndex || err == nil || index > maxPadding {
			continue
		}
		for position := range index {
			slots, err := t.Bind(content).Locate(path[:at].Join(record.Index(position)))
			if err != nil || len(slots) != 1 || !slots[0].IsRepeat() {
				return content
			}
			if slots[0].Node == nil {
				content = slots[0].Set(slots[0].nodeOrBlank())
			}
		}
	}
	return content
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
	if s.Parent == nil {
		return root
	}
	parent := s.Parent.In(root)
	if s.role == asRepeat {
		parent.preset = s.preset
		return parent.Repeat(s.Position)
	}
	for _, child := range parent.Children() {
		if child.key == s.key {
			child.preset = s.preset
			return child
		}
	}
	return parent.member(s.base, s.rank, nil)
}
