package condition

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// everywhere is the name of all the fields of a record.
const everywhere = "*"

// PathsIn lists the fields that the name stands for in a type. One that the type lacks is taken as a path, since a record may have it.
func (c *Condition) PathsIn(recordType *schema.Type) []record.Path {
	if known, isKnown := c.paths.Load(recordType); isKnown {
		return known.([]record.Path)
	}
	paths := recordType.PathsCalled(c.Name)
	switch {
	case c.Name == everywhere:
		paths = []record.Path{nil}
	case paths == nil:
		paths = []record.Path{record.ParsePath(c.Name)}
	}
	c.paths.Store(recordType, paths)
	return paths
}

// IsDefinedIn reports whether the name is a field of the type, or one that every record has.
func (c *Condition) IsDefinedIn(recordType *schema.Type) bool {
	return c.Name == everywhere || StampNamed(c.Name) != "" || recordType.PathsCalled(c.Name) != nil
}

// Unknown says that none of some types has the field, and what may have been meant. It is nil if one has.
func (c *Condition) Unknown(types schema.Types) error {
	if len(types) == 0 || slices.ContainsFunc(types, c.IsDefinedIn) {
		return nil
	}
	names := namesIn(types)
	where := "no type has a field " + c.Name
	if len(types) == 1 {
		where = types[0].Name + " has no field " + c.Name
	}
	if nearest := text.Nearest(c.Name, names); text.IsNear(c.Name, nearest) {
		return fmt.Errorf("%s; did you mean %s?", where, nearest)
	}
	return fmt.Errorf("%s; the fields are %s", where, text.List(slices.Compact(names[len(Stamps):]), 12))
}

// namesIn has the Stamps first.
func namesIn(types schema.Types) []string {
	names := slices.Clone(Stamps)
	for _, t := range types {
		for _, field := range Fields(t) {
			names = append(names, field.Name)
		}
	}
	return names
}

// Misfit says why the value cannot be meant for the field, in any of some types. It is nil if it can.
func (c *Condition) Misfit(types schema.Types) error {
	reason := text.If(isTimeStamp(c.Name) && len(c.bounds) == 0 && (c.Test == Equal || c.Test == Ordered), "is neither a date, such as 2026-03-01, nor an age, such as -7d")
	if c.IsRange() && c.bounds[0].isAfter(c.bounds[1]) {
		return c.Doubt("ends before it starts")
	}
	for _, t := range types {
		for _, path := range t.PathsCalled(c.Name) {
			if reason = c.Objection(t.FieldAt(path)); reason == "" {
				return nil
			}
		}
	}
	if reason == "" {
		return nil
	}
	return c.Doubt(reason)
}

// Doubt is an Objection as an error.
func (c *Condition) Doubt(reason string) error {
	return fmt.Errorf("in the condition %s, %q %s", c.Written, c.Value, reason)
}

const notAnID = "is not the id of a record; ask for a link as FIELD=ID, with the id that a search for its title gives"

// Objection says why the value cannot be meant for a field, as in year<abc; or is "".
func (c *Condition) Objection(field *schema.Field) string {
	if field != nil && field.Kind == schema.Link && c.Test == HasWords {
		return notAnID
	}
	if c.Test != Equal && c.Test != Ordered || field == nil {
		return ""
	}
	_, isNumber := NumberIn(c.Value)
	parsed, err := field.Parse(c.Value)
	switch {
	case field.Kind == schema.Number && !isNumber && len(c.bounds) == 0 && (field.Pattern == nil || !field.Pattern.Matches(c.Value)):
		return "is not a number"
	case c.Test == Ordered || c.IsRange():
	case field.Kind == schema.Boolean && err != nil:
		return "is neither true nor false"
	case field.Kind == schema.Choice && !slices.ContainsFunc(field.Choices, func(o schema.Option) bool { return o.Value == parsed }):
		return "is not in the list, and no record has it"
	case field.Kind == schema.Link && !strings.Contains(c.Value, "/"):
		return notAnID
	}
	return ""
}

// Field is one that a condition can name.
type Field struct {
	// Name is the shortest that stands for it.
	Name string
	schema.Entry
}

// Fields lists a type's single values, the shallowest first.
func Fields(recordType *schema.Type) (fields []Field) {
	isTaken := map[string]bool{}
	for _, entry := range recordType.Named() {
		if field := entry.Field; !field.IsLeaf() && field.Kind != schema.List || field.Hidden || field.IsConfidential() {
			continue
		}
		name := entry.Path[len(entry.Path)-1]
		if isTaken[name] || strings.ContainsAny(name, "[@/~ ") {
			name = entry.Path.WithoutRepeats().String()
		}
		isTaken[name] = true
		fields = append(fields, Field{cmp.Or(name, entry.Path.String()), entry})
	}
	return fields
}
