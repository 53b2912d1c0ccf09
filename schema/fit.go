package schema

import (
	"strings"

	"kartotek/internal/record"
)

// fit returns the field as it applies to a value. Real records break their
// definitions, and such a value must stay visible and editable.
func (f *Field) fit(value *record.Node) *Field {
	if f.Refine != nil {
		refined := f.Refine(value)
		if refined.Rare != f.Rare {
			rare := *refined
			rare.Rare, refined = f.Rare, &rare
		}
		f = refined
	}
	switch {
	case f.Kind == Any:
		return f.inferred(value)
	case f.Kind == Raw || f.holds(value):
		return f
	}
	if f.Element && value.Kind() == record.Unfinished {
		typed := *f // a group whose text does not parse yet
		typed.Kind, typed.Multiline, typed.Attrs = Text, true, nil
		return &typed
	}
	if f.Element {
		misfit := *f
		misfit.Members, misfit.Link, misfit.Choices, misfit.Decode = nil, nil, nil, nil
		return misfit.inferred(value)
	}
	return f.AsRaw()
}

func (f *Field) holds(value *record.Node) bool {
	switch value.Kind() {
	case record.Absent, record.Null:
		return true
	case record.Object:
		return f.Kind == Group
	case record.Array:
		return f.Kind == List
	case record.Group:
		return f.Kind == Group || f.Kind == Link || f.Kind == Choice && len(f.Choices) > 0 && f.Choices[0].Value.IsContainer()
	}
	return f.IsLeaf() || value.IsBlank()
}

// AsRaw returns the field as one to be edited as JSON.
func (f *Field) AsRaw() *Field {
	raw := *f
	raw.Kind, raw.Multiline, raw.Choices, raw.Link, raw.Refine = Raw, true, nil, nil, nil
	return &raw
}

func (f *Field) inferred(value *record.Node) *Field {
	field := *f
	field.Refine, field.Inferred = nil, true
	switch kind := value.Kind(); {
	case kind == record.Group:
		field.Kind, field.Element = Group, true
	case kind == record.Object && value.Len() > 0:
		field.Kind, field.IsMap = Group, !f.Undefined
		field.Other = func(name string) *Field { return &Field{Name: name, Label: name, Undefined: f.Undefined} }
	case kind == record.Array:
		field.Kind = List
	case kind == record.String && !value.IsBlank():
		field.Kind, field.Multiline = Text, strings.Contains(value.Text(), "\n")
	case kind == record.Number:
		field.Kind = Number
	case kind == record.Bool:
		field.Kind = Boolean
	}
	return &field
}
