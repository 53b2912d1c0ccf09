package schema

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/record"
)

// Role is what a field does for a hierarchy, where the definition says so.
type Role string

// The roles, as a schema spells them.
const (
	ParentRole Role = "parent"
	CodeRole   Role = "referenceCode"
)

// parentNames and codeNames are folded, and without their spaces.
var (
	parentNames = []string{"parent", "parentid", "parentrecord", "parentcode", "parentreference", "partof", "ispartof", "broader", "overordnad", "ingari"}
	codeNames   = []string{"referencecode", "reference", "refcode", "ref", "referenskod", "signum", "shelfmark"}
)

// IsParentName reports whether a name or heading is a usual one for the link to a record's parent.
func IsParentName(name string) bool { return slices.Contains(parentNames, squeezed(name)) }

// IsCodeName reports whether a name or heading is a usual one for a reference code.
func IsCodeName(name string) bool { return slices.Contains(codeNames, squeezed(name)) }

// ParentField is the link to the whole that a record is part of, or nil.
func (t *Type) ParentField() *Field {
	return t.fieldInRole(ParentRole, func(f *Field) bool { return f.Kind == Link }, IsParentName)
}

// CodeField holds the reference code, by which the parts of a whole are ordered. It may be nil.
func (t *Type) CodeField() *Field {
	return t.fieldInRole(CodeRole, func(f *Field) bool { return f.Kind == Text || f.Kind == Number }, IsCodeName)
}

// fieldInRole goes by names only where the definition gives no field the role.
func (t *Type) fieldInRole(role Role, canBe func(*Field) bool, isName func(string) bool) *Field {
	var named *Field
	for _, field := range t.Root.members() {
		switch {
		case !canBe(field):
		case field.Role == role:
			return field
		case named == nil && field.Role == "" && (isName(field.Name) || isName(field.Label)):
			named = field
		}
	}
	return named
}

// ParentOf is the id of a record's parent, or "".
func (t *Type) ParentOf(content *record.Node) string {
	if field := t.ParentField(); field != nil {
		return field.Link.Codec.Target(content.Member(field.Name))
	}
	return ""
}

// UniqueValue is what a record has in one of its type's UniqueFields, without the differences that nobody can see.
func (f *Field) UniqueValue(content *record.Node) string {
	if value := content.Member(f.Name); value.Kind() == record.String || value.Kind() == record.Number {
		return AsUnique(value.Text())
	}
	return ""
}

// AsUnique is a text as UniqueValue would give it.
func AsUnique(value string) string { return norm.NFC.String(strings.TrimSpace(value)) }

// UniqueFields lists the type's own fields whose values tell its records apart.
func (t *Type) UniqueFields() (fields []*Field) {
	for _, field := range t.Root.members() {
		if field.Unique && field.IsLeaf() {
			fields = append(fields, field)
		}
	}
	return fields
}
