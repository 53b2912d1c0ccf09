package record

import (
	"slices"
	"strings"
)

func (n *Node) clone() *Node {
	copied := *n
	return &copied
}

// edited returns a copy that will be written from its parts, not its source.
func (n *Node) edited() *Node {
	copied := n.clone()
	copied.source = ""
	return copied
}

// Named returns the node under another name.
func (n *Node) Named(name string) *Node {
	if n.name == name {
		return n
	}
	copied := n.clone()
	copied.name, copied.sourceKey = name, ""
	return copied
}

// InPlaceOf returns the node's value with the name, attributes and repeat id of old.
func (n *Node) InPlaceOf(old *Node) *Node {
	copied := n.clone()
	copied.name, copied.sourceKey, copied.margins = old.name, old.sourceKey, old.margins
	copied.attrs, copied.repeatID, copied.hint = old.attrs, old.repeatID, old.hint
	return copied
}

// WithAttr sets an attribute.
func (n *Node) WithAttr(name, value string) *Node {
	copied := n.WithoutAttr(name)
	copied.attrs = append(copied.attrs, Attr{name, value})
	slices.SortFunc(copied.attrs, func(a, b Attr) int { return strings.Compare(a.Name, b.Name) })
	return copied
}

// WithoutAttr removes an attribute.
func (n *Node) WithoutAttr(name string) *Node {
	copied := n.clone()
	copied.attrs = slices.DeleteFunc(slices.Clone(n.attrs), func(a Attr) bool { return a.Name == name })
	return copied
}

// WithRepeatID sets the repeat id; "" removes it.
func (n *Node) WithRepeatID(id string) *Node {
	copied := n.clone()
	copied.repeatID = id
	return copied
}

// WithChild replaces child i. The newcomer takes over its name.
func (n *Node) WithChild(i int, child *Node) *Node {
	old := n.children[i]
	if child == old {
		return n
	}
	if child.name != old.name || child.sourceKey != old.sourceKey {
		child = child.clone()
		child.name, child.sourceKey = old.name, old.sourceKey
	}
	copied := n.edited()
	copied.children = slices.Clone(n.children)
	copied.children[i] = child
	return copied
}

// WithMember replaces the named child, or else appends it.
func (n *Node) WithMember(name string, value *Node) *Node {
	if i := n.IndexOf(name); i >= 0 {
		return n.WithChild(i, value)
	}
	return n.Insert(n.Len(), value.Named(name))
}

// Insert adds a child before position i.
func (n *Node) Insert(i int, child *Node) *Node {
	copied := n.edited()
	copied.children = slices.Insert(slices.Clone(n.children), i, child)
	copied.layout = n.layout.inserting(i)
	return copied
}

// Without removes child i.
func (n *Node) Without(i int) *Node {
	copied := n.edited()
	copied.children = slices.Delete(slices.Clone(n.children), i, i+1)
	copied.layout = n.layout.removing(i)
	return copied
}

// WithoutMember removes every child of that name, so that no duplicate resurfaces.
func (n *Node) WithoutMember(name string) *Node {
	for i := n.IndexOf(name); i >= 0; i = n.IndexOf(name) {
		n = n.Without(i)
	}
	return n
}

// Swap exchanges two children.
func (n *Node) Swap(i, j int) *Node {
	copied := n.edited()
	copied.children = slices.Clone(n.children)
	copied.children[i], copied.children[j] = copied.children[j], copied.children[i]
	return copied
}

// MapChildren replaces each child by what change returns; nil removes it.
// If nothing changes, the result is n itself.
func (n *Node) MapChildren(change func(i int, child *Node) *Node) *Node {
	result, removed := n, 0
	for i, child := range n.Children() {
		changed := change(i, child)
		if changed == child {
			continue
		}
		if result == n {
			result = n.edited()
			result.children = slices.Clone(n.children)
		}
		at := i - removed
		if changed == nil {
			result.children = slices.Delete(result.children, at, at+1)
			result.layout = result.layout.removing(at)
			removed++
			continue
		}
		changed = changed.clone()
		changed.name, changed.sourceKey = child.name, child.sourceKey
		result.children[at] = changed
	}
	return result
}
