package typeedit

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"kartotek/internal/record"
)

// follower takes renames and removals to the keywords that name fields. err is the first that cannot be followed.
type follower struct{ err error }

func (f *follower) refuse(m move, reason string) {
	f.err = cmp.Or(f.err, refusal(m, reason))
}

func refusal(m move, reason string) error {
	verb := "changed in that way"
	if m.to == "" {
		verb = "removed"
	} else if m.to != m.from {
		verb = "renamed"
	}
	return fmt.Errorf("%s cannot be %s here, since %s; that takes a change to the JSON Schema itself", m.from, verb, reason)
}

// schema follows moves in a schema of a record or a group, or of a list of groups.
// branch is the keyword of the condition or alternative that it is in, or "".
func (f *follower) schema(node *record.Node, moves Moves, branch string) *record.Node {
	if node.Kind() != record.Object || len(moves) == 0 {
		return node
	}
	return node.MapChildren(func(_ int, keyword *record.Node) *record.Node {
		switch name := keyword.Name(); name {
		case "properties":
			return f.properties(keyword, moves, branch)
		case "required", "defaultProperties":
			return f.names(keyword, moves, branch)
		case "dependencies", "dependentRequired", "dependentSchemas":
			return f.dependencies(keyword, moves, branch)
		case "items":
			return f.schema(keyword, moves, branch)
		case "not", "if", "then", "else", "contains":
			return f.schema(keyword, moves, name)
		case "allOf", "anyOf", "oneOf":
			return keyword.MapChildren(func(_ int, one *record.Node) *record.Node { return f.schema(one, moves, name) })
		case "default", "const", "examples", "enum":
			moved, err := move{inside: moves}.value(keyword)
			if err != nil {
				return keyword
			}
			return moved
		}
		return keyword
	})
}

func (f *follower) properties(properties *record.Node, moves Moves, branch string) *record.Node {
	properties = properties.MapChildren(func(_ int, property *record.Node) *record.Node {
		m, _ := moves.of(property.Name())
		switch {
		case branch != "" && (m.to == "" || m.wraps || m.unwraps):
			f.refuse(m, "the schema has a rule about it in "+branch)
		case m.to == "":
			return nil
		}
		return f.schema(property, m.inside, branch)
	})
	return withNewNames(properties, moves)
}

func withNewNames(object *record.Node, moves Moves) *record.Node {
	for i, member := range object.Children() {
		if m, _ := moves.of(member.Name()); m.to != "" {
			object = object.WithName(i, m.to)
		}
	}
	return object
}

// names gives nil for a list that it has emptied, which draft 4 does not allow.
func (f *follower) names(list *record.Node, moves Moves, branch string) *record.Node {
	followed := list.MapChildren(func(_ int, name *record.Node) *record.Node {
		switch m, _ := moves.of(name.Text()); {
		case m.to == m.from:
			return name
		case m.to != "":
			return record.NewString(m.to)
		case branch != "":
			f.refuse(m, "the schema has a rule about it in "+branch)
		}
		return nil
	})
	if followed != list && followed.Len() == 0 {
		return nil
	}
	return followed
}

func (f *follower) dependencies(all *record.Node, moves Moves, branch string) *record.Node {
	followed := all.MapChildren(func(_ int, dependency *record.Node) *record.Node {
		if m, found := moves.of(dependency.Name()); found && m.to == "" {
			return nil
		}
		if dependency.Kind() == record.Array {
			return f.names(dependency, moves, branch)
		}
		return f.schema(dependency, moves, all.Name())
	})
	return withNewNames(followed, moves)
}

// mentions are the places where a schema names its fields in ways that cannot be followed.
type mentions struct {
	// references are what each $ref within the schema points at.
	references []record.Path
	// formulas are the templates and conditions of Cordra's forms.
	formulas []*record.Node
}

var placeholders = regexp.MustCompile(`\{\{.*?\}\}`)

func (all *mentions) collect(node *record.Node) {
	for _, child := range node.Children() {
		switch name := child.Name(); {
		case name == "$ref" && strings.HasPrefix(child.Text(), "#"), name == "$recursiveRef":
			pointer, _ := url.PathUnescape(strings.TrimPrefix(child.Text(), "#"))
			all.references = append(all.references, record.ParsePath(pointer))
		case name == "watch" && node.Name() != "properties":
			for _, watched := range child.Texts() {
				all.formulas = append(all.formulas, record.NewString(watched).Named(name))
			}
		case name == "dependencies" && node.Name() == "options":
			for _, condition := range child.Members() {
				all.formulas = append(all.formulas, record.NewString(condition.Name()).Named("options.dependencies"))
			}
		case name != "description" && placeholders.MatchString(child.Text()):
			all.formulas = append(all.formulas, record.NewString(strings.Join(placeholders.FindAllString(child.Text(), -1), "")).Named(name))
		}
		all.collect(child)
	}
}

// check looks at the moves of the group that is at a place in the schema.
func (all *mentions) check(group *record.Node, place record.Path, moves Moves) error {
	for _, m := range moves {
		property, own := group.Member("properties", m.from), place.Join("properties", m.from)
		if err := all.checkOne(m, own); err != nil {
			return err
		}
		if isList(property) {
			own = own.Join("items")
		}
		if err := all.check(valueOf(property), own, m.inside); err != nil {
			return err
		}
	}
	return nil
}

func (all *mentions) checkOne(m move, place record.Path) error {
	if !m.isOwn() {
		return nil
	}
	for _, target := range all.references {
		// Where a group is used again, its values are in more places than one.
		if target.HasPrefix(place) || m.to != "" && place.HasPrefix(target) {
			return refusal(m, `"$ref": "#`+target.Pointer()+`" uses it in another place`)
		}
	}
	for _, formula := range all.formulas {
		words := strings.FieldsFunc(formula.Text(), func(r rune) bool { return strings.ContainsRune("{}./[]()# ", r) })
		if m.to != m.from && slices.Contains(words, m.from) {
			return refusal(m, fmt.Sprintf("%s names it, in %s", formula.Name(), formula.Text()))
		}
	}
	return nil
}
