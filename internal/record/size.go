package record

import "unsafe"

// Size is about how many bytes of memory a tree holds.
func (n *Node) Size() int {
	if n == nil {
		return 0
	}
	size := int(unsafe.Sizeof(*n)) + len(n.name) + len(n.text)
	for _, child := range n.children {
		size += child.Size()
	}
	return size
}
