package record

// Splice is any number of changes to one container's children, to be made in one pass.
// Its positions are those from before any of them. The zero Splice changes nothing.
type Splice struct {
	replaced map[int]newcomer
	inserted map[int][]newcomer
}

// newcomer is a child, and which one it is in its container's lineage.
type newcomer struct {
	node *Node
	id   childID
}

// Replace is WithChild; nil removes the child.
func (s *Splice) Replace(i int, child *Node) { s.replace(i, newcomer{child, sameChild}) }

func (s *Splice) replace(i int, child newcomer) {
	if s.replaced == nil {
		s.replaced = map[int]newcomer{}
	}
	s.replaced[i] = child
}

// Insert adds a child before position i, and after what has been inserted there already.
func (s *Splice) Insert(i int, child *Node) { s.insert(i, newcomer{child, newChildID()}) }

func (s *Splice) insert(i int, child newcomer) {
	if s.inserted == nil {
		s.inserted = map[int][]newcomer{}
	}
	s.inserted[i] = append(s.inserted[i], child)
}

// RemoveNamed removes every child of n that has one of some names.
func (s *Splice) RemoveNamed(n *Node, names map[string]bool) {
	for i := 0; len(names) > 0 && i < n.Len(); i++ {
		if names[n.children[i].name] {
			s.Replace(i, nil)
		}
	}
}

// Spliced makes the changes. With none, the result is n itself.
func (n *Node) Spliced(s Splice) *Node {
	if len(s.replaced)+len(s.inserted) == 0 {
		return n
	}
	children := make([]*Node, 0, len(n.children)+len(s.inserted))
	var commas []string
	var ids []childID
	if n.hasRepeats() {
		ids = make([]childID, 0, cap(children))
	}
	add := func(child *Node, id childID, commaBefore string) {
		if n.layout != nil && len(children) > 0 {
			commas = append(commas, commaBefore)
		}
		if n.hasRepeats() {
			ids = append(ids, id)
		}
		children = append(children, child.adopted())
	}
	for i := range len(n.children) + 1 {
		for _, child := range s.inserted[i] {
			add(child.node, child.id, "")
		}
		switch child, isReplaced := s.replaced[i]; {
		case i == len(n.children):
		case !isReplaced:
			add(n.children[i], n.childID(i), n.layout.commaBefore(i))
		case child.node != nil:
			if child.id == sameChild {
				child.id = n.idInPlaceOf(i, child.node)
			}
			add(child.node.namedAs(n.children[i]), child.id, n.layout.commaBefore(i))
		}
	}
	spliced := n.edited().holding(children)
	if n.layout != nil {
		spliced.layout = &layout{n.layout.opening, n.layout.closing, commas}
	}
	if n.hasRepeats() {
		spliced.lineage = n.descendant(ids)
	}
	return spliced
}

func (n *Node) namedAs(old *Node) *Node {
	if n.name == old.name && n.sourceKey == old.sourceKey {
		return n
	}
	copied := n.clone()
	copied.name, copied.sourceKey = old.name, old.sourceKey
	return copied
}
