// Package data reads and writes Cora's data format, in JSON and XML, as Cora's
// server does. Its errors are worded as the server words them.
package data

import (
	"encoding/json"
	"maps"
	"slices"
)

// Kind is what Cora takes a node for, from its shape alone.
type Kind int

// The kinds of node.
const (
	Atomic Kind = iota
	Group
	RecordLink
	ResourceLink
)

// The children of a link.
const (
	LinkedType = "linkedRecordType"
	LinkedID   = "linkedRecordId"
	MimeType   = "mimeType"
)

// Node is an element of a record. Methods that only read accept a nil Node.
type Node struct {
	Kind       Kind
	Name       string
	Value      string
	RepeatID   string
	Attributes map[string]string
	Children   []*Node
}

// Key names a record.
type Key struct{ Type, ID string }

// NewAtomic makes a node that holds a value.
func NewAtomic(name, value string) *Node { return &Node{Name: name, Value: value} }

// NewGroup makes a group, or a link if the children are those of one.
func NewGroup(name string, children ...*Node) *Node {
	n := &Node{Kind: Group, Name: name, Children: children}
	if n.Child(LinkedType) != nil && n.Child(LinkedID) != nil {
		switch {
		case len(children) == 2:
			n.Kind = RecordLink
		case len(children) == 3 && n.Child(MimeType) != nil:
			n.Kind = ResourceLink
		}
	}
	return n
}

// NewLink makes a record link.
func NewLink(name, recordType, id string) *Node {
	return NewGroup(name, NewAtomic(LinkedType, recordType), NewAtomic(LinkedID, id))
}

// Repeat sets the repeatId and returns n.
func (n *Node) Repeat(id string) *Node {
	n.RepeatID = id
	return n
}

// Child follows names downwards, taking the first child of each name.
func (n *Node) Child(names ...string) *Node {
	for _, name := range names {
		if n == nil {
			return nil
		}
		at := slices.IndexFunc(n.Children, func(child *Node) bool { return child.Name == name })
		if at < 0 {
			return nil
		}
		n = n.Children[at]
	}
	return n
}

// All lists the children of one name.
func (n *Node) All(name string) []*Node {
	if n == nil {
		return nil
	}
	var found []*Node
	for _, child := range n.Children {
		if child.Name == name {
			found = append(found, child)
		}
	}
	return found
}

// Text is the value that Child finds, or "".
func (n *Node) Text(names ...string) string {
	if found := n.Child(names...); found != nil {
		return found.Value
	}
	return ""
}

// Target is the record that the link found by Child points at.
func (n *Node) Target(names ...string) Key {
	link := n.Child(names...)
	return Key{link.Text(LinkedType), link.Text(LinkedID)}
}

// Remove drops the children of these names.
func (n *Node) Remove(names ...string) {
	n.Children = slices.DeleteFunc(n.Children, func(child *Node) bool { return slices.Contains(names, child.Name) })
}

// Set drops the child's namesakes and puts it last, as Cora's setters do.
func (n *Node) Set(child *Node) {
	n.Remove(child.Name)
	n.Children = append(n.Children, child)
}

// Clone copies the whole tree.
func (n *Node) Clone() *Node {
	twin := *n
	twin.Attributes, twin.Children = maps.Clone(n.Attributes), slices.Clone(n.Children)
	for i, child := range twin.Children {
		twin.Children[i] = child.Clone()
	}
	return &twin
}

// HasRune reports whether any text in the tree holds a character that is sought.
func (n *Node) HasRune(sought func(rune) bool) bool {
	for _, text := range slices.AppendSeq([]string{n.Value, n.RepeatID}, maps.Values(n.Attributes)) {
		for _, r := range text {
			if sought(r) {
				return true
			}
		}
	}
	return slices.ContainsFunc(n.Children, func(child *Node) bool { return child.HasRune(sought) })
}

type storedNode struct {
	Name, Value, RepeatID string
	Attributes            map[string]string
	Children              []storedNode
}

// UnmarshalJSON reads stored data, which need not pass today's checks. Requests go through ParseJSON.
func (n *Node) UnmarshalJSON(text []byte) error {
	var stored storedNode
	if err := json.Unmarshal(text, &stored); err != nil {
		return err
	}
	*n = *stored.node()
	return nil
}

func (s storedNode) node() *Node {
	n := NewAtomic(s.Name, s.Value)
	if s.Children != nil {
		children := make([]*Node, len(s.Children))
		for i, child := range s.Children {
			children[i] = child.node()
		}
		n = NewGroup(s.Name, children...)
	}
	n.RepeatID, n.Attributes = s.RepeatID, s.Attributes
	return n
}
