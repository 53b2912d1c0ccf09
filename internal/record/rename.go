package record

import (
	"slices"
	"strings"
)

// WithName gives member i of an Object another name. It keeps its place, its bytes and the white space around it.
func (n *Node) WithName(i int, name string) *Node {
	old := n.children[i]
	if old.name == name {
		return n
	}
	member := old.Named(name)
	if old.sourceKey != "" {
		var key writer
		key.quote(name)
		member.sourceKey = key.String() + old.sourceKey[strings.LastIndexByte(old.sourceKey, '"')+1:]
	}
	children := slices.Clone(n.children)
	children[i] = member
	return n.edited().holding(children)
}
