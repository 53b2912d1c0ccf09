// Package starter has the types that an empty catalogue can begin with.
package starter

import (
	_ "embed"
	"strings"

	"kartotek/client/local/sample" //nolint:depguard // only its schemas are used, which suit any repository
	"kartotek/internal/record"
	"kartotek/schema/jsonschema"
)

// Set is some types that link only to each other.
type Set struct {
	// Name is one word, for a command line.
	Name               string
	Title, Description string
	// Types come after those that they link to, so the main one is last.
	Types []Type
}

// Summary is that of the run which adds the set.
func (s Set) Summary() string { return "add the types for " + strings.ToLower(s.Title) }

// Type is a definition, and the name that its set's links know it by.
type Type struct {
	Name   string
	Schema *jsonschema.Schema
}

//go:embed unit.json
var unit string

// Sets lists them in the order in which they are offered.
func Sets() []Set {
	return []Set{{
		Name: "archive", Title: "Archival description",
		Description: "Fonds, series, files and items after ISAD(G), with people and places",
		Types:       append(fromSample("Place", "Person"), Type{"Unit", jsonschema.Compile(record.MustParse(unit), jsonschema.Options{})}),
	}, {
		Name: "collection", Title: "Books, letters and photographs",
		Description: "The sample's types, with people and places, and none of its records",
		Types:       fromSample("Place", "Person", "Photograph", "Letter", "Book"),
	}}
}

func fromSample(names ...string) (types []Type) {
	for _, name := range names {
		types = append(types, Type{name, sample.Schema(name)})
	}
	return types
}
