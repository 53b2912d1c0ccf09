package schema

import (
	"encoding/json"
	"fmt"
	"slices"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

// ValueError is typed text that a field cannot take.
type ValueError struct{ Problem Problem }

func (e *ValueError) Error() string { return fmt.Sprintf("%s (%s)", e.Problem, e.Problem.Path) }

// Assign sets the fields at a path from typed text. The definition decides the value's type.
func (t *Type) Assign(content *record.Node, path record.Path, typed string) (*record.Node, error) {
	return t.editEach(content, path, func(slot *Slot) (*record.Node, error) { return slot.Assign(typed) })
}

// Append adds a repeat, made from typed text, to the lists at a path.
func (t *Type) Append(content *record.Node, path record.Path, typed string) (*record.Node, error) {
	return t.editEach(content, path, func(slot *Slot) (*record.Node, error) {
		if err := slot.Refusal(); err != nil {
			return nil, err
		}
		slot = slot.AsList()
		if slot.Field.Kind != List {
			return nil, slot.Objection("does not repeat, so nothing can be added to it; set it instead")
		}
		return slot.Repeat(slot.Len()).Taking(typed).assign(typed)
	})
}

// Unset removes the values at a path.
func (t *Type) Unset(content *record.Node, path record.Path) (*record.Node, error) {
	return t.editEach(content, path, func(slot *Slot) (*record.Node, error) { return slot.Remove(), slot.Refusal() })
}

// Assign sets the slot from typed text, unless it is locked.
func (s *Slot) Assign(typed string) (*record.Node, error) {
	s = s.Taking(typed)
	// What tells variants apart is locked in each of them, but setting it is how one is picked.
	picksKind := s.TellsKind() && s.Field.Takes(typed) && s.Parent.Locked() == ""
	if err := s.Refusal(); err != nil && !picksKind {
		return nil, err
	}
	if picksKind {
		if group := s.retypedSiblings(typed); group != nil {
			return s.Parent.replace(group), nil
		}
	}
	return s.fill(typed)
}

// retypedSiblings is the group of a slot that tells its kind, with that set, and with 200 as "200" or the
// reverse where the new kind wants it so. It is nil if no value needs that.
func (s *Slot) retypedSiblings(typed string) *record.Node {
	kind, _ := s.Field.Parse(typed)
	if s.Node == nil || s.Parent.base == nil || s.Parent.Node.Kind() != record.Object {
		return nil
	}
	group := s.Parent.Node.WithChild(s.at, s.placed(kind))
	target, isRetyped := s.Parent.base.fit(group), false
	group = group.MapChildren(func(_ int, node *record.Node) *record.Node {
		field := target.declared(node.Name())
		if field == nil || field.Forms != nil || field.Kind != Text && field.Kind != Number || node.Kind() != record.String && node.Kind() != record.Number {
			return node
		}
		value, err := field.Parse(node.Text())
		if err != nil || value.Kind() == node.Kind() || value.Text() != node.Text() {
			return node
		}
		isRetyped = true
		return value.InPlaceOf(node)
	})
	if !isRetyped {
		return nil
	}
	return group
}

// Fill is Assign for a record that is not stored yet, which may be given its read-only and fixed values.
func (s *Slot) Fill(typed string) (*record.Node, error) {
	if s.IsGenerated() {
		return s.Assign(typed)
	}
	return s.Taking(typed).fill(typed)
}

func (s *Slot) fill(typed string) (*record.Node, error) {
	if s.role != asRun {
		return s.assign(typed)
	}
	if s.Len() > 1 {
		return nil, s.Objection("repeats; say which, as in " + s.Repeat(0).Path().String())
	}
	return s.Repeat(0).assign(typed)
}

// Refusal is Locked as an error.
func (s *Slot) Refusal() error {
	if reason := s.Locked(); reason != "" {
		return s.Objection(reason)
	}
	return nil
}

// Objection is an error about the slot. The message continues a sentence about its field.
func (s *Slot) Objection(message string) error {
	return &ValueError{Problem{Path: s.Path(), Label: s.Label(), Message: message}}
}

func (s *Slot) assign(typed string) (*record.Node, error) {
	value, err := s.Parse(typed)
	switch {
	case err != nil && s.Field.Kind == List:
		return nil, s.Objection(fmt.Sprintf("is a list; set one repeat, as in %s, add one, or give a JSON array", s.Path().Join("0")))
	case err != nil && s.Field.Kind == Group && s.Field.Element:
		return nil, s.Objection(fmt.Sprintf("is a group; set a field inside it, as in %s, or give it as Cora JSON or XML", s.firstInside()))
	case err != nil && s.Field.Kind == Group:
		return nil, s.Objection("is a group; set a field inside it, or give a JSON object")
	case err != nil:
		return nil, s.Objection(err.Error())
	case s.isMistypedJSON(typed):
		return nil, s.Objection("looks like JSON, but is not valid as that; mend it, or give the whole record to update")
	case s.Holds(value) && len(value.Attrs()) == 0:
		return s.Root().Node, nil
	}
	return s.Set(value), nil
}

var startOfJSON = text.Pattern(`^\s*(\[\s*("[^"]*"\s*,|\{\s*")|\{\s*"[^"]*"\s*:)`)

// isMistypedJSON reports whether text was meant for a form of the slot that is a list or a group. [Untitled] was not.
func (s *Slot) isMistypedJSON(typed string) bool {
	isContainer := func(form *Field) bool { return !form.IsLeaf() }
	return s.Field.Kind == Text && slices.ContainsFunc(s.Forms(), isContainer) && startOfJSON().MatchString(typed) &&
		typed != s.EditText() && !json.Valid([]byte(typed))
}

// editEach works backwards, so that a removal does not renumber what is still to come.
func (t *Type) editEach(content *record.Node, path record.Path, edit func(*Slot) (*record.Node, error)) (*record.Node, error) {
	if len(path) == 0 {
		return nil, &PathError{Path: path, Hint: "the path is empty"}
	}
	slots, err := t.Bind(content).Locate(path)
	if err != nil {
		return nil, err
	}
	batch := t.Batch(content)
	for _, slot := range slices.Backward(slots) {
		err := batch.Edit(func(root *Slot) (*Slot, error) { return slot.In(root), nil }, edit)
		if err != nil {
			return nil, err
		}
	}
	return batch.Root().Node, nil
}

func (s *Slot) firstInside() record.Path {
	if children := s.Children(); len(children) > 0 {
		return children[0].Path()
	}
	return s.Path()
}

// Put stores a value as it is, in a JSON record. The last segment of the path need not be defined.
func (t *Type) Put(content *record.Node, path record.Path, value *record.Node) (*record.Node, error) {
	slot, rest := t.Bind(t.Reach(content, path)).descend(path)
	if len(rest) == 0 {
		return slot.Set(value), nil
	}
	group := slot.As(Group)
	if group.Field.Kind == Any {
		group = group.as(&Field{Name: slot.Field.Name, Kind: Group})
	}
	if len(rest) == 1 && group.Field.Kind == Group {
		return group.member(&Field{Name: rest[0]}, len(group.Field.members()), nil).Set(value), nil
	}
	return nil, &PathError{Path: path, Hint: slot.hint(rest)}
}
