package schema

import (
	"cmp"
	"slices"
	"strconv"

	"kartotek/internal/record"
)

// Batch makes many edits to one record. An edit by itself copies every container above it, so one to each
// repeat of a long list would take quadratic time. A Batch notes the edits that cannot affect each other,
// and copies each container once for them all.
type Batch struct {
	recordType *Type
	root       *Slot
	// noted is nil when no edit waits.
	noted *noted
	// lengthened is the list that the last edit appended to, while that waits.
	lengthened *Slot
}

// noted is what is to become of one slot, or of those below it.
type noted struct {
	slot *Slot
	outcome
	below   map[string]*noted
	inOrder []*noted
}

// outcome is what an edit has done to a slot that diverts it.
type outcome struct {
	node              *record.Node
	isRemoved, isTidy bool
}

func (o outcome) isEdit() bool { return o.node != nil || o.isRemoved }

// Batch starts on a version of a record.
func (t *Type) Batch(content *record.Node) *Batch {
	return &Batch{recordType: t, root: t.Bind(content)}
}

// Root is the record with all the edits so far.
func (b *Batch) Root() *Slot {
	if b.noted != nil {
		b.root, b.noted, b.lengthened = b.recordType.Bind(b.noted.apply().node), nil, nil
	}
	return b.root
}

// Edit changes the slot that find gives. Either function may be called twice, and edit must depend on
// nothing but its slot's own value. Repeats may be numbered as before earlier removals, so make those from the end.
func (b *Batch) Edit(find func(root *Slot) (*Slot, error), edit func(*Slot) (*record.Node, error)) error {
	b.lengthened = nil
	slot, err := find(b.root)
	if b.noted != nil && (err != nil || b.isAffected(slot)) {
		slot, err = find(b.Root())
	}
	if err != nil {
		return err
	}
	return b.edit(slot, slot.target().key, edit, func() (*Slot, error) { return find(b.Root()) })
}

// Append adds a repeat, made from typed text, to a list of any version of the record.
func (b *Batch) Append(list *Slot, typed string) error {
	return b.AppendBy(list, func(next *Slot) (*record.Node, error) { return next.Assign(typed) })
}

// AppendBy is Append for a repeat that an edit fills in.
func (b *Batch) AppendBy(list *Slot, fill func(next *Slot) (*record.Node, error)) error {
	next := func(root *Slot) *Slot {
		now := list.In(root)
		return now.Repeat(now.Len())
	}
	slot := next(b.root)
	if b.lengthened != list && b.noted != nil && b.isAffected(slot) {
		slot = next(b.Root())
	}
	key := slot.target().key
	if b.lengthened == list {
		// The repeats that wait all have one position, so each needs a key of its own.
		key += "+" + strconv.Itoa(len(b.notedAt(slot.Parent).inOrder))
	}
	b.lengthened = nil
	// Each place in a tuple has a definition of its own.
	if slot.target() == slot && slot.Position >= list.Field.Tuple {
		b.lengthened = list
	}
	return b.edit(slot, key, fill, func() (*Slot, error) { return next(b.Root()), nil })
}

// Reach is Type.Reach.
func (b *Batch) Reach(path record.Path) {
	if _, found := b.root.Find(path); !found && slices.ContainsFunc(path, isRepeatSegment) {
		b.root = b.recordType.Bind(b.recordType.Reach(b.Root().Node, path))
	}
}

// Move puts a repeat, with its bytes and repeat id, in the place of another. Both are of Root's version.
func (b *Batch) Move(from, to *Slot) { b.notedAt(to).node = from.Node }

func (b *Batch) edit(slot *Slot, key string, edit func(*Slot) (*record.Node, error), afresh func() (*Slot, error)) error {
	var result outcome
	target := slot.target()
	content, err := edit(slot.diverting(target, &result))
	switch {
	case err != nil:
		return err
	case result.isEdit():
		b.notedAt(target.Parent).child(key, target).outcome = result
		return nil
	case content != b.root.Node && b.noted != nil:
		// The edit has reached above its slot, in a version that lacks those that wait.
		if slot, err = afresh(); err == nil {
			content, err = edit(slot)
		}
	}
	if err == nil && content != b.root.Node {
		b.root = b.recordType.Bind(content)
	}
	return err
}

