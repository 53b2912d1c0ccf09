package crosswalk

import (
	"slices"
	"strings"

	"kartotek/schema"
)

// guessedStatements reads a record of any type by the names and labels of its fields.
func (s *Source) guessedStatements() []Statement {
	statements := s.guessIn(s.root())
	if !slices.ContainsFunc(statements, func(found Statement) bool { return found.Element == title }) {
		statements = append(statements, s.heading()...)
	}
	return s.withOwnID(statements)
}

// withOwnID also puts the statements in the order of the elements.
func (s *Source) withOwnID(statements []Statement) []Statement {
	if s.ID != "" && !slices.ContainsFunc(statements, func(found Statement) bool { return found.Element == identifier && found.Text == s.ID }) {
		statements = append(statements, Statement{Element: identifier, Text: s.ID})
	}
	slices.SortStableFunc(statements, func(a, b Statement) int { return slices.Index(elements, a.Element) - slices.Index(elements, b.Element) })
	return statements
}

// heading is the title that lists show, for a type with no field of that name.
func (s *Source) heading() []Statement {
	made := Statement{Element: title, Text: s.Type.Title(s.Type.WithoutSecrets(s.Content))}
	rest := made.Text
	for _, leaf := range leaves(s.root()) {
		if value := strings.TrimSpace(leaf.Node.Text()); value != "" && isPublic(leaf) && strings.Contains(rest, value) && leaf.Field.Kind == schema.Text {
			made.from, rest = append(made.from, leaf), strings.Replace(rest, value, "", 1)
		}
	}
	if len(made.from) == 0 {
		return nil
	}
	return []Statement{made}
}

func isPublic(slot *schema.Slot) bool { return !isSecret(slot) && !isControl(slot) }

func (s *Source) guessIn(group *schema.Slot) []Statement {
	var statements []Statement
	for _, slot := range instances(group) {
		switch element := elementAt(slot); {
		case !isPublic(slot):
		case element != "":
			statements = append(statements, s.worded(element, slot)...)
		case !isLeaf(slot) && (!slot.IsRepeat() || wrapperNames.has(named(slot).Name)):
			statements = append(statements, s.guessIn(slot)...)
		}
	}
	return statements
}

func member(group *schema.Slot, wanted names) *schema.Slot {
	for _, slot := range instances(group) {
		partType, _ := slot.Node.Attr("type")
		if isLeaf(slot) && isFilled(slot) && isPublic(slot) && (wanted.hasField(named(slot)) || wanted.has(partType)) {
			return slot
		}
	}
	return nil
}

// worded gives the statements of a field that is known to be an element.
func (s *Source) worded(element Element, slot *schema.Slot) []Statement {
	p := phrase{Statement{Element: element}, s}
	if !isLeaf(slot) {
		return s.wordedGroup(p, slot)
	}
	if !isPublic(slot) || !isFilled(slot) || slot.Field.Kind == schema.Boolean || slot.Node.IsContainer() && targetOf(slot) == "" {
		return nil
	}
	p = p.coded("", slot)
	if p.Text == "" {
		return nil
	}
	// XML without a definition has each element in a list, even a lone one.
	if slot.IsRepeat() && slot.Parent.Len() == 1 {
		slot = slot.Parent
	}
	if element == title && !slot.IsRepeat() && slot.Parent != nil {
		p = p.coded(" : ", member(slot.Parent, subtitleNames))
	}
	return []Statement{p.Statement}
}

func (s *Source) wordedGroup(p phrase, group *schema.Slot) []Statement {
	if role := member(group, roleNames); p.Element == creator && role != nil && !authorRoles.has(plain(role)) && !authorRoles.has(s.textOf(role)) {
		p.Element = contributor
	}
	if family := member(group, familyNames); family != nil {
		return []Statement{p.coded("", family).coded(", ", member(group, givenNames)).Statement}
	}
	if year := member(group, names{"year"}); p.Element == date && year != nil {
		p = p.text("", year)
		if member(group, names{"month"}) != nil {
			p = p.text("-", member(group, names{"month"})).text("-", member(group, names{"day"}))
		}
		return []Statement{p.Statement}
	}
	var statements []Statement
	for _, slot := range instances(group) {
		if field := named(slot); holdsValueOf(p.Element, field) || targetOf(slot) != "" || elementOf(field) == elementOf(named(group)) && elementOf(field) != "" {
			statements = append(statements, s.worded(p.Element, slot)...)
		}
	}
	return statements
}
