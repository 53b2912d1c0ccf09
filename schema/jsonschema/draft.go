package jsonschema

import (
	"fmt"
	"strings"

	library "github.com/santhosh-tekuri/jsonschema/v5"

	"kartotek/internal/record"
)

// Draft is a version of JSON Schema. Later drafts are greater.
type Draft int

// The drafts that are understood.
const (
	Draft4    Draft = 4
	Draft6    Draft = 6
	Draft7    Draft = 7
	Draft2019 Draft = 2019
	Draft2020 Draft = 2020
)

var drafts = map[Draft]*library.Draft{
	Draft4: library.Draft4, Draft6: library.Draft6, Draft7: library.Draft7,
	Draft2019: library.Draft2019, Draft2020: library.Draft2020,
}

// ParseDraft reads a draft's name, such as "7", "draft-07" or "2020-12".
func ParseDraft(name string) (Draft, error) {
	switch strings.TrimLeft(strings.TrimPrefix(strings.ToLower(name), "draft"), "-0") {
	case "4":
		return Draft4, nil
	case "6":
		return Draft6, nil
	case "7":
		return Draft7, nil
	case "2019", "2019-09":
		return Draft2019, nil
	case "2020", "2020-12":
		return Draft2020, nil
	}
	return 0, fmt.Errorf("there is no draft %q; use 4, 6, 7, 2019-09 or 2020-12", name)
}

func (d Draft) uri() string { return drafts[d].URL() }

func (d Draft) idKeyword() string {
	if d == Draft4 {
		return "id"
	}
	return "$id"
}

// declaredDraft reads a $schema, forgiving http for https and a missing "#".
func declaredDraft(uri string) (Draft, bool) {
	_, path, found := strings.Cut(uri, "json-schema.org/")
	name, _, _ := strings.Cut(strings.TrimPrefix(path, "draft/"), "/")
	draft, err := ParseDraft(name)
	return draft, found && err == nil
}

// guessDraft picks the draft in which all the schema's keywords mean something.
func guessDraft(root *record.Node) Draft {
	guess := Draft7
	var visit func(node *record.Node)
	visit = func(node *record.Node) {
		for _, member := range node.Members() {
			switch name := member.Name(); {
			case name == "id" && member.Kind() == record.String && node == root && root.Member("$id") == nil,
				strings.HasPrefix(name, "exclusiveM") && member.Kind() == record.Bool:
				guess = Draft4
			case laterKeywords[name] && guess == Draft7:
				guess = Draft2020
			}
		}
		for child := range subschemas(node) {
			visit(child)
		}
	}
	visit(root)
	return guess
}

var laterKeywords = map[string]bool{
	"prefixItems": true, "$defs": true, "$anchor": true, "$dynamicRef": true, "dependentRequired": true,
	"dependentSchemas": true, "unevaluatedProperties": true, "unevaluatedItems": true,
}
