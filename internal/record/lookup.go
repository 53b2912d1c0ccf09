package record

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

const (
	// wide is the number of children from which a container gets a lookup.
	wide = 32
	// cheapScans is about how many passes over the children cost as much as building a lookup.
	cheapScans = 8
)

// lookup finds a wide container's children without a pass over them all. Most versions of a
// container are asked once or twice, so it is built only for one that is asked again and again.
type lookup struct {
	scans atomic.Int32
	once  sync.Once
	// byName has the child that IndexOf gives.
	byName map[string]int
	// alike has a Group's children by name and attributes.
	alike map[string][]int
}

// holding gives a node that nobody else has yet its children.
func (n *Node) holding(children []*Node) *Node {
	n.children, n.lookup = children, nil
	if len(children) >= wide && n.kind != Array {
		n.lookup = &lookup{}
	}
	return n
}

// indexed gives nil where a pass over the children is the quicker way.
func (n *Node) indexed() *lookup {
	l := n.orAbsent().lookup
	if l == nil || l.scans.Load() < cheapScans && l.scans.Add(1) < cheapScans {
		return nil
	}
	l.once.Do(func() {
		if n.kind == Object {
			l.byName = n.memberIndex()
			return
		}
		l.byName, l.alike = map[string]int{}, map[string][]int{}
		for i, child := range n.children {
			if _, seen := l.byName[child.name]; !seen {
				l.byName[child.name] = i
			}
			key := alikeKey(child.name, child.attrs)
			l.alike[key] = append(l.alike[key], i)
		}
	})
	return l
}

func alikeKey(name string, attrs []Attr) string {
	if len(attrs) == 0 {
		return name
	}
	parts := []string{name}
	for _, attr := range slices.SortedFunc(slices.Values(attrs), byAttrName) {
		parts = append(parts, attr.Name, attr.Value)
	}
	return strings.Join(parts, "\x00")
}

func byAttrName(a, b Attr) int { return strings.Compare(a.Name, b.Name) }
