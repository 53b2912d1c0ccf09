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
	options Options
	scopes  map[*record.Node]scope // has every node that is a schema
	byURI   map[string]*record.Node
	roots   map[*record.Node]bool
	loaded  map[string]*record.Node
	targets map[*record.Node]*record.Node // of $ref and its like; nil when unresolved
	pending []*record.Node
	// inOrder has the keys of scopes as they were met, so that warnings come in one order.
	inOrder []*record.Node
	// unresolved says why a reference leads nowhere.
	unresolved map[*record.Node]error
	// resources has, for each reference, the schema that its fragment starts from.
	resources map[*record.Node]*record.Node
	// ids has the $id that stands in for one that an earlier schema has taken.
	ids map[*record.Node]string
	usage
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
		warned: map[string]bool{}, unresolved: map[*record.Node]error{}, resources: map[*record.Node]*record.Node{}, ids: map[*record.Node]string{},
	}
	base, err := url.Parse(options.URI)
	if err != nil {
		base = &url.URL{Scheme: "kartotek", Host: "schemas"}
	}
	d.add(root, base, options.Draft)
	for len(d.pending) > 0 && len(d.scopes) <= MaxSubschemas {
		node := d.pending[0]
		d.pending = d.pending[1:]
		d.targets[node], d.unresolved[node] = d.resolve(node)
	}
	d.findUsed(root)
	for _, node := range d.inOrder {
		if d.used[node] {
			d.noteSlips(node)
		}
	}
	return d
}

// warn tells of each slip once, with the first place where it is.
func (d *documents) warn(at *record.Node, format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !d.warned[warning] {
		d.warned[warning] = true
		if len(d.warnings) < maxPlacedWarnings {
			warning += " (" + d.placeOf(at, nil) + ")"
		}
		d.warnings = append(d.warnings, warning)
	}
}

// maxPlacedWarnings bounds the searches for a place, each of which is a pass over the schema.
const maxPlacedWarnings = 100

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
	d.warn(root, "$schema %q names no known draft, so draft %d is used", declared.Text(), fallback)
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
			if other := d.byURI[uri.String()]; other != nil && other != node && !d.roots[node] {
				uri = d.replaceID(node, uri)
			}
			d.register(uri, node)
			inner.base = withFragment(uri, "")
		}
	}
	for _, keyword := range []string{"$anchor", "$dynamicAnchor"} {
		if anchor := node.Member(keyword); anchor.Kind() == record.String {
			d.register(withFragment(inner.base, anchor.Text()), node)
		}
	}
	d.scopes[node], d.inOrder = inner, append(d.inOrder, node)
	if node.Member("$ref").Kind() == record.String || referenceOf(node) != "" {
		d.pending = append(d.pending, node)
	}
	for child := range subschemas(node) {
		d.index(child, inner)
	}
}

// replaceID gives a schema an $id of its own, against which relative references lead where they did.
func (d *documents) replaceID(node *record.Node, taken *url.URL) *url.URL {
	own, mark := *taken, fmt.Sprintf("kartotek%d", len(d.ids))
	if own.Fragment != "" {
		own.Fragment, own.RawFragment = mark, ""
		d.ids[node] = "#" + mark
	} else {
		own.RawQuery = mark
		d.ids[node] = own.String()
	}
	return &own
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

func (d *documents) resolve(node *record.Node) (*record.Node, error) {
	from := d.scopes[node]
	uri, err := resolveURI(from.base, referenceOf(node))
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
	d.resources[node] = root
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

// subschemas lists the schemas directly inside a schema.
func subschemas(node *record.Node) iter.Seq[*record.Node] {
	return func(yield func(*record.Node) bool) {
		for _, member := range node.Members() {
			for _, child := range subschemasIn(member) {
				if child.Kind() == record.Object && !yield(child) {
					return
				}
			}
		}
	}
}

// subschemasIn lists what one keyword has in the places for schemas.
func subschemasIn(keyword *record.Node) []*record.Node {
	switch keyword.Name() {
	case "properties", "patternProperties", "definitions", "$defs", "dependencies", "dependentSchemas":
		return keyword.Members()
	case "allOf", "anyOf", "oneOf", "prefixItems", "items", "additionalItems", "additionalProperties", "contains",
		"propertyNames", "not", "if", "then", "else", "unevaluatedItems", "unevaluatedProperties":
		if keyword.Kind() == record.Array {
			return keyword.Children()
		}
		return []*record.Node{keyword}
	}
	return nil
}
