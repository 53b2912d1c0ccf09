package jsonschema

import (
	"slices"

	"kartotek/internal/record"
)

// parts are the schemas that all apply to one value: a schema, what it refers
// to, and its allOf. The nearest comes first, and wins where they disagree.
type parts []*record.Node

// annotations are what a form takes from beside a $ref, where the older drafts ignore everything.
var annotations = []string{"title", "description", "default", "readOnly", "propertyOrder", "options"}

func (s *Schema) partsOf(nodes ...*record.Node) parts {
	var all parts
	seen := map[*record.Node]bool{}
	var add func(node *record.Node)
	add = func(node *record.Node) {
		if node.Kind() != record.Object || seen[node] {
			return
		}
		seen[node] = true
		target, refers := s.documents.targets[node]
		if refers && s.documents.scopes[node].draft < Draft2019 {
			all = append(all, record.NewObject(slices.DeleteFunc(slices.Clone(node.Members()), func(member *record.Node) bool {
				return !slices.Contains(annotations, member.Name())
			})...))
			add(target)
			return
		}
		all = append(all, node)
		add(target)
		for _, branch := range node.Member("allOf").Children() {
			add(branch)
		}
	}
	for _, node := range nodes {
		add(node)
	}
	return all
}

// keyword is the nearest value at a path of keywords, or nil.
func (p parts) keyword(names ...string) *record.Node {
	for _, part := range p {
		if value := part.Member(names...); value != nil {
			return value
		}
	}
	return nil
}

// all lists every part's value at a path of keywords.
func (p parts) all(names ...string) []*record.Node {
	var values []*record.Node
	for _, part := range p {
		if value := part.Member(names...); value != nil {
			values = append(values, value)
		}
	}
	return values
}

func (p parts) holderOf(keyword string) *record.Node {
	for _, part := range p {
		if part.Member(keyword) != nil {
			return part
		}
	}
	return nil
}

// types lists the JSON types that are allowed, or implied by other keywords; none means any.
func (p parts) types() []string {
	var allowed []string
	for i, keyword := range p.all("type") {
		names := typeNames(keyword)
		narrowed := slices.DeleteFunc(slices.Clone(allowed), func(name string) bool { return !slices.Contains(names, name) })
		if i == 0 {
			allowed = names
		} else if len(narrowed) > 0 {
			allowed = narrowed
		}
	}
	switch {
	case len(allowed) > 0:
		return allowed
	case p.keyword("properties") != nil:
		return []string{"object"}
	case p.keyword("items") != nil || p.keyword("prefixItems") != nil:
		return []string{"array"}
	case p.keyword("pattern") != nil || p.keyword("minLength") != nil || p.keyword("maxLength") != nil:
		return []string{"string"}
	}
	return nil
}

func (p parts) requiredNames() []string {
	var names []string
	for _, list := range p.all("required") {
		names = append(names, texts(list)...)
	}
	return names
}

var typesOfKind = map[record.Kind][]string{
	record.String: {"string"}, record.Number: {"number", "integer"}, record.Bool: {"boolean"},
	record.Object: {"object"}, record.Array: {"array"},
}

// typeFor picks the allowed type that a value has, or else the first that can be typed in.
func typeFor(allowed []string, value *record.Node) (name string, fits bool) {
	for _, name := range typesOfKind[value.Kind()] {
		if slices.Contains(allowed, name) {
			return name, true
		}
	}
	fits = value.Kind() == record.Null && slices.Contains(allowed, "null")
	for _, name := range allowed {
		if name != "null" {
			return name, fits
		}
	}
	return "", fits || len(allowed) == 0
}

func matchingPattern(holder *record.Node, name string) *record.Node {
	for _, member := range holder.Member("patternProperties").Members() {
		if compilePattern(member.Name()).err == nil && mayMatch(member.Name(), name) {
			return member
		}
	}
	return nil
}
