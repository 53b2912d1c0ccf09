package schema

import (
	"slices"

	"kartotek/internal/record"
)

// What lets a form keep pace with typing in a record of thousands of fields: neither costs more for a larger record.

// After is In for a version in which only one value has been typed or emptied.
func (s *Slot) After(root *Slot) *Slot {
	if s.Parent == nil {
		return root
	}
	switch parent := s.Parent.After(root); {
	case s.role == asRepeat && !s.Field.Element:
		return parent.Repeat(min(s.Position, parent.Len()))
	case s.role == asMember && !parent.Field.Element && parent.Field == s.Parent.Field:
		members := parent.Node.Children()
		for _, at := range []int{s.at, s.at + 1, s.at - 1} {
			if s.Node != nil && at >= 0 && at < len(members) && members[at] == s.Node {
				return parent.member(s.base, s.rank, []int{at})
			}
		}
		if at := parent.Node.IndexOf(s.key); at >= 0 {
			return parent.member(s.base, s.rank, []int{at})
		}
		return parent.member(s.base, s.rank, nil)
	}
	return s.In(root)
}

// fewMembers is the size of the largest group whose values are all kept for CheckAlone, since conditions may turn on them.
const fewMembers = 64

// CheckAlone lists the problems of one value, in a record that is cut down to the way there.
// What depends on other repeats or groups shows only in a Check of the whole.
func (t *Type) CheckAlone(s *Slot) (problems []Problem) {
	switch {
	case s.Node.Kind() == record.Unfinished:
		problems = []Problem{unreadable(s, nil)}
	case s.IsEmpty() && s.IsNeeded():
		problems = []Problem{{Message: RequiredMessage}}
	case !s.IsEmpty() && t.Rules != nil && s.role != asAttribute:
		root, path := s.alone()
		problems = slices.DeleteFunc(t.Rules.Validate(root), func(p Problem) bool { return !slices.Equal(p.Path, path) })
	}
	for i := range problems {
		problems[i].Path, problems[i].Label = s.Path(), s.Label()
	}
	return problems
}

func (s *Slot) alone() (root *Slot, path record.Path) {
	node, field := s.Node, s.base
	for at := s; at.Parent != nil; at = at.holder() {
		holder, inner := at.holder(), field
		keepsValues, position := holder.Node.Len() <= fewMembers && holder.Field.Kind != List, 0
		kept := holder.Node.WithChild(at.at, node).MapChildren(func(i int, child *record.Node) *record.Node {
			if i != at.at && i >= holder.Field.Tuple && (!keepsValues || child.IsContainer() || child.IsBlank()) {
				return nil
			}
			if i < at.at {
				position++
			}
			return child
		})
		node, field, path = kept, holder.base, kept.StepTo(position).Join(path...)
		if len(holder.Field.members()) > fewMembers && !holder.Field.Element {
			narrow := *holder.Field
			narrow.Refine, narrow.Members, field = nil, func() []*Field { return []*Field{inner} }, &narrow
		}
	}
	return &Slot{Field: field.fit(node), base: field, Node: node}, path
}

// IsRefined reports whether the slot's field may become another when its value changes.
func (s *Slot) IsRefined() bool { return s.base != nil && s.base.Refine != nil }
