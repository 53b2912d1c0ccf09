package jsonschema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// maxVariants bounds the product of alternatives inside alternatives.
const maxVariants = 200

// A hint is a series of these tokens: one for each branch taken, and one for a type.
func branchToken(branches *record.Node, index int) string {
	return fmt.Sprintf("<%p %d>", branches, index)
}
func typeToken(name string) string { return "<" + name + ">" }

// onlyRequires reports whether a branch is just one of several ways to be complete.
func onlyRequires(branch *record.Node) bool {
	return branch.Len() == 1 && branch.Member("required") != nil
}

// taking is the spec once a branch is chosen.
func (spec fieldSpec) taking(branches *record.Node, index int) fieldSpec {
	spec.decided = append(slices.Clone(spec.decided), branches)
	// The fields of a branch that only requires must not be marked: another way would do.
	if branch := branches.Children()[index]; !onlyRequires(branch) {
		spec.nodes = append(slices.Clone(spec.nodes), branch)
		spec.hint += branchToken(branches, index)
	}
	return spec
}

func (spec fieldSpec) typed(jsonType string) fieldSpec {
	spec.jsonType, spec.hint = jsonType, spec.hint+typeToken(jsonType)
	return spec
}

func (s *Schema) byBranch(spec fieldSpec, branches *record.Node) func(*record.Node) *schema.Field {
	var built cache[int, *schema.Field]
	return func(value *record.Node) *schema.Field {
		best := s.bestBranch(branches, value)
		return refined(value, built.get(best, func() *schema.Field { return s.field(spec.taking(branches, best)) }))
	}
}

func (s *Schema) byType(spec fieldSpec, types []string) func(*record.Node) *schema.Field {
	var built cache[string, *schema.Field]
	return func(value *record.Node) *schema.Field {
		chosen, _ := typeFor(types, value)
		for _, name := range types {
			if _, fits := typeFor([]string{name}, value); strings.Contains(value.Hint(), typeToken(name)) && (fits || isUnsettled(value)) {
				chosen = name
			}
		}
		return refined(value, built.get(chosen, func() *schema.Field { return s.field(spec.typed(chosen)) }))
	}
}

// isUnsettled reports whether a value says nothing yet about what kind it is meant to be.
func isUnsettled(value *record.Node) bool {
	return value.IsBlank() || value.Kind() == record.Unfinished
}

func refined(value *record.Node, field *schema.Field) *schema.Field {
	if field.Refine != nil {
		return field.Refine(value)
	}
	return field
}

// variants lists every way through a field's alternatives and types, each under a label of its own.
func (s *Schema) variants(spec fieldSpec) []schema.Variant {
	variants := s.waysThrough(spec, "")
	uses := map[string]int{}
	for i, variant := range variants {
		uses[variant.Label]++
		if uses[variant.Label] > 1 {
			variants[i].Label += fmt.Sprintf(" (%d)", uses[variant.Label])
		}
	}
	return variants
}

func (s *Schema) waysThrough(spec fieldSpec, name string) []schema.Variant {
	p := s.partsOf(spec.nodes...)
	types := p.types()
	var ways []schema.Variant
	branches := p.openAlternatives(spec.decided)
	switch {
	case len(p.options()) > 0 || branches != nil && s.constantOptions(branches) != nil:
		return []schema.Variant{{Label: cmp.Or(name, "From a list"), Hint: spec.hint}}
	case branches != nil:
		names := s.branchNames(branches)
		for index, branch := range branches.Children() {
			if !s.isOnlyNull(branch) && len(ways) < maxVariants {
				ways = append(ways, s.waysThrough(spec.taking(branches, index), cmp.Or(names[index], name))...)
			}
		}
	case len(types) > 1:
		for _, jsonType := range types {
			if jsonType != "null" {
				ways = append(ways, schema.Variant{Label: joinNames(name, kindName(p, jsonType)), Hint: spec.typed(jsonType).hint})
			}
		}
	default:
		jsonType, _ := typeFor(types, nil)
		ways = []schema.Variant{{Label: cmp.Or(name, kindName(p, jsonType)), Hint: spec.hint}}
	}
	return slices.CompactFunc(ways, func(a, b schema.Variant) bool { return a.Hint == b.Hint })
}

func (s *Schema) isOnlyNull(branch *record.Node) bool {
	return slices.Equal(s.partsOf(branch).types(), []string{"null"})
}

func joinNames(name, kind string) string {
	if name == "" {
		return kind
	}
	return name + ", as " + strings.ToLower(kind)
}

func kindName(p parts, jsonType string) string {
	switch format := p.keyword("format").Text(); {
	case jsonType == "string" && format != "":
		return "Text (" + format + ")"
	case jsonType == "object" && p.keyword("properties").Len() > 0:
		var names []string
		for _, member := range p[len(p)-1].Member("properties").Members() {
			names = append(names, member.Name())
		}
		return strings.TrimSuffix("Group: "+text.List(names, 3), ": ")
	}
	return text.Capitalise(strings.TrimPrefix(cmp.Or(typeWords[jsonType], "anything"), "a "))
}
