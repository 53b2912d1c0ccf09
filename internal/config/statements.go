package config

import (
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// statement is a table's header or a key with its value, and where it stands.
// The decoder alone would give neither the line of a bad value nor a way to edit in place.
type statement struct {
	// path is the whole key, such as profiles, archive, url.
	path  []string
	kind  unstable.Kind
	value string
	// items are an array's, each with only its kind and value.
	items []statement
	// Byte offsets. A header has only a start, which is that of its first key.
	start, valueStart, end int
}

// deepestPath is the length of profiles.NAME.KEY.
const deepestPath = 3

func (s statement) isTable() bool {
	return s.kind == unstable.Table || s.kind == unstable.InlineTable
}

// scan lists the statements up to the first syntax error.
func scan(source string) []statement {
	var (
		parser     unstable.Parser
		table      []string
		statements []statement
	)
	parser.Reset([]byte(source))
	for parser.NextExpression() {
		node := parser.Expression()
		if node.Kind == unstable.KeyValue {
			statements = appendKeyValue(statements, source, table, node)
			continue
		}
		header := statement{kind: node.Kind}
		header.path, header.start, _ = keyOf(node)
		header.end = header.start
		table = header.path[:min(len(header.path), deepestPath+1)]
		statements = append(statements, header)
	}
	return statements
}

func appendKeyValue(statements []statement, source string, table []string, node *unstable.Node) []statement {
	path, start, keyEnd := keyOf(node)
	path, value := slices.Concat(table, path), node.Value()
	statements = append(statements, statement{
		path: path, kind: value.Kind, value: string(value.Data), items: itemsOf(value),
		start:      start,
		valueStart: len(source) - len(strings.TrimLeft(source[keyEnd:], " \t=")),
		end:        int(node.Raw.Offset + node.Raw.Length),
	})
	if value.Kind == unstable.InlineTable && len(path) < deepestPath {
		for members := value.Children(); members.Next(); {
			statements = appendKeyValue(statements, source, path, members.Node())
		}
	}
	return statements
}

func itemsOf(value *unstable.Node) (items []statement) {
	if value.Kind != unstable.Array {
		return nil
	}
	for children := value.Children(); children.Next(); {
		items = append(items, statement{kind: children.Node().Kind, value: string(children.Node().Data)})
	}
	return items
}

func keyOf(node *unstable.Node) (path []string, start, end int) {
	for parts := node.Key(); parts.Next(); {
		part := parts.Node()
		if path == nil {
			start = int(part.Raw.Offset)
		}
		path, end = append(path, string(part.Data)), int(part.Raw.Offset+part.Raw.Length)
	}
	return path, start, end
}
