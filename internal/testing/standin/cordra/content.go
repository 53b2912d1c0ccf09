package cordra

import (
	"regexp"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/number"
)

// jsonEscape matches a surrogate pair, a lone surrogate or any other escape.
var jsonEscape = regexp.MustCompile(`(?i)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}|\\ud[89a-f][0-9a-f]{2}|\\.`)

// parseContent reads a body and forgets its layout, its escapes and its duplicate members.
func parseContent(text string) (*record.Node, error) {
	if text == "" {
		return nil, badRequest("Missing JSON")
	}
	if strings.HasPrefix(text, "\uFEFF") {
		return nil, badRequest("JsonParseException: unexpected byte order mark")
	}
	content, err := record.Parse(jsonEscape.ReplaceAllStringFunc(text, func(escape string) string {
		if len(escape) == len(`\ud800`) {
			return "?"
		}
		return escape
	}))
	if err != nil {
		return nil, badRequest("JsonParseException: %v", err)
	}
	return rebuild(content, func(scalar *record.Node) *record.Node {
		if scalar.Kind() == record.String {
			return record.NewString(scalar.Text())
		}
		return scalar
	}), nil
}

// rebuild copies a tree and passes each scalar through change. Of duplicate
// members the last takes the place of the first.
func rebuild(node *record.Node, change func(scalar *record.Node) *record.Node) *record.Node {
	if !node.IsContainer() {
		return change(node)
	}
	children := make([]*record.Node, 0, node.Len())
	if node.Kind() == record.Array {
		for _, item := range node.Children() {
			children = append(children, rebuild(item, change))
		}
		return record.NewArray(children...)
	}
	positions := map[string]int{}
	for _, member := range node.Children() {
		if _, seen := positions[member.Name()]; !seen {
			positions[member.Name()], children = len(children), append(children, nil)
		}
		children[positions[member.Name()]] = rebuild(member, change).Named(member.Name())
	}
	return record.NewObject(children...)
}

// respell passes each number through spell, which returns JSON.
func respell(content *record.Node, spell func(string) string) *record.Node {
	return rebuild(content, func(scalar *record.Node) *record.Node {
		if scalar.Kind() != record.Number {
			return scalar
		}
		return record.MustParse(spell(scalar.Text()))
	})
}

// rewritten is a number's spelling once the server has had cause to write the content anew.
func rewritten(spelling string) string {
	switch {
	case number.IsInteger(spelling) || number.Double(spelling) != "null":
		return number.Trimmed(spelling)
	case spelling[0] == '-':
		return `"-Infinity"`
	}
	return `"Infinity"`
}

func withoutNullMembers(node *record.Node) *record.Node {
	return node.MapChildren(func(_ int, child *record.Node) *record.Node {
		if node.Kind() == record.Object && child.Kind() == record.Null {
			return nil
		}
		return withoutNullMembers(child)
	})
}
