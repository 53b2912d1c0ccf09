package schema

import (
	"cmp"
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
	case s.role == asVariant:
		return cmp.Or(parent.VariantChoice(), s)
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
		kept, position := holder.cutDown(at.at, node)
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

// cutDown is the slot's node with a child in place of the one at a position, and with few others; and where that child then is.
func (s *Slot) cutDown(at int, child *record.Node) (kept *record.Node, position int) {
	keepsValues := s.Node.Len() <= fewMembers && s.Field.Kind != List
	switch {
	case s.Node.Kind() == record.Array && s.Field.Tuple == 0:
		return record.NewArray(child), 0
	case s.Node.Kind() == record.Object && !keepsValues:
		return record.NewObject(child.Named(s.Node.Children()[at].Name())), 0
	}
	kept = s.Node.WithChild(at, child).MapChildren(func(i int, other *record.Node) *record.Node {
		if i != at && i >= s.Field.Tuple && (!keepsValues || other.IsContainer() || other.IsBlank()) {
			return nil
		}
		if i < at {
			position++
		}
		return other
	})
	return kept, position
}
