package schema

import (
	"slices"

	"kartotek/internal/record"
)

// Variant is one of the forms that a field can take, such as a branch of a oneOf.
type Variant struct {
	Label string
	// Hint, set on a node, makes the field's Refine give this variant.
	Hint string
}

// Variants lists the forms that the slot can take, if there is more than one.
func (s *Slot) Variants() []Variant {
	if s.base == nil || s.base.Variants == nil || len(s.base.Variants()) < 2 {
		return nil
	}
	return s.base.Variants()
}

// VariantChoice is a made-up slot whose value is the label of the slot's
// variant. Setting it switches variant. It is nil if there is no choice.
func (s *Slot) VariantChoice() *Slot {
	variants := s.Variants()
	if variants == nil {
		return nil
	}
	field := &Field{Name: "kind", Label: "Kind", Kind: Choice, Help: "Which form this takes. Switching keeps what fits."}
	choice := &Slot{Field: field, Parent: s, role: asVariant, key: "\x01kind"}
	for _, variant := range variants {
		field.Choices = append(field.Choices, Option{Value: record.NewString(variant.Label), Label: variant.Label})
		if variant.Hint == s.Field.Variant {
			choice.Node = record.NewString(variant.Label)
		}
	}
	return choice
}

// IsVariantChoice reports whether the slot is one that VariantChoice made up.
func (s *Slot) IsVariantChoice() bool { return s.role == asVariant }

func (s *Slot) switchVariant(label string) *record.Node {
	variants := s.Variants()
	at := slices.IndexFunc(variants, func(variant Variant) bool { return variant.Label == label })
	if at < 0 {
		return s.Root().Node
	}
	hint := variants[at].Hint
	target := s.base.fit(record.NewString("").Provisional().WithHint(hint))
	value := s.carriedInto(target)
	if value == nil {
		value = target.blank()
	}
	return s.replace(value.InPlaceOf(s.nodeOrBlank()).WithHint(hint))
}

// carriedInto is what another field can keep of the slot's value, or nil.
func (s *Slot) carriedInto(target *Field) *record.Node {
	switch {
	case s.Node.IsBlank():
		return nil
	case target.Kind == Group && s.Node.Kind() == record.Object:
		return s.membersCarriedInto(target)
	case target.Kind == List:
		sources := []*Slot{s}
		if s.Field.Kind == List {
			sources = s.Children()
		}
		var items []*record.Node
		for _, source := range sources {
			if item := source.carriedInto(target.item(len(items)).fit(source.Node)); item != nil {
				items = append(items, item)
			}
		}
		return record.NewArray(items...).Provisional()
	case s.Field.Kind == List && s.Len() > 0:
		return s.Repeat(0).carriedInto(target)
	case target.Kind == Raw || target.Kind == Any:
		return s.Node
	case target.Kind == Group || s.Node.IsContainer():
		return nil
	}
	value, err := target.Parse(s.EditText())
	if _, listed := target.option(value); err != nil || target.Kind == Choice && !listed {
		return nil
	}
	if record.Equal(value, s.Node) {
		return s.Node
	}
	return value
}

// membersCarriedInto keeps members that the new variant has, and those that neither knows.
func (s *Slot) membersCarriedInto(target *Field) *record.Node {
	old := map[string]*Slot{}
	for _, member := range s.members() {
		old[member.Field.Name] = member
	}
	return s.Node.Provisional().MapChildren(func(_ int, node *record.Node) *record.Node {
		source := old[node.Name()]
		at := slices.IndexFunc(target.members(), func(field *Field) bool { return field.Name == node.Name() })
		switch {
		case at < 0 && source.Field.Undefined:
			return node
		case at < 0:
			return nil
		}
		field := target.members()[at].fit(node)
		if len(field.Choices) == 1 && field.Kind == Choice {
			return field.Choices[0].Value // what tells the variants apart
		}
		if field.Default != nil && field.Fits != nil && !field.Fits(node.Text()) {
			return field.Default // as does a pattern, in some schemas
		}
		return source.carriedInto(field)
	})
}
