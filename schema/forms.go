package schema

import (
	"slices"

	"kartotek/internal/record"
)

// A form shows one variant of a field at a time, but a path may lead into any of them.
// The value that is then stored decides which variant the field has.

// maxForms bounds the fields that one place can have, which alternatives inside alternatives multiply.
const maxForms = 500

func (f *Field) forms() []*Field {
	if f.Forms == nil {
		return []*Field{f}
	}
	return f.Forms()
}

// Forms lists the fields that the slot has in any variant of itself or of a group above it.
// It is nil if there are no such variants. The caller must not change the slice.
func (s *Slot) Forms() []*Field {
	if !s.hasForms() {
		return nil
	}
	if s.forms == nil {
		s.forms = s.listForms()
	}
	return s.forms
}

func (s *Slot) hasForms() bool {
	return s != nil && s.base != nil && (s.base.Forms != nil || s.Parent.hasForms())
}

func (s *Slot) listForms() []*Field {
	bases := []*Field{s.base}
	if s.Parent != nil {
		for _, above := range s.Parent.Forms() {
			if base := s.fieldIn(above); base != nil && !slices.Contains(bases, base) {
				bases = append(bases, base)
			}
		}
	}
	var forms []*Field
	for _, base := range bases {
		if len(forms) < maxForms {
			forms = append(forms, base.forms()...)
		}
	}
	return forms
}

// fieldIn is the slot's field in another form of its parent, or nil.
func (s *Slot) fieldIn(above *Field) *Field {
	switch {
	case s.role == asRepeat && above.Kind == List:
		return above.item(s.Position)
	case s.role == asMember:
		return above.memberNamed(s.key)
	}
	return nil
}

// memberNamed gives a JSON group's declared member, or else one that it allows, or nil.
func (f *Field) memberNamed(name string) *Field {
	if declared := f.declared(name); declared != nil || f.Kind != Group || f.Other == nil {
		return declared
	}
	return f.Other(name)
}

func (f *Field) declared(name string) *Field {
	if f.Kind == Group {
		for _, member := range f.members() {
			if member.Name == name {
				return member
			}
		}
	}
	return nil
}

// as is the slot in another of its forms. The caller has seen to it that no value is lost by that.
func (s *Slot) as(form *Field) *Slot {
	copied := *s
	copied.Field, copied.isRecast, copied.lookup = form, true, nil
	if !form.holds(s.Node) {
		copied.Node = form.blank().InPlaceOf(s.Node)
	}
	return &copied
}

// canBe reports whether the slot's value can stay in a form.
func (s *Slot) canBe(form *Field) bool { return s.Node.IsBlank() || form.holds(s.Node) }

// suits reports whether a group's members, as they stand, all belong to a form.
func (s *Slot) suits(form *Field) bool {
	if s.Node.Kind() != record.Object {
		return true
	}
	return !slices.ContainsFunc(s.Node.Children(), func(node *record.Node) bool {
		member := form.declared(node.Name())
		if member == nil {
			return !node.IsBlank() && s.Field.declared(node.Name()) != nil
		}
		_, isListed := member.option(node)
		return member.Kind == Choice && !isListed && !node.IsBlank()
	})
}

// Toward is the slot in a form that has a segment of a path: the one that it has, if that does.
func (s *Slot) Toward(segment string) *Slot {
	if !s.hasForms() {
		return s
	}
	has := func(form *Field) bool {
		return form.Kind == List && isRepeatSegment(segment) || form.declared(segment) != nil
	}
	if has(s.Field) || s.Node.Member(segment) != nil {
		return s
	}
	if found := s.recast(has); found != s || s.Field.memberNamed(segment) != nil {
		return found
	}
	return s.recast(func(form *Field) bool { return form.memberNamed(segment) != nil })
}

// As is the slot in a form of some kind, if it can have one; and else the slot as it is.
func (s *Slot) As(kind Kind) *Slot {
	if s.Field.Kind == kind {
		return s
	}
	return s.recast(func(form *Field) bool { return form.Kind == kind })
}

// isLone reports whether the slot has one value where it could also have a list of such.
func (s *Slot) isLone() bool { return s.loneIn() != nil }

func (s *Slot) loneIn() *Field {
	if s.Field.Kind == List || s.Node.IsBlank() {
		return nil
	}
	for _, form := range s.Forms() {
		if form.Kind == List && slices.ContainsFunc(form.item(0).forms(), func(item *Field) bool { return item.holds(s.Node) }) {
			return form
		}
	}
	return nil
}

