package jsonschema

import (
	"errors"
	"fmt"
	"iter"
	"net/url"
	"strings"

	"kartotek/internal/record"
)

// documents is a schema and all that it refers to, with every reference resolved.
type documents struct {
	options  Options
	scopes   map[*record.Node]scope // has every node that is a schema
	byURI    map[string]*record.Node
	roots    map[*record.Node]bool
	loaded   map[string]*record.Node
	targets  map[*record.Node]*record.Node // of $ref and its like; nil when unresolved
	pending  []*record.Node
	warnings []string
	warned   map[string]bool
}

type scope struct {
	base  *url.URL
	draft Draft
}

func collect(root *record.Node, options Options) *documents {
	d := &documents{
		options: options, scopes: map[*record.Node]scope{}, byURI: map[string]*record.Node{},
		roots: map[*record.Node]bool{}, loaded: map[string]*record.Node{}, targets: map[*record.Node]*record.Node{},
		warned: map[string]bool{},
	}
	base, err := url.Parse(options.URI)
	if err != nil {
		base = &url.URL{Scheme: "kartotek", Host: "schemas"}
	}
	d.add(root, base, options.Draft)
	for len(d.pending) > 0 && len(d.scopes) <= MaxSubschemas {
		node := d.pending[0]
		d.pending = d.pending[1:]
		reference := referenceOf(node)
		target, err := d.resolve(d.scopes[node], reference)
		d.targets[node] = target
		if err != nil {
			d.warn("the reference %q is not followed (%v), so its field is edited as JSON", reference, err)
		}
	}
	return d
}

func (d *documents) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !d.warned[warning] {
		d.warnings, d.warned[warning] = append(d.warnings, warning), true
	}
}

func (d *documents) add(root *record.Node, uri *url.URL, fallback Draft) {
	d.byURI[uri.String()], d.roots[root] = root, true
	d.index(root, scope{base: uri, draft: d.draftOf(root, fallback)})
}

func (d *documents) draftOf(root *record.Node, fallback Draft) Draft {
	declared := root.Member("$schema")
	if draft, known := declaredDraft(declared.Text()); known && !d.options.ForceDraft {
		return draft
	}
	if fallback == 0 {
		fallback = guessDraft(root)
	}
	if declared.Kind() != record.String || d.options.ForceDraft || strings.Contains(declared.Text(), "json-schema.org/schema") {
		return fallback
	}
	if uri, err := url.Parse(declared.Text()); err == nil && uri.IsAbs() {
		if meta, err := d.document(withFragment(uri, ""), fallback); err == nil && d.scopes[meta].draft != 0 {
			return d.scopes[meta].draft
		}
	}
	d.warn("$schema %q names no known draft, so draft %d is used", declared.Text(), fallback)
	return fallback
}

func (d *documents) index(node *record.Node, outer scope) {
	if _, known := d.scopes[node]; known || len(d.scopes) > MaxSubschemas {
		return
	}
	inner := outer
	id := node.Member(outer.draft.idKeyword())
	if id.Kind() == record.String && (outer.draft >= Draft2019 || node.Member("$ref") == nil) {
		if uri, err := resolveURI(outer.base, id.Text()); err == nil {
			d.register(uri, node)
			inner.base = withFragment(uri, "")
		}
	}
	for _, keyword := range []string{"$anchor", "$dynamicAnchor"} {
		if anchor := node.Member(keyword); anchor.Kind() == record.String {
			d.register(withFragment(inner.base, anchor.Text()), node)
		}
	}
	d.scopes[node] = inner
	if node.Member("$ref").Kind() == record.String || referenceOf(node) != "" {
		d.pending = append(d.pending, node)
	}
	d.noteSlips(node)
	for child := range subschemas(node) {
		d.index(child, inner)
	}
}

func (d *documents) register(uri *url.URL, node *record.Node) {
	if d.byURI[uri.String()] == nil {
		d.byURI[uri.String()] = node
	}
}

