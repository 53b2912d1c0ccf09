package store

import (
	"errors"
	"slices"

	"kartotek/internal/record"
	"kartotek/schema/cora/coradata"
)

const (
	plainJSON = "json"
	coraJSON  = "cora"
)

var errUnreadable = errors.New("the stored content cannot be read")

// storedContent is a form's content as a row holds it.
type storedContent struct {
	format, json string
	// blanks lead, child by child, to the nodes that are there only to be filled in. JSON has no mark for those.
	blanks [][]int
}

func encodeContent(content *record.Node) storedContent {
	if content.Kind() == record.Group {
		return storedContent{coraJSON, coradata.ToJSON(content).Compact(), blanksBelow(content, nil)}
	}
	return storedContent{plainJSON, content.JSON(), blanksBelow(content, nil)}
}

func blanksBelow(node *record.Node, here []int) [][]int {
	blanks := [][]int{}
	for i, child := range node.Children() {
		place := append(slices.Clone(here), i)
		if child.IsBlank() {
			blanks = append(blanks, place)
		}
		blanks = append(blanks, blanksBelow(child, place)...)
	}
	return blanks
}

func (c storedContent) decode() (*record.Node, error) {
	content, err := record.Parse(c.json)
	if err == nil && c.format == coraJSON {
		content, err = coradata.FromReply(content)
	}
	if err != nil || c.format != coraJSON && c.format != plainJSON {
		return nil, errUnreadable
	}
	for _, place := range c.blanks {
		content = withBlank(content, place)
	}
	return content, nil
}

func withBlank(node *record.Node, place []int) *record.Node {
	if len(place) == 0 {
		return node.Provisional()
	}
	return node.MapChildren(func(i int, child *record.Node) *record.Node {
		if i != place[0] {
			return child
		}
		return withBlank(child, place[1:])
	})
}