// AsList is As(List), which also takes a lone value for the first repeat.
func (s *Slot) AsList() *Slot {
	form := s.loneIn()
	if form == nil {
		return s.As(List)
	}
	list := *s
	list.Field, list.Node, list.isRecast, list.lookup = form, record.NewArray(s.Node.Named("")).InPlaceOf(s.Node), true, nil
	return &list
}

// recast takes the first form that is wanted, and rather one that suits the slot's value.
func (s *Slot) recast(isWanted func(*Field) bool) *Slot {
	var fallback *Field
	for _, form := range s.Forms() {
		switch {
		case !isWanted(form) || !s.canBe(form):
		case s.suits(form):
			return s.as(form)
		case fallback == nil:
			fallback = form
		}
	}
	if fallback == nil {
		return s
	}
	return s.as(fallback)
}

// isOutOfPlace reports whether a member was reached through a form that its group's other members rule out.
func (s *Slot) isOutOfPlace() bool {
	group := s.Parent
	if group == nil || !group.isRecast {
		return false
	}
	return !(&Slot{Field: group.base.fit(group.Node), Node: group.Node}).suits(group.Field)
}

// Taking is the slot in a form that takes some typed text: the one that it has, if that does.
func (s *Slot) Taking(typed string) *Slot {
	if !s.hasForms() {
		return s
	}
	forms := append([]*Field{s.Field}, s.Forms()...)
	// JSON for a group or a list is meant as that, though a text would take it too.
	at := slices.IndexFunc(forms, func(form *Field) bool { return !form.IsLeaf() && form.Takes(typed) })
	if isFilled := s.Node.IsContainer() && !s.Node.IsBlank(); at < 0 && !isFilled {
		at = slices.IndexFunc(forms, func(form *Field) bool { return form.Takes(typed) })
	}
	if at <= 0 {
		return s
	}
	copied := *s
	copied.Field, copied.lookup = forms[at], nil
	return &copied
}

// Takes reports whether typed text is a value of the field's kind, vocabulary, pattern and format.
func (f *Field) Takes(typed string) bool {
	value, err := f.Parse(typed)
	switch {
	case err != nil:
		return false
	case f.Kind == Choice:
		_, isListed := f.option(value)
		return isListed
	case f.Fits != nil && value.Kind() == record.String:
		return f.Fits(value.Text())
	}
	return f.IsLeaf() || value.IsContainer() && f.holds(value)
}

// ReadsBack reports whether typed text gives the slot's value when the slot is empty, whichever variant it then has.
func (s *Slot) ReadsBack(typed string) bool {
	forms := s.Forms()
	if forms == nil {
		forms = []*Field{s.base}
	}
	isRead := false
	for _, form := range forms {
		if len(forms) > 1 && !form.Takes(typed) {
			continue
		}
		value, err := form.Parse(typed)
		if err != nil || !form.IsLeaf() || !record.Equal(value, s.Node) {
			return false
		}
		isRead = true
	}
	return isRead
}

// TellsKind reports whether the slot has a fixed value in one variant, and can have another in the next.
func (s *Slot) TellsKind() bool {
	forms := s.Forms()
	at := slices.IndexFunc(forms, func(form *Field) bool { return form.only() != nil })
	return at >= 0 && slices.ContainsFunc(forms, func(form *Field) bool { return !record.Equal(form.only(), forms[at].only()) })
}

// only is the one value that a field can have, or nil.
func (f *Field) only() *record.Node {
	if f.Fixed == nil && f.Kind == Choice && len(f.Choices) == 1 {
		return f.Choices[0].Value
	}
	return f.Fixed
}

// Undecided lists the empty slots that tell variants apart, where the other values leave more than one open.
// An editor shows the variant that it assumes; without one, that must not be assumed.
func (t *Type) Undecided(content *record.Node) (open []*Slot) {
	for slot := range t.Bind(content).Walk() {
		if slot.Node != nil || slot.Parent == nil || !slot.Field.Required || slot.Field.only() == nil || slot.Parent.Node.IsBlank() {
			continue
		}
		isRival := func(form *Field) bool {
			member := form.declared(slot.key)
			return member != nil && !record.Equal(member.only(), slot.Field.only()) && slot.Parent.suits(form)
		}
		if slot.Parent.base.Forms != nil && slices.ContainsFunc(slot.Parent.base.Forms(), isRival) {
			open = append(open, slot)
		}
	}
	return open
}
