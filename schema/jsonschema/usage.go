package jsonschema

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/record"
)

// usage is which parts of the documents can have a say in a verdict. The library refuses a
// whole file for a slip anywhere in it, so it is given only those.
type usage struct {
	used map[*record.Node]bool
	// leadsToUsed has the nodes that are used, or have one somewhere inside.
	leadsToUsed map[*record.Node]bool
	// renamed has the names that the library knows some members by.
	renamed map[*record.Node]string
}

// remarks are the keywords that no validator acts on.
var remarks = []string{
	"title", "description", "$comment", "examples", "default", "readOnly", "writeOnly", "deprecated",
}

// addresses are the keywords that references into a schema depend on.
var addresses = []string{"$schema", "$vocabulary", "$id", "id", "$anchor", "$dynamicAnchor", "$recursiveAnchor"}

func isDefinitions(name string) bool { return name == "definitions" || name == "$defs" }

func (d *documents) findUsed(root *record.Node) {
	d.usage = usage{map[*record.Node]bool{}, map[*record.Node]bool{}, map[*record.Node]string{}}
	pending := []*record.Node{root}
	for _, node := range d.inOrder {
		// These are reached by the way taken, or as a meta-schema.
		if node.Member("$dynamicAnchor") != nil || node.Member("$recursiveAnchor") != nil || node.Member("$vocabulary") != nil {
			pending = append(pending, node)
		}
	}
	for len(pending) > 0 {
		node := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if node == nil || d.used[node] {
			continue
		}
		d.used[node], pending = true, append(pending, d.targets[node])
		for _, member := range node.Members() {
			if d.applies(node, member) {
				pending = append(pending, subschemasIn(member)...)
			}
		}
	}
	for document := range d.roots {
		d.markWays(document)
	}
}

// applies reports whether a member of a schema counts. The older drafts ignore what stands beside a $ref.
func (d *documents) applies(node, member *record.Node) bool {
	if d.scopes[node].draft < Draft2019 && node.Member("$ref").Kind() == record.String {
		return d.used[node] && member.Name() == "$ref"
	}
	return d.used[node] && !isDefinitions(member.Name()) && !slices.Contains(remarks, member.Name())
}

func (d *documents) markWays(node *record.Node) bool {
	leads := d.used[node]
	for _, child := range node.Children() {
		leads = d.markWays(child) || leads
	}
	if !leads {
		return false
	}
	d.leadsToUsed[node] = true
	if _, isSchema := d.scopes[node]; isSchema {
		d.rename(node)
	}
	return true
}

func (d *documents) rename(node *record.Node) {
	for _, member := range node.Members() {
		// A file of definitions may call one "title" or "type", where the library wants a keyword's value.
		inside := subschemasIn(member)
		isInPlace := slices.Contains(inside, member) || len(inside) > 0 && !d.used[member]
		if d.leadsToUsed[member] && !isInPlace && !d.applies(node, member) {
			d.renamed[member] = "kartotek-" + member.Name()
		}
	}
	for _, member := range node.Member("patternProperties").Members() {
		if source := withJavaScriptClasses(member.Name()); source != member.Name() {
			d.renamed[member] = source
		}
	}
}

func (d *documents) libraryName(member *record.Node) string {
	return cmp.Or(d.renamed[member], member.Name())
}

// pruned is what the library needs of a member that does not count: the used schemas inside it, or nil.
func (d *documents) pruned(node *record.Node) *record.Node {
	_, isSchema := d.scopes[node]
	switch {
	case !d.leadsToUsed[node]:
		return nil
	case isSchema:
		return d.repaired(node)
	}
	return d.mapMembers(node, func(child *record.Node) *record.Node {
		if node.Kind() == record.Array {
			return cmp.Or(d.pruned(child), anything) // the others keep their positions
		}
		return d.pruned(child)
	})
}

// libraryReference spells a $ref with the names that the library has.
func (d *documents) libraryReference(node *record.Node) string {
	reference := node.Member("$ref").Text()
	address, fragment, _ := strings.Cut(reference, "#")
	if len(d.renamed) == 0 || !strings.HasPrefix(fragment, "/") {
		return reference
	}
	steps, below := decodePointer(fragment), d.resources[node]
	for i := range steps {
		below = below.At(steps[i : i+1])
		steps[i] = cmp.Or(d.renamed[below], steps[i])
	}
	return address + "#" + encodePointer(steps)
}
