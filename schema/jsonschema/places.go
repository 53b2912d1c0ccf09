package jsonschema

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"

	library "github.com/santhosh-tekuri/jsonschema/v5"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

// This file maps between the schemas as they were written and as the library was given them.

// find gives the document that holds a node, and the nodes on the way down to it.
func (d *documents) find(target *record.Node) (uri string, way []*record.Node) {
	for _, uri := range append([]string{d.options.URI}, slices.Sorted(maps.Keys(d.loaded))...) {
		if way := wayTo(d.byURI[uri], target); way != nil {
			slices.Reverse(way)
			return uri, way
		}
	}
	return "", nil
}

// wayTo starts with the target.
func wayTo(node, target *record.Node) []*record.Node {
	if node == target {
		return []*record.Node{node}
	}
	for _, child := range node.Children() {
		if way := wayTo(child, target); way != nil {
			return append(way, node)
		}
	}
	return nil
}

func pathOf(way []*record.Node, spell func(*record.Node) string) (steps record.Path) {
	for i := 1; i < len(way); i++ {
		if way[i-1].Kind() == record.Array {
			steps = append(steps, record.Index(slices.Index(way[i-1].Children(), way[i])))
		} else {
			steps = append(steps, spell(way[i]))
		}
	}
	return steps
}

// placeOf names a file and a place in it, for people.
func (d *documents) placeOf(node *record.Node, below record.Path) string {
	uri, way := d.find(node)
	place := "at the top"
	if steps := pathOf(way, (*record.Node).Name).Join(below...); len(steps) > 0 {
		place = "at " + steps.Pointer()
	}
	switch address, err := url.Parse(uri); {
	case err == nil && address.Scheme == "file":
		return "in " + path.Base(address.Path) + " " + place
	case uri != d.options.URI:
		return "in " + uri + " " + place
	}
	return place
}

// locate gives the library's URI for a subschema.
func (d *documents) locate(target *record.Node) string {
	uri, way := d.find(target)
	return uri + "#" + encodePointer(pathOf(way, d.libraryName))
}

// keywordAt finds the keyword that the library names in an error, and the schema that holds it.
func (d *documents) keywordAt(location string) (holder *record.Node, keyword record.Path) {
	address, fragment, _ := strings.Cut(location, "#")
	node := d.byURI[address]
	steps := d.asWritten(node, decodePointer(fragment))
	holder, keyword = node, steps
	for i := range steps {
		node = node.At(steps[i : i+1])
		if _, isSchema := d.scopes[node]; isSchema && i < len(steps)-1 {
			holder, keyword = node, steps[i+1:]
		}
	}
	return holder, keyword
}

// asWritten translates a path below a node from the library's names.
func (d *documents) asWritten(node *record.Node, steps record.Path) record.Path {
	for i := 0; i < len(steps) && len(d.renamed) > 0; i++ {
		if at := slices.IndexFunc(node.Children(), func(child *record.Node) bool { return d.renamed[child] == steps[i] }); at >= 0 && steps[i] != "" {
			steps[i] = node.Children()[at].Name()
		}
		node = node.At(steps[i : i+1])
	}
	return steps
}

// decodePointer reads a pointer as the library writes it: percent-encoded.
func decodePointer(pointer string) record.Path {
	steps := record.ParsePath(pointer)
	for i, segment := range steps {
		if decoded, err := url.PathUnescape(segment); err == nil {
			steps[i] = decoded
		}
	}
	return steps
}

func encodePointer(steps record.Path) string {
	var pointer strings.Builder
	for _, segment := range steps {
		pointer.WriteString("/" + url.PathEscape(record.Path{segment}.Pointer()[1:]))
	}
	return pointer.String()
}

// firstFault finds what the library has refused, since its error does not say in which file that is. It may be nil.
func (d *documents) firstFault() error {
	isTop := maps.Clone(d.roots)
	for _, target := range d.targets {
		isTop[target] = true
	}
	for _, node := range d.inOrder {
		if !isTop[node] || !d.used[node] {
			continue
		}
		meta, err := library.NewCompiler().Compile(d.scopes[node].draft.uri())
		if err == nil {
			err = meta.Validate(plain(d.repaired(node)))
		}
		if fault, isFault := errors.AsType[*library.ValidationError](err); isFault {
			return d.describeFault(node, fault)
		}
	}
	return nil
}

func (d *documents) describeFault(node *record.Node, fault *library.ValidationError) error {
	for len(fault.Causes) > 0 {
		fault = slices.MaxFunc(fault.Causes, func(a, b *library.ValidationError) int {
			return cmp.Or(len(a.InstanceLocation)-len(b.InstanceLocation), strings.Compare(b.InstanceLocation, a.InstanceLocation))
		})
	}
	steps := d.asWritten(node, decodePointer(fault.InstanceLocation))
	if at := len(steps) - 2; at >= 0 && steps[at] == "type" && node.At(steps) == nil {
		steps = steps[:at+1] // repair made a list of it
	}
	if value := node.At(steps); value != nil && len(steps) > 0 {
		return fmt.Errorf("the schema has %s %s, which JSON Schema does not allow there", text.Shorten(value.Compact(), 40), d.placeOf(node, steps))
	}
	return fmt.Errorf("the schema is not valid %s: %s", d.placeOf(node, steps), fault.Message)
}