func referenceOf(node *record.Node) string {
	for _, keyword := range []string{"$ref", "$dynamicRef", "$recursiveRef"} {
		if reference := node.Member(keyword); reference.Kind() == record.String {
			return reference.Text()
		}
	}
	return ""
}

func resolveURI(base *url.URL, reference string) (*url.URL, error) {
	relative, err := url.Parse(reference)
	if err != nil {
		return nil, errors.New("it is no URI")
	}
	if reference == "" || reference[0] == '#' {
		return withFragment(base, relative.Fragment), nil
	}
	return base.ResolveReference(relative), nil
}

func withFragment(uri *url.URL, fragment string) *url.URL {
	copied := *uri
	copied.Fragment, copied.RawFragment = fragment, ""
	return &copied
}

// anything stands in for a meta-schema, which the library has built in.
var anything = record.NewObject()

func (d *documents) resolve(from scope, reference string) (*record.Node, error) {
	uri, err := resolveURI(from.base, reference)
	if err != nil {
		return nil, err
	}
	if uri.Host == "json-schema.org" && d.byURI[withFragment(uri, "").String()] == nil {
		return anything, nil
	}
	root, err := d.document(withFragment(uri, ""), from.draft)
	if err != nil {
		return nil, err
	}
	target := d.within(root, uri.Fragment)
	if target.Kind() != record.Object && target.Kind() != record.Bool {
		return nil, fmt.Errorf("there is no schema at #%s", uri.Fragment)
	}
	d.index(target, d.scopes[root])
	return target, nil
}

func (d *documents) within(root *record.Node, fragment string) *record.Node {
	if fragment == "" || fragment[0] == '/' {
		return root.At(record.ParsePath(fragment))
	}
	return d.byURI[withFragment(d.scopes[root].base, fragment).String()]
}

func (d *documents) document(uri *url.URL, draft Draft) (*record.Node, error) {
	if root := d.byURI[uri.String()]; root != nil {
		return root, nil
	}
	if d.options.Load == nil {
		return nil, ErrNotAvailable
	}
	if len(d.loaded) >= MaxDocuments {
		return nil, fmt.Errorf("a schema may refer to at most %d others", MaxDocuments)
	}
	root, err := d.options.Load(uri)
	if err != nil {
		return nil, err
	}
	d.loaded[uri.String()] = root
	d.add(root, uri, draft)
	return root, nil
}

// keywordAt finds the keyword that the library names in an error, and the schema that holds it.
func (d *documents) keywordAt(location string) (holder *record.Node, keyword record.Path) {
	address, fragment, _ := strings.Cut(location, "#")
	path := decodePointer(fragment)
	node := d.byURI[address]
	holder, keyword = node, path
	for i := range path {
		node = node.At(path[i : i+1])
		if _, isSchema := d.scopes[node]; isSchema && i < len(path)-1 {
			holder, keyword = node, path[i+1:]
		}
	}
	return holder, keyword
}

// decodePointer reads a pointer as the library writes it: percent-encoded.
func decodePointer(pointer string) record.Path {
	path := record.ParsePath(pointer)
	for i, segment := range path {
		if decoded, err := url.PathUnescape(segment); err == nil {
			path[i] = decoded
		}
	}
	return path
}

// subschemas lists the schemas directly inside a schema.
func subschemas(node *record.Node) iter.Seq[*record.Node] {
	return func(yield func(*record.Node) bool) {
		for _, member := range node.Members() {
			var children []*record.Node
			switch member.Name() {
			case "properties", "patternProperties", "definitions", "$defs", "dependencies", "dependentSchemas":
				children = member.Members()
			case "allOf", "anyOf", "oneOf", "prefixItems", "items", "additionalItems", "additionalProperties", "contains",
				"propertyNames", "not", "if", "then", "else", "unevaluatedItems", "unevaluatedProperties":
				children = []*record.Node{member}
				if member.Kind() == record.Array {
					children = member.Children()
				}
			}
			for _, child := range children {
				if child.Kind() == record.Object && !yield(child) {
					return
				}
			}
		}
	}
}
