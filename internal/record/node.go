// Package record is the one tree that every record is held in, whatever its
// server: ordered, lossless and immutable. An edit returns a new tree that
// shares all it did not touch, so a snapshot is a pointer.
package record

import (
	"slices"
	"strconv"
)

// Kind says what a Node holds.
type Kind uint8

// The kinds of node.
const (
	// Absent is the kind of a nil *Node.
	Absent Kind = iota
	Null
	Bool
	Number
	String
	Object
	Array
	// Group holds named children whose names may repeat, as in Cora and XML.
	Group
	// Unfinished is typed text that is not yet a value, such as "12," in a
	// number field. It keeps the keystrokes, and is never saved.
	Unfinished
)

// Attr is an attribute of a Group or of one of its children.
type Attr struct{ Name, Value string }

// Node is a value in a record. The methods that only read accept a nil Node.
type Node struct {
	kind        Kind
	provisional bool
	prefilled   bool
	givenWhole  bool
	hint        *string // a pointer, since few nodes have one
	name        string
	text        string
	repeatID    string
	attrs       []Attr  // sorted by name
	children    []*Node // set through holding
	lookup      *lookup
	lineage     *lineage

	source    string // the JSON this was read from, until it is edited
	sourceKey string // the member's name as it was read, up to the value
	layout    *layout
	margins   *margins
}

// NewNull returns JSON's null.
func NewNull() *Node { return &Node{kind: Null, text: "null"} }

// NewBool returns true or false.
func NewBool(value bool) *Node { return &Node{kind: Bool, text: strconv.FormatBool(value)} }

// NewString returns a text value.
func NewString(text string) *Node { return &Node{kind: String, text: text} }

// NewNumber returns a number in the given spelling, if JSON allows that spelling.
func NewNumber(spelling string) (*Node, bool) {
	if spelling == "" || numberLength(spelling) != len(spelling) {
		return nil, false
	}
	return &Node{kind: Number, text: spelling}, true
}

// NewUnfinished returns typed text that could not be read as a value.
func NewUnfinished(text string) *Node { return &Node{kind: Unfinished, text: text} }

// NewObject returns a JSON object; name the members with Named.
func NewObject(members ...*Node) *Node { return (&Node{kind: Object}).holding(members) }

// NewArray returns a JSON array.
func NewArray(items ...*Node) *Node { return &Node{kind: Array, children: items} }

// NewGroup returns a group; name the children with Named.
func NewGroup(children ...*Node) *Node { return (&Node{kind: Group}).holding(children) }

var absent Node

func (n *Node) orAbsent() *Node {
	if n == nil {
		return &absent
	}
	return n
}

// Kind says what the node holds.
func (n *Node) Kind() Kind { return n.orAbsent().kind }

// Name is the node's name in its Object or Group.
func (n *Node) Name() string { return n.orAbsent().name }

// Text is a string's value, or the spelling of any other scalar.
func (n *Node) Text() string { return n.orAbsent().text }

// RepeatID tells a Group's repeated children apart.
func (n *Node) RepeatID() string { return n.orAbsent().repeatID }

// Attrs lists the attributes by name. The caller must not change the slice.
func (n *Node) Attrs() []Attr { return n.orAbsent().attrs }

// Children lists the children in order. The caller must not change the slice.
func (n *Node) Children() []*Node { return n.orAbsent().children }

// Len is the number of children.
func (n *Node) Len() int { return len(n.Children()) }

// IsContainer reports whether the node can have children.
func (n *Node) IsContainer() bool {
	return n.Kind() == Object || n.Kind() == Array || n.Kind() == Group
}

// IsTrue reports whether the node is the boolean true.
func (n *Node) IsTrue() bool { return n.Kind() == Bool && n.text == "true" }

// Attr returns the value of one attribute.
func (n *Node) Attr(name string) (string, bool) {
	for _, attr := range n.Attrs() {
		if attr.Name == name {
			return attr.Value, true
		}
	}
	return "", false
}

// IndexOf finds a child by name, or gives -1. Of an Object's duplicate members
// the last counts, as it does on servers; in a Group the first does.
func (n *Node) IndexOf(name string) int {
	if l := n.indexed(); l != nil {
		if i, found := l.byName[name]; found {
			return i
		}
		return -1
	}
	switch n.Kind() {
	case Object:
		for i, child := range slices.Backward(n.children) {
			if child.name == name {
				return i
			}
		}
	case Group:
		return slices.IndexFunc(n.children, func(child *Node) bool { return child.name == name })
	}
	return -1
}

// Member descends through the named children, and gives nil if one is missing.
func (n *Node) Member(names ...string) *Node {
	for _, name := range names {
		i := n.IndexOf(name)
		if i < 0 {
			return nil
		}
		n = n.children[i]
	}
	return n
}

// Members lists an Object's members without those that a later duplicate hides.
func (n *Node) Members() []*Node {
	if n.Kind() != Object {
		return nil
	}
	var last map[string]int
	if l := n.indexed(); l != nil {
		last = l.byName
	} else {
		last = n.memberIndex()
	}
	if len(last) == len(n.children) {
		return n.children
	}
	members := make([]*Node, 0, len(last))
	for i, child := range n.children {
		if last[child.name] == i {
			members = append(members, child)
		}
	}
	return members
}

func (n *Node) memberIndex() map[string]int {
	index := make(map[string]int, len(n.children))
	for i, child := range n.children {
		index[child.name] = i
	}
	return index
}

// NewTexts returns a JSON array of strings.
func NewTexts(texts []string) *Node {
	items := make([]*Node, len(texts))
	for i, text := range texts {
		items[i] = NewString(text)
	}
	return NewArray(items...)
}

// Texts lists the Text of each child.
func (n *Node) Texts() (texts []string) {
	for _, child := range n.Children() {
		texts = append(texts, child.Text())
	}
	return texts
}
