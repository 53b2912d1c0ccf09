// Package typeedit changes a type without JSON. It reads a JSON Schema as a list of fields, writes back only what
// was changed in that list, and moves the values of the stored records to match.
package typeedit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"kartotek/internal/text"
	"kartotek/schema"
)

// Kind is what a field holds, in the words that the form shows.
type Kind string

// The kinds.
const (
	Text        Kind = "text"
	LongText    Kind = "long text"
	WholeNumber Kind = "whole number"
	Number      Kind = "number"
	Date        Kind = "date"
	YesOrNo     Kind = "yes or no"
	Link        Kind = "link"
	Group       Kind = "group"
	// Other is whatever the rest cannot say, such as alternatives or a reference.
	Other Kind = "special"
)

// ValueKinds are those that hold one value, and that can be changed into each other.
var ValueKinds = []Kind{Text, LongText, WholeNumber, Number, Date, YesOrNo, Link}

func (k Kind) isNumber() bool { return k == WholeNumber || k == Number }

// TakesValues reports whether a field of the kind can have a list of values.
func (k Kind) TakesValues() bool { return k == Text || k.isNumber() }

// Field is one field as the form has it. Drafts hold it as JSON.
type Field struct {
	// Was is the name that the field had when it was read; "" for a new one.
	Was        string `json:"was,omitempty"`
	Name       string `json:"name"`
	Label      string `json:"label,omitempty"`
	Help       string `json:"help,omitempty"`
	Kind       Kind   `json:"kind"`
	Required   bool   `json:"required,omitempty"`
	Repeatable bool   `json:"repeatable,omitempty"`
	Unique     bool   `json:"unique,omitempty"`
	// Shown puts the field in lists of records.
	Shown   bool        `json:"shown,omitempty"`
	IsTitle bool        `json:"title,omitempty"`
	Role    schema.Role `json:"role,omitempty"`
	// Values are only suggestions, unless IsClosed.
	Values   []string `json:"values,omitempty"`
	IsClosed bool     `json:"closed,omitempty"`
	// Targets are the types that a link may lead to; none means any.
	Targets []string `json:"targets,omitempty"`
	Members Fields   `json:"members,omitempty"`
}

// Fields are those of a type or a group, in the order of the form. Their methods leave them as they were.
type Fields []Field

// Called is what people know the field by.
func (f Field) Called() string { return cmp.Or(f.Label, f.Name, "(no name)") }

// NameFor spells the label "Date of birth" as "dateOfBirth".
func NameFor(label string) string {
	words := strings.FieldsFunc(strings.ToLower(label), func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N, unicode.M) })
	for i := 1; i < len(words); i++ {
		words[i] = text.Capitalise(words[i])
	}
	return strings.Join(words, "")
}

// origin finds the field that another was read as, or gives -1.
func (fields Fields) origin(of Field) int {
	return slices.IndexFunc(fields, func(f Field) bool { return of.Was != "" && f.Was == of.Was })
}

// Check says what is wrong with the changes that have been made to before.
func (fields Fields) Check(before Fields) error {
	names := map[string]bool{}
	for _, f := range fields {
		var old Field
		if at := before.origin(f); at >= 0 {
			old = before[at]
		}
		if names[f.Name] {
			return fmt.Errorf("two fields have the name %s; give one of them another", f.Name)
		}
		names[f.Name] = true
		if err := cmp.Or(f.check(old), f.Members.Check(old.Members)); err != nil {
			return err
		}
	}
	return nil
}

func (f Field) check(old Field) error {
	switch {
	case f.Name == "":
		return errors.New("a field has no name; give it a label or a name, or remove it")
	case f.Name != old.Name && (f.Name != text.Visible(strings.TrimSpace(f.Name)) || strings.ContainsAny(f.Name, "/*=") || f.Name[0] == '_'):
		return fmt.Errorf("%q cannot name a field; leave out /, * and =, a _ at the start, and spaces at the ends", f.Name)
	case f.Repeatable && f.Unique && (!old.Repeatable || !old.Unique):
		return fmt.Errorf("%s cannot be both repeatable and unique; choose one of the two", f.Called())
	case f.Repeatable && f.Role != "" && (!old.Repeatable || old.Role != f.Role):
		return fmt.Errorf("%s places a record in the tree, and so cannot be repeatable", f.Called())
	case f.Kind.isNumber() && len(f.Values) > 0 && !f.IsClosed && !slices.Equal(f.Values, old.Values):
		return fmt.Errorf("only a text can have suggestions; allow only the listed values in %s, or make it a text", f.Called())
	}
	return nil
}
