package importexport

import (
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/record"
	"kartotek/schema"
)

// A cell is only text. It cannot tell "" from null or from no value, nor "12" from 12 where both are allowed.
// So a row has such values once more, as one JSON object by their paths. Only a new record is made from it.

// exactOf gives "" for a record that its cells say all about.
func exactOf(root *schema.Slot, hasCells bool) string {
	var values []*record.Node
	for _, child := range root.Children() {
		if !root.Field.Element {
			values = appendExact(values, child)
		}
	}
	// A row with no filled cell would be taken for an empty one.
	if len(values) == 0 && hasCells {
		return ""
	}
	return record.NewObject(values...).Compact()
}

func appendExact(values []*record.Node, slot *schema.Slot) []*record.Node {
	if slot.Node == nil || slot.Field.IsConfidential() || isImplied(slot) {
		return values
	}
	if isLostInCells(slot) {
		return append(values, slot.Node.Bare().Named(slot.Path().Pointer()))
	}
	before := len(values)
	for _, child := range slot.Children() {
		values = appendExact(values, child)
	}
	switch {
	case slot.Field.Kind == schema.List && len(values) > before && arePlain(slot.Children()):
		return append(values[:before], slot.Node.Bare().Named(slot.Path().Pointer())) // one cell holds them all
	case slot.Field.Kind == schema.Group && len(values) == before && !hasCell(slot):
		return append(values, record.NewObject().Named(slot.Path().Pointer()))
	}
	return values
}

func hasCell(group *schema.Slot) bool {
	return slices.ContainsFunc(group.Children(), func(member *schema.Slot) bool { return member.Node != nil && !isImplied(member) })
}

// isLostInCells reports whether a value, read back from its cells, might be another or none.
func isLostInCells(slot *schema.Slot) bool {
	switch {
	case slot.Field.Undefined, slot.Node.Kind() == record.Null, slot.Parent.Field.Inferred, slot.Field.Inferred && slot.Node.IsContainer():
		return true
	case slot.Field.Kind == schema.List:
		// A list of one looks like its value.
		return slot.Len() == 0 || slot.Len() == 1 && arePlain(slot.Children()) && slices.ContainsFunc(slot.Forms(), (*schema.Field).IsLeaf)
	case slot.Field.Kind == schema.Group:
		return false
	}
	written := textOf(slot)
	if isBlank(written) || strings.Contains(written, "\r") || sheet.Suspicious(written) != "" {
		return true
	}
	if slot.Field.Kind != schema.Link && strings.TrimSpace(written) != written && slot.Field.Fits != nil {
		return true
	}
	isList := func(form *schema.Field) bool { return form.Kind == schema.List }
	return !slot.ReadsBack(written) || slices.ContainsFunc(slot.Forms(), isList)
}

// withExact puts the values of an exact cell into a new record.
func withExact(recordType *schema.Type, content *record.Node, cell string) (*record.Node, error) {
	if isBlank(cell) {
		return content, nil
	}
	values, err := record.Parse(cell)
	if err != nil || values.Kind() != record.Object {
		return nil, fmt.Errorf("its %s is not as the export wrote it; empty that cell", exactColumn)
	}
	for _, value := range values.Members() {
		if content, err = recordType.Put(content, record.ParsePath(value.Name()), value.Bare()); err != nil {
			return nil, fmt.Errorf("its %s does not fit the type; empty that cell: %w", exactColumn, err)
		}
	}
	return content, nil
}
