package schema

import (
	"slices"
	"strconv"

	"kartotek/internal/record"
)

// How a group's nodes are paired with its fields.

func (s *Slot) attributes() []*Slot {
	var slots []*Slot
	for _, field := range s.Field.Attrs {
		if field.Fixed != nil {
			continue
		}
		slot := &Slot{Field: field, base: field, Parent: s, role: asAttribute, key: "@" + field.Name}
		if value, _ := s.Node.Attr(field.Name); value != "" {
			slot.Node = record.NewString(value)
		}
		slots = append(slots, slot)
	}
	return slots
}

func (s *Slot) members() []*Slot {
	fields, nodes := s.Field.members(), s.Node.Children()
	if slots := s.membersInOrder(fields, nodes); slots != nil {
		return slots
	}
	byName := make(map[string][]int, len(nodes))
	for at, node := range nodes {
		byName[node.Name()] = append(byName[node.Name()], at)
	}
	slots := make([]*Slot, 0, len(fields))
	claimed := make([]bool, len(nodes))
	for rank, field := range fields {
		slot := s.member(field, rank, s.claim(field, byName[field.Name], claimed))
		if field.Element {
			slot.key += "#" + strconv.Itoa(rank)
		}
		slots = append(slots, slot)
	}
	for at, node := range nodes {
		if claimed[at] {
			continue
		}
		field := s.otherField(node.Name())
		if field == nil {
			field = &Field{Name: node.Name(), Label: node.Name(), Undefined: true, Element: s.Field.Element}
		}
		slot := s.member(field, len(fields), []int{at})
		if s.Field.Element {
			index, _ := slices.BinarySearch(byName[node.Name()], at)
			slot.key += "?" + strconv.Itoa(index)
		} else {
			slot = s.member(field, len(fields), s.claim(field, byName[node.Name()], claimed))
		}
		slots = append(slots, slot)
	}
	return slots
}

// membersInOrder is members for a JSON object that has only defined members, in their fields' order, as most have. Otherwise it gives nil.
func (s *Slot) membersInOrder(fields []*Field, nodes []*record.Node) []*Slot {
	matched := 0
	for _, field := range fields {
		if field.Element {
			return nil
		}
		if matched < len(nodes) && nodes[matched].Name() == field.Name {
			matched++
		}
	}
	if matched < len(nodes) {
		return nil
	}
	// One allocation for them all, since a group may have thousands.
	block, slots, at := make([]Slot, len(fields)), make([]*Slot, len(fields)), 0
	for rank, field := range fields {
		slots[rank] = &block[rank]
		if at < len(nodes) && nodes[at].Name() == field.Name {
			slots[rank].becomeMember(s, field, rank, []int{at})
			at++
		} else {
			slots[rank].becomeMember(s, field, rank, nil)
		}
	}
	return slots
}

func (s *Slot) otherField(name string) *Field {
	if s.Field.Other == nil {
		return nil
	}
	return s.Field.Other(name)
}

// claim picks a field's own nodes out of their namesakes, and marks them as taken.
func (s *Slot) claim(field *Field, namesakes []int, claimed []bool) []int {
	var own []int
	for _, at := range namesakes {
		switch {
		case !field.Element:
			own, claimed[at] = []int{at}, true
		case !claimed[at] && field.claims(s.Node.Children()[at]) && (field.Kind == List || len(own) == 0):
			own, claimed[at] = append(own, at), true
		}
	}
	return own
}

func (s *Slot) member(field *Field, rank int, own []int) *Slot {
	slot := &Slot{}
	slot.becomeMember(s, field, rank, own)
	return slot
}

func (s *Slot) becomeMember(parent *Slot, field *Field, rank int, own []int) {
	s.Field, s.base, s.Parent, s.key, s.rank = field, field, parent, field.Name, rank
	if field.Element && field.Kind == List {
		s.role, s.run = asRun, slices.Clone(own) // a copy, so that other callers' own stays off the heap
		return
	}
	if len(own) > 0 {
		s.at, s.Node = own[0], parent.Node.Children()[own[0]]
	}
	s.Field = field.fit(s.Node)
}
