package jsonschema

import (
	"slices"
	"strings"

	library "github.com/santhosh-tekuri/jsonschema/v5"
)

// subschemasOf lists what the library has compiled of our own schema, each once.
func subschemasOf(root *library.Schema) []*library.Schema {
	var found []*library.Schema
	seen := map[*library.Schema]bool{}
	add := func(s *library.Schema) *library.Schema {
		if !seen[s] && !isMetaschema(s) {
			seen[s], found = true, append(found, s)
		}
		return s
	}
	add(root)
	for i := 0; i < len(found); i++ {
		for _, applied := range appliedInPlace(found[i]) {
			add(applied)
		}
		replaceBelow(found[i], add)
	}
	return found
}

// isMetaschema reports whether a schema is the library's own, which every compiler shares.
func isMetaschema(s *library.Schema) bool {
	_, address, _ := strings.Cut(s.Location, "://")
	return strings.HasPrefix(address, "json-schema.org/")
}

func appliedInPlace(s *library.Schema) []*library.Schema {
	applied := slices.Concat([]*library.Schema{s.Ref, s.Not, s.If, s.Then, s.Else}, s.AllOf, s.AnyOf, s.OneOf)
	for _, dependent := range s.DependentSchemas {
		applied = append(applied, dependent)
	}
	for _, dependency := range s.Dependencies {
		dependent, _ := dependency.(*library.Schema)
		applied = append(applied, dependent)
	}
	return slices.DeleteFunc(applied, func(s *library.Schema) bool { return s == nil })
}

// replaceBelow replaces each schema that s applies to a member or an item.
func replaceBelow(s *library.Schema, replace func(*library.Schema) *library.Schema) {
	for name, below := range s.Properties {
		s.Properties[name] = replace(below)
	}
	for pattern, below := range s.PatternProperties {
		s.PatternProperties[pattern] = replace(below)
	}
	tuple, _ := s.Items.([]*library.Schema)
	for _, list := range [][]*library.Schema{tuple, s.PrefixItems} {
		for i, below := range list {
			list[i] = replace(below)
		}
	}
	for _, place := range []**library.Schema{&s.Items2020, &s.Contains, &s.UnevaluatedProperties, &s.UnevaluatedItems} {
		if *place != nil {
			*place = replace(*place)
		}
	}
	for _, place := range []*any{&s.Items, &s.AdditionalItems, &s.AdditionalProperties} {
		if below, isSchema := (*place).(*library.Schema); isSchema {
			*place = replace(below)
		}
	}
}