// target is the slot whose node an edit of s replaces, removes or adds to a container that is there.
func (s *Slot) target() *Slot {
	for s.Parent != nil && (s.role != asMember && s.role != asRepeat || !s.holder().Node.IsContainer()) {
		s = s.Parent
	}
	return s
}

// diverting copies the way from a target down to s, so that an edit ends at the target.
func (s *Slot) diverting(target *Slot, to *outcome) *Slot {
	if target.Parent == nil {
		return s
	}
	copied := *s
	copied.lookup = nil
	if s == target {
		copied.diverted = to
	} else {
		copied.Parent = s.Parent.diverting(target, to)
	}
	return &copied
}

// isAffected reports whether an edit that waits may change a slot, its place or its definition.
func (b *Batch) isAffected(slot *Slot) bool {
	var way []*Slot
	for s := slot.target(); s.Parent != nil; s = s.Parent {
		way = append(way, s)
	}
	// A definition can depend on the values beside it, though hardly on those in other repeats.
	at, isRefined := b.noted, b.root.base.Refine != nil
	for _, s := range slices.Backward(way) {
		if at != nil {
			at = at.below[s.key]
		}
		if at != nil && at.isEdit() {
			return true
		}
		isRefined = isRefined && s.role != asRepeat || at != nil && s.base.Refine != nil
	}
	return at != nil || isRefined
}

func (b *Batch) notedAt(slot *Slot) *noted {
	if slot.Parent != nil {
		return b.notedAt(slot.Parent).child(slot.key, slot)
	}
	if b.noted == nil {
		b.noted = &noted{slot: slot}
	}
	return b.noted
}

func (n *noted) child(key string, slot *Slot) *noted {
	if n.below[key] == nil {
		if n.below == nil {
			n.below = map[string]*noted{}
		}
		n.below[key] = &noted{slot: slot}
		n.inOrder = append(n.inOrder, n.below[key])
	}
	return n.below[key]
}

// held lists what is noted of the node's own children, in the order of the form.
func (n *noted) held() (held []*noted) {
	slices.SortStableFunc(n.inOrder, func(a, b *noted) int { return cmp.Compare(a.slot.rank, b.slot.rank) })
	for _, child := range n.inOrder {
		if child.slot.role == asRun {
			held = append(held, child.inOrder...)
		} else {
			held = append(held, child)
		}
	}
	return held
}

func (n *noted) apply() outcome {
	if n.isEdit() || n.slot.Node == nil {
		return n.outcome
	}
	var splice record.Splice
	isTidy, gone, room := false, map[string]bool{}, newcomers{holder: n.slot}
	for _, child := range n.held() {
		result := child.apply()
		isTidy = isTidy || result.isTidy
		switch {
		case !result.isEdit():
		case child.slot.Node == nil:
			splice.Insert(room.place(child.slot, result.node))
		case result.isRemoved && n.slot.Node.Kind() == record.Object:
			gone[child.slot.Node.Name()] = true
		default:
			splice.Replace(child.slot.at, result.node)
		}
	}
	splice.RemoveNamed(n.slot.Node, gone)
	node := n.slot.Node.Spliced(splice)
	if isTidy && n.slot.goesWith(node) {
		return outcome{node: node.Provisional(), isTidy: true}
	}
	return outcome{node: node}
}

// newcomers finds the places of a container's new children, which must come in the order of the form.
type newcomers struct {
	holder *Slot
	// point is past the members that have been passed.
	passed, point int
	repeatIDs     map[string]func() string
}

func (n *newcomers) place(slot *Slot, node *record.Node) (int, *record.Node) {
	if slot.role == asRepeat {
		slot = slot.Parent
		if slot.role != asRun {
			return slot.Len(), node
		}
		if n.repeatIDs == nil {
			n.repeatIDs = map[string]func() string{}
		}
		if n.repeatIDs[slot.Field.Name] == nil {
			n.repeatIDs[slot.Field.Name] = slot.unusedRepeatIDs()
		}
		node = node.WithRepeatID(n.repeatIDs[slot.Field.Name]())
		if len(slot.run) > 0 {
			return slot.end(), node
		}
	}
	for members := n.holder.looked().children; n.passed < len(members) && members[n.passed].rank <= slot.rank; n.passed++ {
		n.point = max(n.point, members[n.passed].end())
	}
	return n.point, node
}
