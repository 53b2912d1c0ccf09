package schema

import "kartotek/internal/record"

// Paste puts a copy of another slot's value, from any record, in this one. A list
// gains repeats at a position; anything else is replaced. Generated values, secrets
// and what has no place here are left out. It reports false if nothing fits.
func (s *Slot) Paste(source *Slot, position int) (*record.Node, bool) {
	if s.Locked() != "" {
		return nil, false
	}
	if s.Field.Kind != List {
		value := s.copyOf(source)
		if value == nil {
			return nil, false
		}
		return s.Set(value), true
	}
	sources := []*Slot{source}
	if source.Field.Kind == List {
		sources = source.Children()
	}
	var values []*record.Node
	for _, item := range sources {
		next := s.Repeat(s.Len() + len(values))
		if s.Field.MaxItems > 0 && next.Position >= s.Field.MaxItems {
			break
		}
		if value := next.copyOf(item); value != nil {
			values = append(values, next.placed(value))
		}
	}
	if len(values) == 0 {
		return s.Root().Node, false
	}
	return s.insertRepeats(position, values...), true
}

// copyOf is another slot's value as this slot can hold it, or nil.
func (s *Slot) copyOf(source *Slot) *record.Node {
	field := s.Field
	switch {
	case source.Node.IsBlank() || source.Field.Masked || source.Field.Kind == List:
		return nil
	case source.Field.IsLeaf() && (field.IsLeaf() || source.Node.IsContainer() && source.Field.Kind == Raw):
		if (field.Kind == Link) != (source.Field.Kind == Link) && field.Kind != Text {
			return nil
		}
		value, err := s.Parse(source.EditText())
		if err != nil {
			return nil
		}
		return withAttrsOf(value, source.Node, field)
	case source.Field.IsLeaf() || field.Element != source.Field.Element:
		return nil
	}
	copied := &Slot{Field: s.base.fit(source.Node), Node: record.Prune(source.Node)}
	if copied.Field.Kind != Group {
		return nil
	}
	value := copied.rewrite(func(slot *Slot, node *record.Node) *record.Node {
		if slot.Parent != nil && (slot.Field.Undefined || slot.Field.IsGenerated() || slot.Field.Secret) {
			return nil
		}
		return node
	})
	if value.Len() == 0 {
		return nil
	}
	for _, attr := range value.Attrs() {
		value = value.WithoutAttr(attr.Name)
	}
	return withAttrsOf(value.Provisional(), source.Node, field)
}

// withAttrsOf brings along the chosen attributes that a field allows.
func withAttrsOf(value, source *record.Node, field *Field) *record.Node {
	for _, attr := range field.Attrs {
		if chosen, has := source.Attr(attr.Name); has && attr.allows(chosen) {
			value = value.WithAttr(attr.Name, chosen)
		}
	}
	return value
}
