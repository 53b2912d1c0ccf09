package jsonschema

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"kartotek/internal/record"
	"kartotek/schema"
)

// fieldSpec is what a field is built from.
type fieldSpec struct {
	nodes    []*record.Node
	name     string
	label    string
	required bool
	// decided are the alternatives on which a branch is chosen; the branches are among the nodes.
	decided []*record.Node
	// jsonType is the one that is chosen, of several.
	jsonType string
	// hint names those choices.
	hint string
}

func (s *Schema) field(spec fieldSpec) *schema.Field {
	p := s.partsOf(spec.nodes...)
	field := &schema.Field{Name: spec.name, Label: spec.label, Required: spec.required, Variant: spec.hint}
	types := p.types()
	field.Nullable = slices.Contains(types, "null") || slices.ContainsFunc(append(p.all("anyOf"), p.all("oneOf")...), func(branches *record.Node) bool {
		return slices.ContainsFunc(branches.Children(), s.isOnlyNull)
	})
	field.Choices = p.options()

	if branches := p.openAlternatives(spec.decided); branches != nil && len(field.Choices) == 0 {
		field.Choices = s.constantOptions(branches)
		if field.Choices == nil {
			field.Refine = s.byBranch(spec, branches)
		}
	} else if spec.jsonType == "" && len(field.Choices) == 0 && len(types) > 1 {
		field.Refine = s.byType(spec, types)
	}
	if field.Refine != nil {
		field.Variants = sync.OnceValue(func() []schema.Variant { return s.variants(spec) })
	} else if conditions := s.openConditions(p, spec.decided); len(conditions) > 0 {
		field.Refine = s.byConditions(spec, conditions)
	}
	if field.Refine != nil {
		field.Forms = sync.OnceValue(func() []*schema.Field { return s.forms(spec) })
	}
	field.Fits = s.fits(p)

	jsonType, _ := typeFor(types, nil)
	s.shape(field, p, cmp.Or(spec.jsonType, jsonType))
	if field.Kind == schema.Any && slices.ContainsFunc(spec.nodes, s.isUnresolved) {
		field.Kind = schema.Raw
	}
	if source := p.keyword("pattern"); source != nil && (len(types) == 0 || slices.Contains(types, "string")) {
		field.Pattern = new(patternOf(source.Text()))
	}
	applyHints(field, p)
	applyComputed(field, p)
	s.applyCordra(field, p)
	return field
}

func (s *Schema) isUnresolved(node *record.Node) bool {
	target, refers := s.documents.targets[node]
	return refers && target == nil
}

func (s *Schema) shape(field *schema.Field, p parts, jsonType string) {
	switch {
	case slices.ContainsFunc(field.Choices, func(option schema.Option) bool { return option.Value.IsContainer() }):
		field.Kind, field.Choices = schema.Raw, nil
	case len(field.Choices) > 0:
		field.Kind = schema.Choice
	case jsonType == "string":
		field.Kind = schema.Text
	case jsonType == "number" || jsonType == "integer":
		field.Kind, field.Integer = schema.Number, jsonType == "integer"
	case jsonType == "boolean":
		field.Kind = schema.Boolean
	case jsonType == "array":
		s.shapeList(field, p)
	case jsonType == "object":
		s.shapeGroup(field, p)
	}
}

func (s *Schema) shapeGroup(field *schema.Field, p parts) {
	field.Kind = schema.Group
	field.Members = sync.OnceValue(func() []*schema.Field { return s.members(p) })
	isOpen := !slices.ContainsFunc(p.all("properties"), func(properties *record.Node) bool { return properties.Len() > 0 })
	field.IsMap = p.keyword("patternProperties").Len() > 0 || p.keyword("additionalProperties").Len() > 0 ||
		isOpen && p.keyword("additionalProperties").Text() != "false"
	var others cache[string, *schema.Field]
	field.Other = func(name string) *schema.Field {
		return others.get(name, func() *schema.Field { return s.otherMember(p, name, isOpen) })
	}
}

func (s *Schema) otherMember(p parts, name string, isOpen bool) *schema.Field {
	for _, part := range p {
		if definition := cmp.Or(matchingPattern(part, name), part.Member("additionalProperties")); definition.Len() > 0 {
			return s.field(fieldSpec{nodes: []*record.Node{definition}, name: name, label: name})
		}
	}
	if isOpen && p.keyword("additionalProperties").Text() != "false" {
		return &schema.Field{Name: name, Label: name}
	}
	return nil
}

