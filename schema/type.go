package schema

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/record"
)

// Type is a kind of record: its fields, and the rules that it is checked by.
type Type struct {
	Name  string
	Label string
	Help  string
	// System types are a repository's own machinery, such as its schemas.
	// Searches leave them out unless they are asked for.
	System bool
	Root   *Field
	// Rules is nil when there is nothing to check a record by.
	Rules Rules
	// Family is set where several types are variants of one, as Cora's validation
	// types are of a record type. Links, ids and searches go by the family.
	Family Family
	// Conventions is nil for plain JSON.
	Conventions Conventions
	// ForNew defines a record that is not stored yet, if that differs. Use Creating.
	ForNew *Type
}

// Family is a kind of record that has several types.
type Family struct{ Name, Label string }

// Conventions is what a family of definitions knows about its records beyond
// their fields. Its methods do no I/O, and leave their arguments alone.
type Conventions interface {
	// New is the content that a new record starts with.
	New() *record.Node
	// Prepare derives the control data of pruned content. original is nil for a new record.
	Prepare(content, original *record.Node) *record.Node
	// Guard lists harm that saving would do although the content is valid.
	Guard(prepared, original *record.Node) []Problem
	Title(content *record.Node) string
	// Convert makes content of another type of the family fit this one, dropping what has no place.
	Convert(content *record.Node) *record.Node
	Status(content *record.Node) Status
	WithStatus(content *record.Node, status Status) *record.Node
}

// Status is where a record is in its life, for types that keep that in the content.
type Status struct {
	HasTrash, Trashed        bool
	HasVisibility, Published bool
}

// Status reads a record's status.
func (t *Type) Status(content *record.Node) Status {
	if t.Conventions == nil {
		return Status{}
	}
	return t.Conventions.Status(content)
}

// Creating is the type as it applies to a record that is not stored yet.
func (t *Type) Creating() *Type { return cmp.Or(t.ForNew, t) }

// LinkName is the name by which links and searches know the type.
func (t *Type) LinkName() string { return cmp.Or(t.Family.Name, t.Name) }

// Rules is the part of a definition that the field model does not capture.
type Rules interface {
	// Validate lists a record's problems. Check adds their labels and orders them.
	Validate(root *Slot) []Problem
	// Warnings lists what is wrong with the definition itself.
	Warnings() []string
	// Err says why the definition is too broken to check anything by, or is nil.
	Err() error
}

// Untyped stands in for a type without a definition, so that its records still open.
func Untyped(name string) *Type { return &Type{Name: name, Label: name, Root: &Field{}} }

// Warnings lists what is wrong with the type's definition.
func (t *Type) Warnings() []string {
	if t.Rules == nil {
		return nil
	}
	return t.Rules.Warnings()
}

// Bind lays the type's fields over a record.
func (t *Type) Bind(content *record.Node) *Slot {
	return &Slot{Field: t.Root.fit(content), base: t.Root, Node: content}
}

// Types is all the types of one repository.
type Types []*Type

// Find looks a type up by name. Case matters only where two names differ by it.
func (types Types) Find(name string) (*Type, bool) {
	at := slices.IndexFunc(types, func(t *Type) bool { return t.Name == name })
	if at < 0 {
		at = slices.IndexFunc(types, func(t *Type) bool { return strings.EqualFold(t.Name, name) })
	}
	if at < 0 {
		return nil, false
	}
	return types[at], true
}

// Of returns the named type, or else an Untyped one.
func (types Types) Of(name string) *Type {
	if found, ok := types.Find(name); ok {
		return found
	}
	return Untyped(name)
}

// Names lists the names of the types.
func (types Types) Names() []string {
	names := make([]string, len(types))
	for i, t := range types {
		names[i] = t.Name
	}
	return names
}

// InFamily lists the types of a family.
func (types Types) InFamily(name string) Types {
	return slices.DeleteFunc(slices.Clone(types), func(t *Type) bool { return !strings.EqualFold(t.Family.Name, name) || name == "" })
}

// Filters lists what a search can be narrowed to: each family, and each type that has none.
func (types Types) Filters() Types {
	var filters Types
	for _, t := range types {
		if t.Family.Name == "" {
			filters = append(filters, t)
		} else if _, listed := filters.Find(t.Family.Name); !listed {
			family := *t
			family.Name, family.Label, family.Help = t.Family.Name, t.Family.Label, ""
			filters = append(filters, &family)
		}
	}
	return filters
}
