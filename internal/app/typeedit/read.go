package typeedit

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Cordra's own keyword has two spellings.
const (
	cordraKeyword = "cordra"
	olderKeyword  = "net.cnri.repository"
)

// Read lists the fields that a schema has among its own properties. compiled is the type that it makes.
func Read(source *record.Node, compiled *schema.Type) Fields {
	fields := readGroup(source)
	// A field can be the title, the parent or the reference code by its name alone.
	parent, code := compiled.ParentField(), compiled.CodeField()
	for i, f := range fields {
		switch {
		case parent != nil && parent.Name == f.Name:
			fields[i].Role = schema.ParentRole
		case code != nil && code.Name == f.Name:
			fields[i].Role = schema.CodeRole
		}
	}
	for _, name := range []string{"title", "name", "label"} {
		at := slices.IndexFunc(fields, func(f Field) bool { return strings.EqualFold(f.Name, name) && f.Kind == Text })
		if at >= 0 && !fields.hasTitle() {
			fields[at].IsTitle, fields[at].Shown = true, true
		}
	}
	return fields
}

func (fields Fields) hasTitle() bool {
	return slices.ContainsFunc(fields, func(f Field) bool { return f.IsTitle || f.Members.hasTitle() })
}

func readGroup(group *record.Node) (fields Fields) {
	properties := slices.Clone(group.Member("properties").Members())
	slices.SortStableFunc(properties, func(a, b *record.Node) int { return cmp.Compare(orderOf(a), orderOf(b)) })
	for _, property := range properties {
		if property.Name() == "" {
			continue // no path leads to it
		}
		f := readField(property)
		f.Required = slices.Contains(group.Member("required").Texts(), f.Name) || property.Member("required").IsTrue()
		fields = append(fields, f)
	}
	return fields
}

func orderOf(property *record.Node) float64 {
	const usual = 1000 // in Cordra's web editor
	if order, err := strconv.ParseFloat(property.Member("propertyOrder").Text(), 64); err == nil {
		return order
	}
	return usual
}

func readField(property *record.Node) Field {
	value := valueOf(property)
	f := Field{
		Was: property.Name(), Name: property.Name(), Kind: kindOf(value), Repeatable: isList(property),
		Label: property.Member("title").Text(), Help: property.Member("description").Text(),
		Unique: property.Member("kartotek", "unique").IsTrue(),
	}
	for _, holder := range []*record.Node{property, value} {
		if preview := cordraIn(holder).Member("preview"); preview.Member("showInPreview").IsTrue() {
			f.Shown, f.IsTitle = true, f.IsTitle || preview.Member("isPrimary").IsTrue()
		}
	}
	switch {
	case f.Kind == Group:
		f.Members = readGroup(value)
	case f.Kind == Link:
		types := cordraIn(value).Member("type", "handleReference", "types")
		if f.Targets = types.Texts(); types.Kind() == record.String {
			f.Targets = []string{types.Text()}
		}
	case f.Kind.TakesValues():
		f.IsClosed = value.Member("enum").Len() > 0
		f.Values = listedIn(value).Texts()
	}
	return f
}

func cordraIn(node *record.Node) *record.Node {
	return cmp.Or(node.Member(cordraKeyword), node.Member(olderKeyword))
}

func listedIn(value *record.Node) *record.Node {
	return cmp.Or(value.Member("enum"), cordraIn(value).Member("type", "suggestedVocabulary"))
}

func isComposed(node *record.Node) bool {
	return slices.ContainsFunc([]string{"$ref", "$dynamicRef", "$recursiveRef", "allOf", "anyOf", "oneOf", "const"}, func(keyword string) bool {
		return node.Member(keyword) != nil
	})
}

// isList is true of a list whose items are all of one kind.
func isList(property *record.Node) bool {
	return property.Member("type").Text() == "array" && property.Member("items").Kind() == record.Object &&
		property.Member("prefixItems") == nil && !isComposed(property)
}

// valueOf is the schema of one of a field's values.
func valueOf(property *record.Node) *record.Node {
	if isList(property) {
		return property.Member("items")
	}
	return property
}

func kindOf(value *record.Node) Kind {
	jsonType, format := value.Member("type").Text(), value.Member("format").Text()
	switch {
	case jsonType == "object" && value.Member("$ref") == nil && (value.Member("properties") != nil || !isComposed(value)):
		return Group
	case isComposed(value), slices.ContainsFunc(listedIn(value).Children(), (*record.Node).IsContainer):
		return Other
	case jsonType == "integer":
		return WholeNumber
	case jsonType == "number":
		return Number
	case jsonType == "boolean":
		return YesOrNo
	case jsonType != "string":
		return Other
	case cordraIn(value).Member("type", "handleReference") != nil:
		return Link
	case format == "textarea":
		return LongText
	case format == "date":
		return Date
	}
	return Text
}
