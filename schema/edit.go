package schema

import (
	"strconv"

	"kartotek/internal/record"
)

// Set stores a value in the slot, making the groups above it if they are absent.
func (s *Slot) Set(value *record.Node) *record.Node {
	if s.role == asAttribute {
		return s.Parent.replace(s.Parent.nodeOrBlank().WithAttr(s.Field.Name, value.Text()))
	}
	if s.role == asVariant {
		return s.Parent.switchVariant(value.Text())
	}
	return s.replace(s.placed(value))
}

func (s *Slot) placed(value *record.Node) *record.Node {
	placed := value.InPlaceOf(s.nodeOrBlank())
	for _, attr := range value.Attrs() {
		placed = placed.WithAttr(attr.Name, attr.Value)
	}
	return placed
}

func (s *Slot) nodeOrBlank() *record.Node {
	switch {
	case s.Node == nil:
		blank := s.Field.blank()
		for _, attr := range s.preset {
			blank = blank.WithAttr(attr.Name, attr.Value)
		}
		return blank
	case !s.Field.IsLeaf() && !s.Node.IsContainer():
		return s.Field.blank().InPlaceOf(s.Node)
	}
	return s.Node
}

func (s *Slot) replace(node *record.Node) *record.Node {
	switch {
	case s.Parent == nil:
		return node
	case s.diverted != nil:
		return s.divert(outcome{node: node})
	case s.Node != nil:
		return s.holder().replace(s.holder().Node.WithChild(s.at, node))
	case s.role == asRepeat:
		return s.Parent.insertRepeats(s.Position, node)
	}
	return s.Parent.replace(s.Parent.nodeOrBlank().Insert(s.insertionPoint(), node))
}

// insertionPoint places a new member after those that the definition puts before it.
func (s *Slot) insertionPoint() int {
	point := 0
	for _, sibling := range s.Parent.members() {
		if sibling.rank <= s.rank {
			point = max(point, sibling.end())
		}
	}
	return point
}

// end is the position after a member's last node, or 0.
func (s *Slot) end() int {
	switch {
	case len(s.run) > 0:
		return s.run[len(s.run)-1] + 1
	case s.Node != nil && s.role != asAttribute:
		return s.at + 1
	}
	return 0
}

// divert leaves the record as it is, for a Batch to change.
func (s *Slot) divert(result outcome) *record.Node {
	*s.diverted = result
	return s.Root().Node
}

func (s *Slot) insertRepeats(position int, nodes ...*record.Node) *record.Node {
	if s.role != asRun {
		return s.replace(s.nodeOrBlank().Insert(position, nodes...))
	}
	var at int
	switch {
	case position < len(s.run):
		at = s.run[position]
	case len(s.run) > 0:
		at = s.end()
	default:
		at = s.insertionPoint()
	}
	numbered, nextID := make([]*record.Node, len(nodes)), s.unusedRepeatIDs()
	for i, node := range nodes {
		numbered[i] = node.WithRepeatID(nextID())
	}
	return s.Parent.replace(s.Parent.nodeOrBlank().Insert(at, numbered...))
}

// unusedRepeatIDs gives another id at each call.
func (s *Slot) unusedRepeatIDs() func() string {
	used := map[string]bool{}
	for _, sibling := range s.Parent.Node.Children() {
		if sibling.Name() == s.Field.Name {
			used[sibling.RepeatID()] = true
		}
	}
	id := 0
	return func() string {
		for used[strconv.Itoa(id)] {
			id++
		}
		id++
		return strconv.Itoa(id - 1)
	}
}

// IsFull reports whether a List has as many repeats as it may.
func (s *Slot) IsFull() bool { return s.Field.MaxItems > 0 && s.Len() >= s.Field.MaxItems }

// AddRepeat inserts a blank repeat into a List. It is not saved unless it gets filled in.
func (s *Slot) AddRepeat(position int, withDefaults bool) *record.Node {
	next := s.Repeat(s.Len())
	if withDefaults && next.Field.Kind == Group && !next.Field.Element {
		return s.insertRepeats(position, next.Field.prefilled())
	}
	return s.insertRepeats(position, next.nodeOrBlank())
}

// MoveRepeat exchanges a repeat with the one at another position.
func (s *Slot) MoveRepeat(position int) *record.Node {
	return s.holder().replace(s.holder().Node.Swap(s.at, s.Parent.Repeat(position).at))
}

// Remove takes the slot's value out of the record, and nothing else.
func (s *Slot) Remove() *record.Node { return s.remove(false) }

// Discard is Remove for an editor: an optional group or list that this leaves
// empty goes too, when the record is saved.
func (s *Slot) Discard() *record.Node { return s.remove(true) }

// Clear empties the slot as an editor does. A repeat keeps its place until the
// record is saved, and an element keeps the attributes that were chosen for it.
func (s *Slot) Clear() *record.Node {
	if s.Node == nil || s.role != asRepeat && len(s.Field.Attrs) == 0 && s.Node.Hint() == "" && !s.IsEntry() || s.Parent == nil {
		return s.Discard()
	}
	blank := s.Field.blank().InPlaceOf(s.Node)
	if s.diverted != nil {
		return s.divert(outcome{node: blank, isTidy: true})
	}
	return s.holder().replaceEmptied(s.holder().Node.WithChild(s.at, blank))
}

func (s *Slot) remove(tidy bool) *record.Node {
	switch {
	case s.Node == nil && len(s.run) == 0 || s.role == asVariant:
		return s.Root().Node
	case s.Parent == nil:
		return s.Field.blank().InPlaceOf(s.Node)
	case s.role == asAttribute:
		return s.Set(record.NewString(""))
	case s.diverted != nil:
		return s.divert(outcome{isRemoved: true, isTidy: tidy})
	}
	holder := s.holder()
	node := holder.Node
	switch {
	case s.role == asRun:
		var splice record.Splice
		for _, at := range s.run {
			splice.Replace(at, nil)
		}
		node = node.Spliced(splice)
	case node.Kind() == record.Object:
		node = node.WithoutMember(s.Node.Name())
	default:
		node = node.Without(s.at)
	}
	if tidy {
		return holder.replaceEmptied(node)
	}
	return holder.replace(node)
}

// goesWith reports whether an editor drops the slot once it is left with a node.
func (s *Slot) goesWith(node *record.Node) bool {
	return s.Parent != nil && node.Provisional().IsBlank() && (!s.Field.Required || s.Field.Element)
}

func (s *Slot) replaceEmptied(node *record.Node) *record.Node {
	if !s.goesWith(node) {
		return s.replace(node)
	}
	emptied := node.Provisional()
	if s.Node == nil {
		return s.replace(emptied)
	}
	return s.holder().replaceEmptied(s.holder().Node.WithChild(s.at, emptied))
}

// rewrite rebuilds the node of a slot from the inside out. change gets each
// slot that has a node, with that node as rebuilt so far; nil removes it.
func (s *Slot) rewrite(change func(*Slot, *record.Node) *record.Node) *record.Node {
	return change(s, s.rewriteChildren(change))
}

func (s *Slot) rewriteChildren(change func(*Slot, *record.Node) *record.Node) *record.Node {
	held := map[int]*Slot{}
	for _, child := range s.Children() {
		if child.role == asRun {
			for _, repeat := range child.Children() {
				held[repeat.at] = repeat
			}
		} else if child.Node != nil && child.role != asAttribute {
			held[child.at] = child
		}
	}
	return s.Node.MapChildren(func(at int, node *record.Node) *record.Node {
		if child := held[at]; child != nil {
			return child.rewrite(change)
		}
		return node
	})
}
