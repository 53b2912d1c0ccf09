package cora

import (
	"strings"

	"kartotek/internal/testing/standin/cora/data"
	"kartotek/internal/testing/standin/cora/metadata"
)

const decoratedDepth = 2

func (c *call) presentAsAccepted(e *entry) (data.Record, error) {
	r := c.present(e)
	if !strings.Contains(c.accepted, "-decorated") {
		return r, nil
	}
	return r, c.decorate(e.Type, r.Data, decoratedDepth)
}

// decorate adds labels, and the records that are linked to. One that is refused fails it all.
func (c *call) decorate(recordType string, root *data.Node, depth int) error {
	definition := c.state.definition(recordType)
	if definition == nil {
		return nil
	}
	err := definition.Walk(root, func(reference metadata.Reference, n *data.Node) {
		c.label(n, "_", reference.Definition)
		if item := reference.Item(n.Value); item != nil {
			c.label(n, "_value_", item)
		}
	})
	if err != nil {
		return crash(err)
	}
	c.label(root, "_", definition)
	if depth == 0 {
		return nil
	}
	return c.embed(root, depth-1)
}

func (c *call) label(n *data.Node, prefix string, definition *metadata.Definition) {
	if n.Attributes == nil {
		n.Attributes = map[string]string{}
	}
	for _, part := range c.state.get("text", definition.TextID).All("textPart") {
		n.Attributes[prefix+part.Attributes["lang"]] = part.Text("text")
	}
}

func (c *call) embed(n *data.Node, depth int) error {
	if n.Kind != data.RecordLink {
		for _, child := range n.Children {
			if child.Name == "recordInfo" {
				continue
			}
			if err := c.embed(child, depth); err != nil {
				return err
			}
		}
		return nil
	}
	target := c.state.records[n.Target()]
	if _, offered := c.followLink(n); !offered || target == nil {
		return nil
	}
	if !c.mayRead(target) {
		return c.denied()
	}
	linked := c.present(target).Data
	n.Set(data.NewGroup("linkedRecord", linked))
	return c.decorate(target.Type, linked, depth)
}
