package draft4

import (
	"slices"
	"strconv"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/number"
)

var typeNames = []string{"array", "boolean", "integer", "null", "number", "object", "string"}

// checkSyntax examines a subschema and all below it, used or not.
func (s *Schema) checkSyntax(schema *record.Node) error {
	fault, checked := s.faults[schema]
	if !checked {
		fault = s.findFault(schema)
		s.faults[schema] = fault
	}
	return fault
}

func (s *Schema) findFault(schema *record.Node) error {
	if schema.Kind() != record.Object {
		return &SchemaError{"JSON value is of type " + typeOf(schema) + ", not a JSON Schema (expected an object)"}
	}
	for _, keyword := range schema.Members() {
		if !s.isWellFormed(keyword, schema) {
			return &SchemaError{"the keyword " + keyword.Name() + " cannot have the value " + keyword.Compact()}
		}
		for _, subschema := range subschemas(keyword) {
			if err := s.checkSyntax(subschema); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Schema) isWellFormed(keyword, schema *record.Node) bool {
	kind := keyword.Kind()
	switch keyword.Name() {
	case "title", "description", "format":
		return kind == record.String
	case "id", "$ref", "$schema":
		return kind == record.String && isURI(keyword.Text())
	case "pattern":
		return kind == record.String && s.pattern(keyword.Text()) != nil
	case "minimum", "maximum":
		return kind == record.Number
	case "exclusiveMinimum":
		return kind == record.Bool && schema.Member("minimum") != nil
	case "exclusiveMaximum":
		return kind == record.Bool && schema.Member("maximum") != nil
	case "multipleOf":
		return kind == record.Number && number.Value(keyword.Text()).Sign() > 0
	case "minLength", "maxLength", "minItems", "maxItems", "minProperties", "maxProperties":
		_, err := strconv.ParseUint(keyword.Text(), 10, 31)
		return kind == record.Number && err == nil
	case "uniqueItems":
		return kind == record.Bool
	case "additionalItems", "additionalProperties":
		return kind == record.Bool || kind == record.Object
	case "items":
		return kind == record.Object || keyword.Len() > 0
	case "properties", "definitions", "not":
		return kind == record.Object
	case "patternProperties":
		return kind == record.Object && all(keyword.Members(), func(member *record.Node) bool { return s.pattern(member.Name()) != nil })
	case "dependencies":
		return kind == record.Object && all(keyword.Members(), isDependency)
	case "allOf", "anyOf", "oneOf":
		return kind == record.Array && keyword.Len() > 0
	case "enum":
		return kind == record.Array && !hasDuplicates(keyword)
	case "required":
		return isNameSet(keyword)
	case "type":
		return isTypeName(keyword) || isSet(keyword) && all(keyword.Children(), isTypeName)
	}
	return kind == record.Object || !slices.Contains(s.spellings, keyword.Name())
}

func subschemas(keyword *record.Node) []*record.Node {
	switch keyword.Name() {
	case "properties", "patternProperties", "definitions", "allOf", "anyOf", "oneOf":
		return keyword.Children()
	case "dependencies":
		return slices.DeleteFunc(slices.Clone(keyword.Children()), isNameSet)
	case "items", "additionalItems", "additionalProperties", "not":
		if keyword.Kind() == record.Object {
			return []*record.Node{keyword}
		}
		return keyword.Children()
	}
	return nil
}

func all(nodes []*record.Node, holds func(*record.Node) bool) bool {
	return !slices.ContainsFunc(nodes, func(node *record.Node) bool { return !holds(node) })
}

func isSet(list *record.Node) bool {
	return list.Kind() == record.Array && list.Len() > 0 && !hasDuplicates(list)
}

func isNameSet(list *record.Node) bool {
	return isSet(list) && all(list.Children(), func(item *record.Node) bool { return item.Kind() == record.String })
}

func isDependency(node *record.Node) bool { return node.Kind() == record.Object || isNameSet(node) }

func isTypeName(node *record.Node) bool {
	return node.Kind() == record.String && slices.Contains(typeNames, node.Text())
}
