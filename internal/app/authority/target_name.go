package authority

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Query asks for the target by the name that the record gives it, which may be "".
func (t Target) Query() Query {
	return Query{Text: t.name(), Entity: t.entity(), Wanted: t.Wanted()}
}

func (t Target) entity() Entity {
	for s := t.near; s.Parent != nil; s = s.Parent {
		if entity := entityCalled(strings.Join(namesOf(s), " ")); entity != "" {
			return entity
		}
	}
	if t.holder.Parent != nil {
		return ""
	}
	return EntityOf(t.recordType)
}

// EntityOf is what the records of a type are about, as far as its name tells.
func EntityOf(t *schema.Type) Entity {
	return entityCalled(t.Name + " " + t.Label + " " + t.Family.Name)
}

func (t Target) name() string {
	isInHand := t.near.Parent != nil && identifierAround(t.near) == nil
	switch {
	case isInHand && t.near.Field.IsLeaf() && !isPart(t.near, familyWords) && !isPart(t.near, givenWords):
		return t.near.Display(nil)
	case isInHand:
		group := t.near
		for group.Parent != nil && (group.Field.IsLeaf() || isPart(group, familyWords) || isPart(group, givenWords)) {
			group = group.Parent
		}
		return nameIn(group)
	case t.holder.Parent == nil:
		return cmp.Or(t.recordType.Title(t.holder.Node), nameIn(t.holder))
	}
	return nameIn(t.holder)
}

// isPart reports whether a slot is a part of a name, or the value of one.
func isPart(s *schema.Slot, words []string) bool {
	if s.Parent != nil && s.Field.Name == "value" {
		s = s.Parent
	}
	return s.Parent != nil && slices.ContainsFunc(namesOf(s), func(name string) bool { return hasWord(name, words) })
}

func nameIn(group *schema.Slot) string {
	var parts biblio.Agent
	var whole string
	for s := range group.Walk() {
		switch value := s.Node.Text(); {
		case s.Field.Kind != schema.Text || s.IsAttribute():
		case isPart(s, familyWords):
			parts.Family = cmp.Or(parts.Family, value)
		case isPart(s, givenWords):
			parts.Given = cmp.Or(parts.Given, value)
		case isPart(s, nameWords):
			whole = cmp.Or(whole, value)
		}
	}
	return cmp.Or(parts.Inverted(), whole)
}

// LooksLikeName is a quick test of whether a field is a name or an identifier, by what it is called.
func LooksLikeName(s *schema.Slot) bool {
	for range 2 {
		if s.Parent == nil || s.Field.Kind == schema.Link {
			return false
		}
		if name := named(s).Name; isOfName(s) || isGeneralName(name) || schemeCalled(name) != "" {
			return true
		}
		if !s.IsAttribute() && !hasWord(s.Field.Name, slices.Concat(kindWords, valueWords)) {
			return false
		}
		s = s.Parent
	}
	return false
}

// HasNameAt reports whether a type has a name at a path, with a field for its identifier.
func HasNameAt(t *schema.Type, path record.Path) bool {
	if field := t.FieldAt(path); field == nil || field.Kind != schema.Text {
		return false
	}
	target := At(t, nil, path.FirstRepeats())
	return target.HasPlace() && identifierAround(target.near) == nil && !isPart(target.near, givenWords) && !target.near.IsControl()
}
