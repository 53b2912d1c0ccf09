package schema

import (
	"errors"
	"slices"

	"kartotek/internal/record"
)

// IsEntry reports whether the slot is a member whose name the user chose.
func (s *Slot) IsEntry() bool {
	return s.role == asMember && s.Parent != nil && s.Parent.Field.IsMap && s.Node != nil && s.rank == len(s.Parent.Field.members())
}

// Entry is the slot of a map's member by name, whether it is there or not.
func (s *Slot) Entry(name string) (*Slot, error) {
	entries, err := s.Locate(record.Path{name})
	if err != nil {
		return nil, errors.New("that is not a name that is allowed here")
	}
	return entries[0], nil
}

// Blank makes the slot present but not filled in, so that a form shows it.
func (s *Slot) Blank() *record.Node { return s.replace(s.nodeOrBlank()) }

// Rename gives an entry another name, in the same place.
func (s *Slot) Rename(name string) (*record.Node, error) {
	if entry, err := s.Parent.Entry(name); err != nil {
		return nil, err
	} else if entry.Node != nil && entry.Node != s.Node {
		return nil, errors.New("there is an entry of that name already")
	}
	return s.Parent.replace(s.Parent.Node.Without(s.at).Insert(s.at, s.Node.Named(name))), nil
}

// Options is the vocabulary of the slot as the record stands. For a list that is
// picked from one vocabulary, it is that of its repeats.
func (s *Slot) Options() []Option {
	switch {
	case s.Field.Kind == List:
		return s.Field.item(0).Choices
	case s.Field.Suggest != nil:
		return s.Field.Suggest(s)
	}
	return s.Field.Choices
}

// Has reports whether a list holds a value.
func (s *Slot) Has(value *record.Node) bool {
	return slices.ContainsFunc(s.Children(), func(repeat *Slot) bool { return repeat.Holds(value) })
}

// Toggle adds a value to the end of a list, or takes it out if it is there.
func (s *Slot) Toggle(value *record.Node) *record.Node {
	for _, repeat := range s.Children() {
		if repeat.Holds(value) {
			return repeat.Discard()
		}
	}
	return s.Repeat(s.Len()).Set(value)
}
