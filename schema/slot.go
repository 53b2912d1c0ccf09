package schema

import (
	"iter"
	"slices"
	"strconv"

	"kartotek/internal/record"
)

// Slot is a field at one place in one version of a record, filled or not. It
// hides how the data is shaped: a JSON array and a run of Cora siblings are both
// a List with repeats. An edit returns the new record and leaves the slot as it was.
// The slots from one Bind are for one goroutine at a time.
type Slot struct {
	Field  *Field
	Node   *record.Node // nil when absent, and for a run of siblings
	Parent *Slot
	// Position counts from 0 among a List's repeats.
	Position int

	// base is the field before it was fitted to Node.
	base *Field
	// forms is Forms, once that has been asked for. isRecast says that a path has picked Field among them.
	forms    []*Field
	isRecast bool

	role role
	key  string
	at   int   // where Node is among its holder's children
	rank int   // where the field is among its group's members
	run  []int // where a run's repeats are among the holder's children
	// wholeKey is Key, once that has been asked for.
	wholeKey string
	// preset are attributes that a path asked for, given to the node when it is made.
	preset []record.Attr
	lookup *lookup
	// diverted takes the outcome of an edit in a Batch.
	diverted *outcome
}

type role uint8

const (
	asMember role = iota
	asRepeat
	asAttribute
	asRun
	asVariant
)

// IsRepeat reports whether the slot is one repeat of a List.
func (s *Slot) IsRepeat() bool { return s.role == asRepeat }

// IsAttribute reports whether the slot is an attribute of its parent.
func (s *Slot) IsAttribute() bool { return s.role == asAttribute }

// Key identifies the slot from one version of the record to the next. The key
// of a slot's parent is a prefix of its own.
func (s *Slot) Key() string {
	if s.wholeKey == "" && s.Parent != nil {
		s.wholeKey = s.Parent.Key() + s.key + "\x00"
	}
	return s.wholeKey
}

// Root is the slot of the whole record.
func (s *Slot) Root() *Slot {
	for s.Parent != nil {
		s = s.Parent
	}
	return s
}

// holder is the slot whose node has this slot's node among its children.
func (s *Slot) holder() *Slot {
	if s.Parent.role == asRun {
		return s.Parent.Parent
	}
	return s.Parent
}

// Path is where the slot is, as users type it.
func (s *Slot) Path() record.Path { return slices.Clip(s.path((*Slot).typedStep)) }

// ExactPath is Path as record.Node.StepTo spells it, with the attributes that are not chosen yet.
func (s *Slot) ExactPath() record.Path { return slices.Clip(s.path((*Slot).exactStep)) }

func (s *Slot) exactStep() record.Path { return s.holder().Node.StepTo(s.at) }

// typedStep leaves out the attributes that are not chosen yet, which no stored record has.
func (s *Slot) typedStep() record.Path {
	exact, isUnchosen := s.exactStep(), func(attr record.Attr) bool { return attr.Value == "" }
	if !slices.ContainsFunc(s.Node.Attrs(), isUnchosen) {
		return exact
	}
	selector := record.Selector{Name: s.Node.Name(), Attrs: slices.DeleteFunc(slices.Clone(s.Node.Attrs()), isUnchosen)}
	alike, _ := s.holder().selectElements(selector)
	switch index, found := slices.BinarySearchFunc(alike, s.at, func(other *Slot, at int) int { return other.at - at }); {
	case !found:
		return exact
	case len(exact) == 1 && len(alike) == 1:
		return record.Path{selector.String()}
	default:
		return record.Path{selector.String(), strconv.Itoa(index)}
	}
}

func (s *Slot) path(step func(*Slot) record.Path) record.Path {
	switch {
	case s.Parent == nil:
		return nil
	case s.role == asVariant:
		return s.Parent.path(step)
	case s.role == asAttribute:
		return append(s.Parent.path(step), "@"+s.Field.Name)
	case s.Node != nil:
		return append(s.holder().path(step), step(s)...)
	case s.role == asRepeat:
		return append(s.Parent.path(step), strconv.Itoa(s.Position))
	}
	return append(s.Parent.path(step), s.Field.selector().String())
}

