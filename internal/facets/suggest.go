package facets

import (
	"cmp"
	"slices"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Field is something to count by. One without a path is the record's type.
type Field struct {
	Path       record.Path
	Label      string
	Definition *schema.Field
}

// Is reports whether two are the same.
func (f Field) Is(other Field) bool { return slices.Equal(f.Path, other.Path) }

// Paths lists the fields' paths.
func Paths(fields []Field) []record.Path {
	paths := make([]record.Path, len(fields))
	for i, field := range fields {
		paths[i] = field.Path
	}
	return paths
}

// Show is one of the field's values for people.
func (f Field) Show(value string, types schema.Types, titles schema.Titles) string {
	switch {
	case value == "":
		return "(empty)"
	case f.Definition == nil:
		return cmp.Or(types.Of(value).Label, value)
	case f.Definition.Kind == schema.Link && titles != nil:
		if prefixed, isPrefixed := f.Definition.Link.Codec.(schema.PrefixedLink); isPrefixed {
			value = prefixed.Target(record.NewString(value))
		}
		return cmp.Or(titles(value), value)
	case f.Definition.Kind == schema.Boolean:
		return cmp.Or(map[string]string{"true": "yes", "false": "no"}[value], value)
	}
	for _, option := range f.Definition.Choices {
		if option.Value.Text() == value && f.Definition.Kind == schema.Choice {
			return option.Label
		}
	}
	return value
}

const (
	maxSuggested = 6
	// maxFacetValue is the length beyond which a value is prose.
	maxFacetValue = 80
)

type candidate struct {
	Field
	filled int
	values map[string]bool
}

// worth is high for a field that many records fill with few values, and 0 for one that narrows nothing.
func (c candidate) worth() float64 {
	recurring := float64(c.filled - len(c.values))
	switch kind := c.Definition.Kind; {
	case len(c.values) == 1 && kind == schema.Choice:
		return 0.5
	case len(c.values) == 1:
		return 0
	case kind == schema.Choice:
		return 2 * (recurring + 1)
	}
	return recurring
}

// Suggest picks the fields that are most worth counting, going by some hits.
func Suggest(hits []client.Record, types schema.Types) (fields []Field) {
	var candidates []*candidate
	byPath := map[string]*candidate{}
	for _, hit := range hits {
		if hit.Type != hits[0].Type && len(fields) == 0 {
			fields = append(fields, Field{Label: "Type"})
		}
		for _, slot := range hit.TypeIn(types).Bind(hit.Content).Values() {
			if !isCountable(slot) {
				continue
			}
			path := everyRepeat(slot)
			if byPath[path.String()] == nil {
				byPath[path.String()] = &candidate{Field: Field{path, labelOf(slot), slot.Field}, values: map[string]bool{}}
				candidates = append(candidates, byPath[path.String()])
			}
			c := byPath[path.String()]
			if !c.values[slot.EditText()] && slot.Field.Kind == schema.Choice && c.Show(slot.EditText(), nil, nil) != slot.Display(nil) {
				joint := *c.Definition // the types may each have a vocabulary of their own
				joint.Choices = slices.Concat(joint.Choices, slot.Field.Choices)
				c.Definition = &joint
			}
			c.filled, c.values[slot.EditText()] = c.filled+1, true
		}
	}
	slices.SortStableFunc(candidates, func(a, b *candidate) int { return cmp.Compare(b.worth(), a.worth()) })
	ownBeforeNamesakes(candidates)
	for _, c := range candidates {
		if c.worth() > 0 && len(fields) < maxSuggested {
			fields = append(fields, c.Field)
		}
	}
	return fields
}

// ownBeforeNamesakes puts a record's language, say, before that of its other titles.
func ownBeforeNamesakes(candidates []*candidate) {
	for i, c := range candidates {
		isNearer := func(other *candidate) bool {
			return other.Definition.Label == c.Definition.Label && len(other.Path) < len(c.Path) && other.worth() > 0
		}
		if at := slices.IndexFunc(candidates[i:], isNearer); at > 0 {
			candidates[i], candidates[i+at] = candidates[i+at], c
		}
	}
}

func isCountable(slot *schema.Slot) bool {
	field := slot.Field
	return slot.Parent != nil && field.Kind != schema.Raw && !field.Preview.IsTitle && !field.IsConfidential() && field.Fixed == nil &&
		!slot.IsHidden() && !slot.IsGenerated() && len(slot.EditText()) <= maxFacetValue
}

func everyRepeat(slot *schema.Slot) record.Path {
	path := slot.Path()
	for i, segment := range path {
		if _, isIndex := record.ParseIndex(segment); isIndex {
			path[i] = record.Every
		}
	}
	return path
}

// labelOf adds the group, since Role or Language alone could be anybody's.
func labelOf(slot *schema.Slot) string {
	if slot.IsRepeat() {
		slot = slot.Parent
	}
	group := slot.Parent
	if group != nil && group.IsRepeat() {
		group = group.Parent
	}
	if group == nil || group.Parent == nil || group.Field.Label == slot.Field.Label {
		return slot.Field.Label
	}
	return slot.Field.Label + " (" + group.Field.Label + ")"
}
