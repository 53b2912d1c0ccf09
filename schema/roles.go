package schema

import (
	"fmt"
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
	LevelRole  Role = "level"
)

// These names are folded, and without their spaces.
var (
	parentNames = []string{"parent", "parentid", "parentrecord", "parentcode", "parentreference", "partof", "ispartof", "broader", "overordnad", "ingari"}
	codeNames   = []string{"referencecode", "reference", "refcode", "ref", "referenskod", "signum", "shelfmark"}
	levelNames  = []string{"level", "levelofdescription", "descriptionlevel", "niva", "beskrivningsniva"}
)

// parentRelations are the values by which an attribute says that a related record is the whole, as MODS's "host" does.
var parentRelations = []string{"host", "parent", "parentOrganisation", "partOf", "isPartOf", "broader"}

// IsParentName reports whether a name or heading is a usual one for the link to a record's parent.
func IsParentName(name string) bool { return slices.Contains(parentNames, squeezed(name)) }

// IsCodeName reports whether a name or heading is a usual one for a reference code.
func IsCodeName(name string) bool { return slices.Contains(codeNames, squeezed(name)) }

// ParentField is the type's own link to the whole that a record is part of, or nil. ParentLink finds deeper ones too.
func (t *Type) ParentField() *Field {
	return t.Root.memberInRole(ParentRole, func(f *Field) bool { return f.Kind == Link }, IsParentName)
}

// CodeField holds the reference code, by which the parts of a whole are ordered. It may be nil.
func (t *Type) CodeField() *Field { return t.Root.codeMember() }

func (f *Field) codeMember() *Field {
	return f.memberInRole(CodeRole, func(m *Field) bool { return m.Kind == Text || m.Kind == Number }, IsCodeName)
}

// CodePath leads to the CodeField, or else to such a field in a group that does not repeat. It may be nil.
func (t *Type) CodePath() record.Path {
	if field := t.CodeField(); field != nil {
		return record.Path{field.selector().String()}
	}
	for _, group := range t.Root.members() {
		if group.Kind != Group || group.Control {
			continue
		}
		if field := group.codeMember(); field != nil {
			return record.Path{group.selector().String(), field.selector().String()}
		}
	}
	return nil
}

// LevelField says whether a record is a fonds, a series or the like. It may be nil.
func (t *Type) LevelField() *Field {
	return t.Root.memberInRole(LevelRole, func(f *Field) bool { return f.Kind == Text || f.Kind == Choice },
		func(name string) bool { return slices.Contains(levelNames, squeezed(name)) })
}

// memberInRole goes by names only where the definition gives no field the role.
func (f *Field) memberInRole(role Role, canBe func(*Field) bool, isName func(string) bool) *Field {
	var named *Field
	for _, field := range f.members() {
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

// ParentLink is where the records of a type name their parent.
type ParentLink struct {
	Field *Field
	Path  record.Path
	// relation is the start of Path that has no meaning without the link.
	relation record.Path
}

// ParentLink is the ParentField, or else a link to the type's own kind in an element that an attribute
// marks as the whole, such as relatedTo[relatedToType=host]/record. Of several repeats the first counts. It may be nil.
func (t *Type) ParentLink() *ParentLink {
	if field := t.ParentField(); field != nil {
		path := record.Path{field.selector().String()}
		return &ParentLink{field, path, path}
	}
	if !t.Root.Element {
		return nil
	}
	for _, member := range t.Root.members() {
		if link := t.parentLinkIn(member); link != nil {
			return link
		}
	}
	return nil
}

func (t *Type) parentLinkIn(member *Field) *ParentLink {
	selector, isParent := member.parentSelector()
	if !isParent {
		return nil
	}
	relation, element := record.Path{selector.String()}, member
	if member.Kind == List {
		relation, element = relation.Join("0"), member.item(0)
	}
	isToOwnKind := func(f *Field) bool { return f.Kind == Link && f.Link.Allows(t.LinkName()) }
	if isToOwnKind(element) {
		return &ParentLink{element, relation, relation}
	}
	for _, field := range element.members() {
		if isToOwnKind(field) {
			return &ParentLink{field, relation.Join(field.selector().String()), relation}
		}
	}
	return nil
}

// parentSelector picks the instances of an element that stand for the whole, if any can.
func (f *Field) parentSelector() (_ record.Selector, isParent bool) {
	for _, attr := range f.Attrs {
		if attr.Fixed != nil {
			if isParentRelation(attr.Fixed.Text()) {
				return f.selector(), true
			}
			continue
		}
		for _, option := range attr.Choices {
			if isParentRelation(option.Value.Text()) {
				selector := f.selector()
				selector.Attrs = append(selector.Attrs, record.Attr{Name: attr.Name, Value: option.Value.Text()})
				return selector, true
			}
		}
	}
	return record.Selector{}, false
}

func isParentRelation(value string) bool {
	return slices.ContainsFunc(parentRelations, func(relation string) bool { return strings.EqualFold(relation, value) })
}

// In is the id of a record's parent, or "". The link may be nil.
func (l *ParentLink) In(content *record.Node) string {
	if l == nil {
		return ""
	}
	link := Slot{Field: l.Field, Node: content.At(l.Path)}
	return link.Target()
}

// ParentOf is the id of a record's parent, or "".
func (t *Type) ParentOf(content *record.Node) string { return t.ParentLink().In(content) }

// WithParent puts a record under another, or with no id at the top.
func (t *Type) WithParent(content *record.Node, id string) (*record.Node, error) {
	link := t.ParentLink()
	switch {
	case link == nil:
		return nil, fmt.Errorf("the type %s has no link to a parent, so its records cannot be part of another", t.Name)
	case link.In(content) == id:
		return content, nil
	case id == "":
		return t.Unset(content, link.relation)
	}
	return t.Assign(content, link.Path, id)
}

// CanBePartOf reports whether the type's link to a parent may point at a record of another.
func (t *Type) CanBePartOf(whole *Type) bool {
	link := t.ParentLink()
	return link != nil && !t.System && link.Field.Link.Allows(whole.LinkName())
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
