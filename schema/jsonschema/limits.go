package jsonschema

import (
	"fmt"
	"slices"

	"kartotek/internal/record"
)

// Limits on a schema, with those that it refers to.
const (
	// MaxSubschemas counts every schema inside, such as that of a property.
	MaxSubschemas = 100_000
	// MaxSubschemas2020 is lower, because for that draft the library makes a pass over them all for each.
	MaxSubschemas2020 = 10_000
	// MaxReferenceDepth is the longest chain of $ref, allOf and their like that applies to one value.
	MaxReferenceDepth = 200
	// MaxApplications is how many schemas apply to one value, each once for every way to it.
	// Two references to a schema that has two to the next, and so on, pass it after 20 steps.
	MaxApplications = 1_000_000
	// MaxDocuments is how many other schemas one schema may pull in.
	MaxDocuments = 1000
)

// excess says which limit the schema is past, or is nil.
func (d *documents) excess() error {
	if len(d.scopes) > MaxSubschemas {
		return fmt.Errorf("the schema has more than the limit of %d subschemas; split it into several types", MaxSubschemas)
	}
	reaches := make(map[*record.Node]reach, len(d.scopes))
	var worst reach
	latest := 0
	for node, scope := range d.scopes {
		if scope.draft == Draft2020 {
			latest++
		}
		found := d.reachOf(node, reaches)
		worst = reach{max(worst.depth, found.depth), max(worst.applications, found.applications)}
	}
	switch {
	case latest > MaxSubschemas2020:
		return fmt.Errorf("the schema has more than the limit of %d subschemas for draft 2020-12; split it, or name an earlier draft", MaxSubschemas2020)
	case worst.depth > MaxReferenceDepth:
		return fmt.Errorf("the schema has a chain of references longer than the limit of %d; refer to its end directly", MaxReferenceDepth)
	case worst.applications > MaxApplications:
		return fmt.Errorf("the schema's references apply more than the limit of %d schemas to one value; refer to each schema once", MaxApplications)
	}
	return nil
}

type reach struct{ depth, applications int }

// reachOf counts a cycle once. The library refuses those.
func (d *documents) reachOf(node *record.Node, known map[*record.Node]reach) reach {
	found, isKnown := known[node]
	if isKnown {
		return found
	}
	known[node], found.applications = reach{}, 1
	for _, next := range d.inPlace(node) {
		below := d.reachOf(next, known)
		found = reach{max(found.depth, below.depth+1), min(found.applications+below.applications, MaxApplications+1)}
	}
	known[node] = found
	return found
}

// inPlace lists the schemas that a schema applies to its own value.
func (d *documents) inPlace(node *record.Node) []*record.Node {
	applied := []*record.Node{d.targets[node]}
	for _, member := range node.Children() {
		switch member.Name() {
		case "allOf", "anyOf", "oneOf", "dependencies", "dependentSchemas":
			applied = append(applied, member.Children()...)
		case "not", "if", "then", "else":
			applied = append(applied, member)
		}
	}
	return slices.DeleteFunc(applied, func(schema *record.Node) bool { return schema.Kind() != record.Object })
}
