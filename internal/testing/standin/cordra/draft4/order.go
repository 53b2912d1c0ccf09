package draft4

import (
	"slices"

	"kartotek/internal/record"
)

// Reorder puts members in the order of the schema's properties, unknown ones
// last. It returns the same node if nothing moves.
func (s *Schema) Reorder(value *record.Node) *record.Node { return s.reorder(value, s.root) }

func (s *Schema) reorder(value, schema *record.Node) *record.Node {
	if schema.Kind() != record.Object || !value.IsContainer() {
		return value
	}
	schema, err := s.resolve(schema)
	if err != nil {
		return value
	}
	if value.Kind() == record.Array {
		return value.MapChildren(func(_ int, item *record.Node) *record.Node { return s.reorder(item, schema.Member("items")) })
	}
	properties := schema.Member("properties")
	value = value.MapChildren(func(_ int, member *record.Node) *record.Node {
		return s.reorder(member, properties.Member(member.Name()))
	})
	rank := func(member *record.Node) int {
		if i := properties.IndexOf(member.Name()); i >= 0 {
			return i
		}
		return properties.Len()
	}
	byRank := func(a, b *record.Node) int { return rank(a) - rank(b) }
	if slices.IsSortedFunc(value.Children(), byRank) {
		return value
	}
	return record.NewObject(slices.SortedStableFunc(slices.Values(value.Children()), byRank)...)
}
