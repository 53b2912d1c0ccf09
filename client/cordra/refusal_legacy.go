package cordra

import (
	"slices"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Cordra 1.0.7 sends its validator's complaint without a pointer. The place is found from what the
// complaint says of the value, and from where kartotek's own check fails.

var (
	aboutText    = whole(`(?:string|ECMA 262 regex ".*?" does not match input string) "(.*)"(?: is .*)?`)
	aboutValue   = whole(`instance value \((.*)\) not found in enum .*`)
	aboutNumber  = whole(`numeric instance .*found: (\S+)\)`)
	aboutKind    = whole(`instance type \((\w+)\) .*`)
	aboutArray   = whole(`array .*`)
	aboutSchemas = whole(`instance failed to match .*`)
)

var kindsByName = map[string]record.Kind{
	"string": record.String, "integer": record.Number, "number": record.Number, "boolean": record.Bool,
	"null": record.Null, "array": record.Array, "object": record.Object,
}

// subject is what a complaint tells of the value that it is about.
type subject struct {
	fits func(*record.Node) bool
	// members are those of an object that are missing or not allowed.
	members []string
}

func subjectOf(complaint string) (about subject, isKnown bool) {
	if match := aboutText().FindStringSubmatch(complaint); match != nil {
		return subject{fits: func(n *record.Node) bool { return n.Kind() == record.String && n.Text() == match[1] }}, true
	}
	for _, pattern := range []lazyPattern{aboutValue, aboutNumber} {
		if match := pattern().FindStringSubmatch(complaint); match != nil {
			value, _ := record.Parse(match[1]) // nil equals no value
			return subject{fits: func(n *record.Node) bool { return record.Equal(n, value) }}, true
		}
	}
	if match := aboutKind().FindStringSubmatch(complaint); match != nil {
		return subject{fits: func(n *record.Node) bool { return n.Kind() == kindsByName[match[1]] }}, true
	}
	if match := missingMembers().FindStringSubmatch(complaint); match != nil {
		return objectWith(match[1], false), true
	}
	if match := extraMembers().FindStringSubmatch(complaint); match != nil {
		return objectWith(match[1], true), true
	}
	if aboutArray().MatchString(complaint) {
		return subject{fits: func(n *record.Node) bool { return n.Kind() == record.Array }}, true
	}
	return subject{fits: func(*record.Node) bool { return true }}, aboutSchemas().MatchString(complaint)
}

// objectWith has, or lacks, all the members that a JSON array names.
func objectWith(namesJSON string, has bool) subject {
	list, _ := record.Parse(namesJSON) // without names, any object fits
	names := textsIn(list)
	return subject{members: names, fits: func(n *record.Node) bool {
		return n.Kind() == record.Object && !slices.ContainsFunc(names, func(name string) bool { return (n.Member(name) != nil) != has })
	}}
}

// places lists the paths of the values that fit.
func (s subject) places(node *record.Node, path record.Path) (found []record.Path) {
	if node != nil && s.fits(node) {
		found = append(found, path)
	}
	for i, child := range node.Children() {
		step := child.Name()
		if node.Kind() == record.Array {
			step = record.Index(i)
		}
		found = append(found, s.places(child, path.Join(step))...)
	}
	return found
}

// isAt reports whether a problem is with the value at a place.
func (s subject) isAt(p schema.Problem, place record.Path) bool {
	if s.members == nil {
		return slices.Equal(p.Path, place)
	}
	return len(p.Path) == len(place)+1 && p.Path.HasPrefix(place) && slices.Contains(s.members, p.Path[len(place)])
}

// locate gives nil for a message that has a pointer, or that cannot be placed.
func (r refusalReader) locate(complaint string) []schema.Problem {
	about, isKnown := subjectOf(complaint)
	if !isKnown {
		return nil
	}
	places, own := about.places(r.root.Node, nil), r.recordType.Check(r.root.Node)
	var failing []record.Path
	var agreeing []schema.Problem
	for _, place := range places {
		here := slices.DeleteFunc(slices.Clone(own), func(p schema.Problem) bool { return p.Severity == schema.Warning || !about.isAt(p, place) })
		if len(here) > 0 {
			failing, agreeing = append(failing, place), append(agreeing, here...)
		}
	}
	switch {
	case len(places) == 1:
		return r.validationProblems(places[0], complaint)
	case len(failing) == 1:
		return r.validationProblems(failing[0], complaint)
	}
	return agreeing // the server's words would be wrong for all but one
}
