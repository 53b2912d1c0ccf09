package schema

import (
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
}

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
	return &Slot{Field: t.Root.fit(content), Node: content}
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
