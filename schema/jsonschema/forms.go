package jsonschema

import (
	"cmp"
	"slices"

	"kartotek/internal/record"
	"kartotek/schema"
)

// forms gives a field for each branch, type and condition, taken by itself. Their combinations would be too many.
func (s *Schema) forms(spec fieldSpec) []*schema.Field {
	forms := s.appendForms(nil, spec, "")
	if len(forms) == 0 {
		return []*schema.Field{{Name: spec.name, Label: spec.label, Required: spec.required}}
	}
	return forms
}

func (s *Schema) appendForms(forms []*schema.Field, spec fieldSpec, branch string) []*schema.Field {
	field := s.field(spec)
	if len(forms) >= maxVariants {
		return forms
	}
	if field.Refine == nil {
		field.Branch = branch
		return append(forms, field)
	}
	p := s.partsOf(spec.nodes...)
	var lists []*record.Node
	for p.openAlternatives(spec.decided) != nil && len(field.Choices) == 0 {
		lists = append(lists, p.openAlternatives(spec.decided))
		spec.decided = append(slices.Clip(spec.decided), lists[len(lists)-1])
	}
	conditions := s.openConditions(p, spec.decided)
	for _, c := range conditions {
		spec.decided = append(slices.Clip(spec.decided), c.keyword)
	}

	for _, branches := range lists {
		names := s.branchNames(branches)
		for index, node := range branches.Children() {
			if !s.isOnlyNull(node) {
				forms = s.appendForms(forms, spec.taking(branches, index), cmp.Or(names[index], branch))
			}
		}
	}
	switch types := p.types(); {
	case len(lists) > 0:
	case len(conditions) > 0:
		forms = s.appendForms(forms, spec, branch)
	default:
		for _, jsonType := range types {
			if jsonType != "null" {
				forms = s.appendForms(forms, spec.typed(jsonType), branch)
			}
		}
	}
	for _, c := range conditions {
		for _, applies := range []*record.Node{c.then, c.otherwise} {
			if applies.Kind() == record.Object && !onlyRequires(applies) {
				met := spec
				met.nodes = append(slices.Clip(spec.nodes), applies)
				forms = s.appendForms(forms, met, branch)
			}
		}
	}
	return forms
}

// fits checks a text's pattern and format alone, or is nil if there are none.
func (s *Schema) fits(p parts) func(string) bool {
	pattern, hasFormat := p.keyword("pattern"), s.formatCheck(p.keyword("format").Text())
	if pattern == nil && hasFormat == nil {
		return nil
	}
	return func(value string) bool {
		return (hasFormat == nil || hasFormat(value)) && (pattern == nil || mayMatch(pattern.Text(), value))
	}
}
