package record

import (
	"bytes"
	"encoding/gob"
	"fmt"
)

// snapshot is a stored format: fields may be added, but never renamed or given another meaning.
type snapshot struct {
	Kind                   Kind
	Provisional, Prefilled bool
	Hint, Name, Text       string
	RepeatID               string
	Attrs                  []Attr
	// Children is left out where Source holds them.
	Children          []snapshot
	Source, SourceKey string
	// Layout is the opening, the closing and the commas; Margins is before and after.
	Layout, Margins []string
	// Original and ChildIDs are the lineage. Original is 0 without one.
	Original Digest
	ChildIDs []childID
}

// Snapshot writes a tree with all that JSON cannot hold: an editor's marks, which repeat
// was which, unfinished text and Cora's groups. A nil tree gives no bytes.
func Snapshot(n *Node) []byte {
	if n == nil {
		return nil
	}
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(snapshotOf(n)); err != nil {
		panic(err) // only a type that gob cannot take fails, and this one is fixed
	}
	return encoded.Bytes()
}

func snapshotOf(n *Node) snapshot {
	s := snapshot{
		Kind: n.kind, Provisional: n.provisional, Prefilled: n.prefilled, Hint: n.Hint(), Name: n.name, Text: n.text,
		RepeatID: n.repeatID, Attrs: n.attrs, Source: n.source, SourceKey: n.sourceKey,
	}
	if n.margins != nil {
		s.Margins = []string{n.margins.before, n.margins.after}
	}
	if n.source != "" {
		return s
	}
	if n.layout != nil {
		s.Layout = append([]string{n.layout.opening, n.layout.closing}, n.layout.commas...)
	}
	if n.lineage != nil {
		s.Original, s.ChildIDs = n.rootDigest(), n.lineage.ids
	}
	s.Children = make([]snapshot, len(n.children))
	for i, child := range n.children {
		s.Children[i] = snapshotOf(child)
	}
	return s
}

// FromSnapshot reads what Snapshot wrote.
func FromSnapshot(encoded []byte) (*Node, error) {
	if len(encoded) == 0 {
		return nil, nil //nolint:nilnil // the absent tree
	}
	var s snapshot
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&s); err != nil {
		return nil, fmt.Errorf("the stored content is damaged: %w", err)
	}
	return s.node()
}

func (s snapshot) node() (*Node, error) {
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
			return nil, fmt.Errorf("the stored content is damaged: %w", err)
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
	if s.Original != 0 && (s.ChildIDs == nil || len(s.ChildIDs) == len(n.children)) {
		n.lineage = &lineage{digest: s.Original, ids: s.ChildIDs}
	}
	return n.holding(n.children), nil
}
