package record

import "slices"

// layout is the white space that a container was read with. It stays with the
// positions, not with the children, so that moving a child leaves it tidy.
type layout struct {
	opening, closing string   // inside the brackets
	commas           []string // between the children; "" is for the writer to fill in
}

// margins is what surrounds a whole document.
type margins struct{ before, after string }

func (l *layout) commaBefore(child int) string {
	if l == nil || child == 0 || child > len(l.commas) {
		return ""
	}
	return l.commas[child-1]
}

func (l *layout) inserting(child, count int) *layout {
	if l == nil {
		return nil
	}
	copied := *l
	copied.commas = slices.Insert(slices.Clone(l.commas), min(max(child-1, 0), len(l.commas)), make([]string, count)...)
	return &copied
}

func (l *layout) removing(child int) *layout {
	if l == nil || len(l.commas) == 0 {
		return l
	}
	at := min(max(child-1, 0), len(l.commas)-1)
	copied := *l
	copied.commas = slices.Delete(slices.Clone(l.commas), at, at+1)
	return &copied
}

// Bare returns the node without the byte order mark and white space that surrounded it in a file.
func (n *Node) Bare() *Node {
	copied := n.clone()
	copied.margins = nil
	return copied
}
