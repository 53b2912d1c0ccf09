package record

import (
	"slices"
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
// A container that then replaces a repeat is not taken for an edit of it.
func (n *Node) InPlaceOf(old *Node) *Node {
	copied := n.clone()
	copied.name, copied.sourceKey, copied.margins = old.name, old.sourceKey, old.margins
	copied.attrs, copied.repeatID, copied.hint = old.attrs, old.repeatID, old.hint
	copied.givenWhole = n.IsContainer()
	return copied
}

// WithAttr sets an attribute.
func (n *Node) WithAttr(name, value string) *Node {
	copied := n.WithoutAttr(name)
	copied.attrs = append(copied.attrs, Attr{name, value})
	slices.SortFunc(copied.attrs, byAttrName)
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
	if child == n.children[i] {
		return n
	}
	children := slices.Clone(n.children)
	children[i] = child.namedAs(children[i]).adopted()
	copied := n.edited().holding(children)
	switch id := n.idInPlaceOf(i, child); {
	case !n.hasRepeats():
	case id != n.childID(i):
		copied.lineage = n.descendant(n.childIDs())
		copied.lineage.ids[i] = id
	case n.lineage == nil:
		copied.lineage = n.descendant(nil)
	}
	return copied
}

// WithMember replaces the named child, or else appends it.
func (n *Node) WithMember(name string, value *Node) *Node {
	if i := n.IndexOf(name); i >= 0 {
		return n.WithChild(i, value)
	}
	return n.Insert(n.Len(), value.Named(name))
}

// Insert adds children before position i.
func (n *Node) Insert(i int, children ...*Node) *Node {
	copied := n.edited().holding(slices.Concat(n.children[:i], children, n.children[i:]))
	copied.layout = n.layout.inserting(i, len(children))
	ids := make([]childID, len(children))
	for k, child := range children {
		copied.children[i+k], ids[k] = child.adopted(), newChildID()
	}
	if n.hasRepeats() {
		copied.lineage = n.descendant(slices.Insert(n.childIDs(), i, ids...))
	}
	return copied
}

// Without removes child i.
func (n *Node) Without(i int) *Node {
	copied := n.edited().holding(slices.Delete(slices.Clone(n.children), i, i+1))
	copied.layout = n.layout.removing(i)
	if n.hasRepeats() {
		copied.lineage = n.descendant(slices.Delete(n.childIDs(), i, i+1))
	}
	return copied
}

// WithoutMember removes every child of that name, so that no duplicate resurfaces.
func (n *Node) WithoutMember(name string) *Node {
	if n.IndexOf(name) < 0 {
		return n
	}
	var splice Splice
	splice.RemoveNamed(n, map[string]bool{name: true})
	return n.Spliced(splice)
}

// Swap exchanges two children.
func (n *Node) Swap(i, j int) *Node {
	copied := n.edited().holding(slices.Clone(n.children))
	copied.children[i], copied.children[j] = copied.children[j], copied.children[i]
	if n.hasRepeats() {
		ids := n.childIDs()
		ids[i], ids[j] = ids[j], ids[i]
		copied.lineage = n.descendant(ids)
	}
	return copied
}

// MapChildren replaces each child by what change returns; nil removes it.
// If nothing changes, the result is n itself.
func (n *Node) MapChildren(change func(i int, child *Node) *Node) *Node {
	var splice Splice
	for i, child := range n.Children() {
		if changed := change(i, child); changed != child {
			splice.Replace(i, changed)
		}
	}
	return n.Spliced(splice)
}
