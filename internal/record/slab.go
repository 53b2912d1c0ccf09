package record

// Slab makes nodes several to an allocation, for a reader of very many records. Any one of them keeps
// its neighbours in memory. The zero Slab is ready, and is for one goroutine.
type Slab struct{ free []Node }

func (s *Slab) next(kind Kind) *Node {
	const size = 48
	if len(s.free) == 0 {
		s.free = make([]Node, size)
	}
	n := &s.free[0]
	s.free, n.kind = s.free[1:], kind
	return n
}

// String is NewString, named.
func (s *Slab) String(name, text string) *Node {
	n := s.next(String)
	n.name, n.text = name, text
	return n
}

// Array is NewArray, named.
func (s *Slab) Array(name string, items []*Node) *Node {
	n := s.next(Array)
	n.name, n.children = name, items
	return n
}