func (s *Schema) shapeList(field *schema.Field, p parts) {
	field.Kind = schema.List
	field.MinItems, _ = strconv.Atoi(p.keyword("minItems").Text())
	field.MaxItems, _ = strconv.Atoi(p.keyword("maxItems").Text())
	tuple, rest := p.keyword("prefixItems").Children(), p.all("items")
	if len(rest) > 0 && rest[0].Kind() == record.Array {
		tuple, rest = rest[0].Children(), p.all("additionalItems")
	}
	field.Tuple = len(tuple)
	if len(tuple) > 0 && len(rest) > 0 && rest[0].Text() == "false" {
		field.MaxItems = len(tuple)
	}
	field.IsSet = len(tuple) == 0 && p.keyword("uniqueItems").IsTrue() && s.isVocabulary(s.partsOf(rest...))
	var items cache[int, *schema.Field]
	field.Item = func(position int) *schema.Field {
		position = min(position, len(tuple))
		return items.get(position, func() *schema.Field {
			nodes := rest
			if position < len(tuple) {
				nodes = tuple[position : position+1]
			}
			label := cmp.Or(s.partsOf(nodes...).keyword("title").Text(), field.Label)
			return s.field(fieldSpec{nodes: nodes, label: label})
		})
	}
}

func (s *Schema) isVocabulary(p parts) bool {
	options := p.options()
	if branches := p.openAlternatives(nil); branches != nil && options == nil {
		options = s.constantOptions(branches)
	}
	return len(options) > 0 && !slices.ContainsFunc(options, func(option schema.Option) bool { return option.Value.IsContainer() })
}

// members is cached by the schemas that define them, so that a schema that
// contains itself gives the same fields at every depth.
func (s *Schema) members(p parts) []*schema.Field {
	var key strings.Builder
	for _, part := range p {
		if part.Member("properties") != nil || part.Member("required") != nil {
			fmt.Fprintf(&key, "%p ", part)
		}
	}
	return s.memberLists.get(key.String(), func() []*schema.Field { return s.buildMembers(p) })
}

// defaultPropertyOrder is that of Cordra's web editor.
const defaultPropertyOrder = 1000

func (s *Schema) buildMembers(p parts) []*schema.Field {
	var names []string
	for _, properties := range p.all("properties") {
		for _, member := range properties.Members() {
			names = append(names, member.Name())
		}
	}
	required := p.requiredNames()
	names = unique(append(names, required...))
	usual := texts(p.keyword("defaultProperties"))
	slices.Sort(required)
	slices.Sort(usual)

	specs, order, titleUses := make([]fieldSpec, len(names)), map[string]float64{}, map[string]int{}
	for i, name := range names {
		nodes := p.all("properties", name)
		own := s.partsOf(nodes...)
		specs[i] = fieldSpec{
			nodes: nodes, name: name, label: strings.TrimSpace(own.keyword("title").Text()),
			required: isAmong(required, name) || own.keyword("required").IsTrue(),
		}
		titleUses[specs[i].label]++
		order[name] = defaultPropertyOrder
		if own.keyword("propertyOrder").Kind() == record.Number {
			order[name], _ = strconv.ParseFloat(own.keyword("propertyOrder").Text(), 64)
		}
	}
	slices.SortStableFunc(specs, func(a, b fieldSpec) int { return cmp.Compare(order[a.name], order[b.name]) })

	fields := make([]*schema.Field, len(specs))
	for i, spec := range specs {
		// A title that siblings share comes from a common definition, and does not tell them apart.
		if spec.label == "" || titleUses[spec.label] > 1 {
			spec.label = labelFromName(spec.name)
		}
		fields[i] = s.field(spec)
		if p.keyword("defaultProperties") != nil {
			fields[i].Rare = !isAmong(usual, spec.name)
		}
	}
	return fields
}

func isAmong(sorted []string, name string) bool {
	_, found := slices.BinarySearch(sorted, name)
	return found
}

// cache builds each value once. Types are shared between goroutines.
type cache[K comparable, V any] struct {
	mutex sync.Mutex
	built map[K]V
}

func (c *cache[K, V]) get(key K, build func() V) V {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	value, found := c.built[key]
	if !found {
		if c.built == nil {
			c.built = map[K]V{}
		}
		value = build()
		c.built[key] = value
	}
	return value
}
