package cordra

import (
	"encoding/json"
	"strconv"
	"strings"

	"kartotek/internal/record"
)

func parsePointer(pointer string) (record.Path, error) {
	if pointer != "" && !strings.HasPrefix(pointer, "/") {
		return nil, badRequest("Invalid JSON Pointer %s", pointer)
	}
	return record.ParsePath(pointer), nil
}

// replaceAt sets the value at a path, or removes it if value is nil. Nothing
// happens if the parent is missing, and an array never grows.
func replaceAt(node *record.Node, path record.Path, value *record.Node) (*record.Node, error) {
	if len(path) == 0 {
		return nil, errUnexpected
	}
	i := position(node, path[0])
	switch {
	case len(path) > 1 && i >= 0:
		child, err := replaceAt(node.Children()[i], path[1:], value)
		if err != nil {
			return nil, err
		}
		return node.WithChild(i, child), nil
	case len(path) > 1 || !node.IsContainer() || value == nil && i < 0:
		return node, nil
	case value == nil:
		return node.Without(i), nil
	case i >= 0:
		return node.WithChild(i, value), nil
	case node.Kind() == record.Array:
		return nil, errUnexpected
	}
	return node.WithMember(path[0], value), nil
}

func position(node *record.Node, segment string) int {
	if index, isIndex := record.ParseIndex(segment); isIndex && node.Kind() == record.Array && index < node.Len() {
		return index
	}
	return node.IndexOf(segment)
}

// filter is the pointers to keep in a reply; nil keeps all.
type filter []record.Path

func (c *call) filter() (filter, error) {
	if !c.params.Has("filter") {
		return nil, nil
	}
	var pointers []string
	if err := json.Unmarshal([]byte(c.params.Get("filter")), &pointers); err != nil {
		return nil, errUnexpected
	}
	paths := filter{}
	for _, pointer := range pointers {
		path, err := parsePointer(pointer)
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

func (f filter) prune(node *record.Node) *record.Node {
	if f == nil {
		return node
	}
	return node.MapChildren(func(i int, child *record.Node) *record.Node {
		segment := child.Name()
		if node.Kind() == record.Array {
			segment = strconv.Itoa(i)
		}
		var below filter
		for _, path := range f {
			switch {
			case len(path) == 0 || len(path) == 1 && path[0] == segment:
				return child
			case path[0] == segment:
				below = append(below, path[1:])
			}
		}
		if below == nil || !child.IsContainer() {
			return nil
		}
		return below.prune(child)
	})
}
