package record

import (
	"bytes"
	"encoding/gob"
)

// gobNode is a snapshot as formats 1 and 2 of the store hold it. It is only read.
type gobNode struct {
	Kind                   Kind
	Provisional, Prefilled bool
	Hint, Name, Text       string
	RepeatID               string
	Attrs                  []Attr
	// Children is left out where Source holds them.
	Children          []gobNode
	Source, SourceKey string
	// Layout is the opening, the closing and the commas; Margins is before and after.
	Layout, Margins []string
}

func fromGob(encoded []byte) (*Node, error) {
	var root gobNode
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&root); err != nil {
		return nil, errDamaged
	}
	return root.node()
}

func (s gobNode) node() (*Node, error) {
	n := &Node{
		kind: s.Kind, provisional: s.Provisional, prefilled: s.Prefilled, hint: optional(s.Hint), name: s.Name, text: s.Text,
		repeatID: s.RepeatID, attrs: s.Attrs, source: s.Source, sourceKey: s.SourceKey,
	}
	if len(s.Margins) == 2 {
		n.margins = &margins{s.Margins[0], s.Margins[1]}
	}
	if len(s.Layout) >= 2 {
		n.layout = &layout{s.Layout[0], s.Layout[1], s.Layout[2:]}
	}
	if s.Source != "" && n.IsContainer() {
		parsed, err := Parse(s.Source)
		if err != nil {
			return nil, errDamaged
		}
		n.children, n.layout = parsed.children, parsed.layout
	}
	for _, child := range s.Children {
		node, err := child.node()
		if err != nil {
			return nil, err
		}
		n.children = append(n.children, node)
	}
	return n.holding(n.children), nil
}