// Len is the number of a List's repeats.
func (s *Slot) Len() int {
	if s.role == asRun {
		return len(s.run)
	}
	return s.Node.Len()
}

// IsEmpty reports whether nothing is filled in at or below the slot.
func (s *Slot) IsEmpty() bool {
	if s.role == asRun {
		return !slices.ContainsFunc(s.run, func(at int) bool { return !s.Parent.Node.Children()[at].IsBlank() })
	}
	return s.Node.IsBlank()
}

// IsGenerated reports whether the repository fills in the slot, or a group that it is in.
func (s *Slot) IsGenerated() bool {
	return s != nil && (s.Field.IsGenerated() || s.Parent.IsGenerated())
}

// IsHidden reports whether the slot, or a group that it is in, is kept off the form.
func (s *Slot) IsHidden() bool { return s != nil && (s.Field.Hidden || s.Parent.IsHidden()) }

// IsNeeded reports whether the slot must be filled as the record stands. What an
// optional group requires is not needed until something else in that group is filled in.
func (s *Slot) IsNeeded() bool {
	if !s.Field.Required || s.role == asRepeat || s.Parent == nil {
		return false
	}
	return s.Parent.Parent == nil || s.Parent.role == asRepeat || !s.Parent.IsEmpty() || s.Parent.IsNeeded()
}

// Locked says why the slot cannot be edited, or gives "".
func (s *Slot) Locked() string {
	for at := s; at != nil; at = at.Parent {
		switch field := at.Field; {
		case field.IsGenerated():
			return "is filled in by the repository"
		case field.ReadOnly:
			return "is read-only"
		case field.Fixed != nil && (at.Node == nil && field.Required || at.Holds(field.Fixed)):
			return "has a fixed value"
		}
	}
	return ""
}

// Holds reports whether the slot has this value already.
func (s *Slot) Holds(value *record.Node) bool {
	return s.Node != nil && record.Equal(value.InPlaceOf(s.Node), s.Node)
}

// Children lists the slots directly below: attributes to choose, then a
// Group's members or a List's repeats.
func (s *Slot) Children() []*Slot {
	if s.Field.Kind == List {
		repeats := make([]*Slot, s.Len())
		for position := range repeats {
			repeats[position] = s.Repeat(position)
		}
		return repeats
	}
	children := s.attributes()
	switch {
	case s.Field.Kind != Group:
		return children
	case len(children) == 0:
		return s.members()
	}
	return append(children, s.members()...)
}

// Walk visits the slot and all below it, in order. It does not enter what is absent.
func (s *Slot) Walk() iter.Seq[*Slot] {
	return func(yield func(*Slot) bool) { s.walk(yield) }
}

func (s *Slot) walk(yield func(*Slot) bool) bool {
	if !yield(s) {
		return false
	}
	if s.Node == nil && len(s.run) == 0 {
		return true
	}
	if s.Field.Kind != List {
		return !slices.ContainsFunc(s.Children(), func(child *Slot) bool { return !child.walk(yield) })
	}
	// One repeat at a time, since a list may be very long.
	for position := range s.Len() {
		if !s.Repeat(position).walk(yield) {
			return false
		}
	}
	return true
}

// Repeat returns a List's repeat. The position Len is the one that would come next.
func (s *Slot) Repeat(position int) *Slot {
	repeat := &Slot{Parent: s, Position: position, role: asRepeat, key: strconv.Itoa(position), at: position, preset: s.preset}
	if position < s.Len() {
		if s.role == asRun {
			repeat.at = s.run[position]
		}
		repeat.Node = repeat.holder().Node.Children()[repeat.at]
	}
	repeat.base = s.Field.item(position)
	repeat.Field = repeat.base.fit(repeat.Node)
	return repeat
}

// IsControl reports whether the slot is, or is inside, what a repository keeps about a record, such as who made it.
func (s *Slot) IsControl() bool { return s != nil && (s.Field.Control || s.Parent.IsControl()) }
