// Package metadata judges data by Cora's definitions, with the server's own
// messages. It shares no rules with schema/cora, which it is there to check.
package metadata

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"kartotek/internal/testing/standin/cora/data"
	"kartotek/schema/cora/javaregex"
)

// Pool is the definitions of one server, by id. It does not change, and may be shared.
type Pool map[string]*Definition

// Definition is one metadata record.
type Definition struct {
	ID, Name, TextID string

	kind       string
	source     *data.Node
	finalValue string
	attributes []*Definition
	children   []Reference
	collection *Definition
	items      map[string]*Definition
	pattern    func() (*javaregex.Pattern, error)
}

// Reference is a group's rule for one of its children.
type Reference struct {
	*Definition
	// Constraint is "write", "readWrite" or "".
	Constraint string
	// CollectTerms are ids of collectTerm records.
	CollectTerms []string

	min, max int
}

// NewPool compiles metadata records, given by id. A reference to a missing one is left out.
func NewPool(records map[string]*data.Node) Pool {
	pool := make(Pool, len(records))
	for id, source := range records {
		pool[id] = &Definition{
			ID: id, Name: source.Text("nameInData"), TextID: source.Target("textId").ID,
			kind: source.Attributes["type"], source: source, finalValue: source.Text("finalValue"),
			pattern: sync.OnceValues(func() (*javaregex.Pattern, error) { return javaregex.Compile(source.Text("regEx")) }),
		}
	}
	for _, definition := range pool {
		pool.link(definition)
	}
	return pool
}

func (p Pool) link(d *Definition) {
	d.attributes = p.targets(d.source.Child("attributeReferences").All("ref"))
	d.collection = p[d.source.Target("refCollection").ID]
	if items := p.targets(d.source.Child("collectionItemReferences").All("ref")); items != nil {
		d.items = make(map[string]*Definition, len(items))
		for _, item := range slices.Backward(items) {
			d.items[item.Name] = item
		}
	}
	for _, source := range d.source.Child("childReferences").All("childReference") {
		child := Reference{
			Definition: p[source.Target("ref").ID], Constraint: source.Text("recordPartConstraint"),
			min: limit(source.Text("repeatMin")), max: limit(source.Text("repeatMax")),
		}
		for _, term := range source.All("childRefCollectTerm") {
			child.CollectTerms = append(child.CollectTerms, term.Target().ID)
		}
		if child.Definition != nil {
			d.children = append(d.children, child)
		}
	}
}

func (p Pool) targets(links []*data.Node) []*Definition {
	var found []*Definition
	for _, link := range links {
		if definition := p[link.Target().ID]; definition != nil {
			found = append(found, definition)
		}
	}
	return found
}

func limit(text string) int {
	if strings.EqualFold(text, "X") {
		return math.MaxInt
	}
	number, _ := strconv.Atoi(text) // a definition without the number has 0
	return number
}

// IsLink reports whether the definition is that of a record link.
func (d *Definition) IsLink() bool { return d.kind == "recordLink" || d.kind == "anyTypeRecordLink" }

func (d *Definition) isGroup() bool { return d.kind == "group" }

// Item is the collection item that a value stands for, or nil.
func (d *Definition) Item(value string) *Definition {
	if d.collection == nil {
		return nil
	}
	return d.collection.items[value]
}

// fits goes by the name and the attributes. The node's kind plays no part.
func (d *Definition) fits(n *data.Node) bool {
	if n.Name != d.Name || len(n.Attributes) != len(d.attributes) {
		return false
	}
	for _, attribute := range d.attributes {
		if value, found := n.Attributes[attribute.Name]; !found || attribute.checkChoice(value) != "" {
			return false
		}
	}
	return true
}

func (d *Definition) matches(parent *data.Node) []*data.Node {
	if parent == nil {
		return nil
	}
	var found []*data.Node
	for _, child := range parent.Children {
		if d.fits(child) {
			found = append(found, child)
		}
	}
	return found
}

// Walk visits the nodes below group that fit a definition, children first, so that
// visit may change a node's attributes. It stops at a value where a group belongs.
func (d *Definition) Walk(group *data.Node, visit func(Reference, *data.Node)) error {
	if d == nil {
		return nil
	}
	for _, reference := range d.children {
		for _, child := range reference.matches(group) {
			if reference.isGroup() {
				if err := child.As(data.Group); err != nil {
					return err
				}
				if err := reference.Walk(child, visit); err != nil {
					return err
				}
			}
			visit(reference, child)
		}
	}
	return nil
}
