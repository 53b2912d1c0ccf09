package draft4

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"kartotek/internal/record"
)

// place is a value and the subschema that it is held to.
type place struct {
	schema, value *record.Node
	path          record.Path
}

func (p place) invalid(format string, args ...any) error {
	return &InvalidError{p.path, fmt.Sprintf(format, args...)}
}

type visit struct{ schema, value *record.Node }

type validation struct {
	*Schema
	marks []Mark
	open  map[visit]bool
}

// check takes the keywords in alphabetical order, then the format, then the
// children. That decides which of several errors is reported.
func (v *validation) check(at place) (err error) {
	if at.schema, err = v.resolve(at.schema); err != nil {
		return err
	}
	here := visit{at.schema, at.value}
	if v.open[here] {
		return &SchemaError{fmt.Sprintf("validation loop at pointer %q", at.path.Pointer())}
	}
	v.open[here] = true
	defer delete(v.open, here)

	v.mark(at)
	for _, keyword := range sortedMembers(at.schema) {
		if err := v.checkKeyword(keyword, at); err != nil {
			return err
		}
	}
	switch at.value.Kind() {
	case record.String:
		return checkFormat(at)
	case record.Array:
		return v.checkItems(at)
	case record.Object:
		return v.checkMembers(at)
	}
	return nil
}

func (v *validation) mark(at place) {
	mark := Mark{Path: at.path, Value: at.value}
	for _, spelling := range v.spellings {
		if keywords := at.schema.Member(spelling); keywords != nil {
			mark.keywords = append(mark.keywords, keywords)
		}
	}
	if mark.keywords != nil {
		v.marks = append(v.marks, mark)
	}
}

func (v *validation) checkKeyword(keyword *record.Node, at place) error {
	switch keyword.Name() {
	case "allOf", "anyOf", "oneOf", "not":
		return v.checkBranches(keyword, at)
	case "type":
		return checkType(keyword, at)
	case "enum":
		wanted := identity(at.value)
		if all(keyword.Children(), func(choice *record.Node) bool { return identity(choice) != wanted }) {
			return at.invalid("instance value (%s) not found in enum (possible values: %s)", shown(at.value), keyword.Compact())
		}
	}
	switch at.value.Kind() {
	case record.Number:
		return checkNumber(keyword, at)
	case record.String:
		return v.checkString(keyword, at)
	case record.Array:
		return checkArray(keyword, at)
	case record.Object:
		return v.checkObject(keyword, at)
	}
	return nil
}

func checkType(keyword *record.Node, at place) error {
	allowed := Texts(keyword)
	if slices.Contains(allowed, "number") && !slices.Contains(allowed, "integer") {
		allowed = append(allowed, "integer")
	}
	if slices.Contains(allowed, typeOf(at.value)) {
		return nil
	}
	return at.invalid("instance type (%s) does not match any allowed primitive type (allowed: %s)", typeOf(at.value), listed(allowed))
}

// checkBranches keeps no marks: the Java validator reports on each branch apart,
// and Cordra reads only the main report.
func (v *validation) checkBranches(keyword *record.Node, at place) error {
	branches, matched := subschemas(keyword), 0
	for _, branch := range branches {
		apart := validation{Schema: v.Schema, open: v.open}
		err := apart.check(place{branch, at.value, at.path})
		if _, isFatal := errors.AsType[*SchemaError](err); isFatal {
			return err
		}
		if err == nil {
			matched++
		}
	}
	switch name := keyword.Name(); {
	case name == "allOf" && matched < len(branches):
		return at.invalid("instance failed to match all required schemas (matched only %d out of %d)", matched, len(branches))
	case name == "anyOf" && matched == 0:
		return at.invalid("instance failed to match at least one required schema among %d", len(branches))
	case name == "oneOf" && matched != 1:
		return at.invalid("instance failed to match exactly one schema (matched %d out of %d)", matched, len(branches))
	case name == "not" && matched > 0:
		return at.invalid("instance matched a schema which it should not have")
	}
	return nil
}

func (v *validation) checkItems(at place) error {
	items := at.schema.Member("items")
	for i, item := range at.value.Children() {
		// Against the standard, additionalItems applies even where there is no items.
		schema := at.schema.Member("additionalItems")
		if items.Kind() == record.Object {
			schema = items
		} else if i < items.Len() {
			schema = items.Children()[i]
		}
		if schema.Kind() != record.Object {
			continue
		}
		if err := v.check(place{schema, item, at.path.Join(strconv.Itoa(i))}); err != nil {
			return err
		}
	}
	return nil
}

func (v *validation) checkMembers(at place) error {
	for _, member := range sortedMembers(at.value) {
		schemas := v.declarations(at.schema, member.Name())
		if additional := at.schema.Member("additionalProperties"); schemas == nil && additional.Kind() == record.Object {
			schemas = append(schemas, additional)
		}
		for _, schema := range schemas {
			if err := v.check(place{schema, member, at.path.Join(member.Name())}); err != nil {
				return err
			}
		}
	}
	return nil
}

// declarations are the subschemas that name a member, outright or by a pattern.
func (s *Schema) declarations(schema *record.Node, name string) []*record.Node {
	var found []*record.Node
	if property := schema.Member("properties", name); property != nil {
		found = append(found, property)
	}
	for _, patterned := range sortedMembers(schema.Member("patternProperties")) {
		if s.matches(patterned.Name(), name) {
			found = append(found, patterned)
		}
	}
	return found
}
