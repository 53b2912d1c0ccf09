package typeedit

import (
	"fmt"
	"slices"

	"kartotek/internal/record"
)

// move is what becomes of one field's values.
type move struct {
	// to is "" for a field that is removed. Its values stay where they are.
	from, to       string
	wraps, unwraps bool
	// becomes is set when texts are to become numbers, or the other way round.
	becomes Kind
	inside  Moves
}

// Moves is what a change of fields does to a record.
type Moves []move

// MovesBetween compares fields as they were read with what has been made of them.
func MovesBetween(before, after Fields) (moves Moves) {
	for _, old := range before {
		at := after.origin(old)
		if at < 0 {
			moves = append(moves, move{from: old.Name})
			continue
		}
		now := after[at]
		m := move{
			from: old.Name, to: now.Name, inside: MovesBetween(old.Members, now.Members),
			wraps: now.Repeatable && !old.Repeatable, unwraps: old.Repeatable && !now.Repeatable,
		}
		if old.Kind.isNumber() && (now.Kind == Text || now.Kind == LongText) || old.Kind == Text && now.Kind.isNumber() {
			m.becomes = now.Kind
		}
		if m.isOwn() || len(m.inside) > 0 {
			moves = append(moves, m)
		}
	}
	return moves
}

// isOwn reports whether the field itself changes, and not only its members.
func (m move) isOwn() bool { return m.from != m.to || m.wraps || m.unwraps || m.becomes != "" }

// TouchValues reports whether any record could be changed.
func (moves Moves) TouchValues() bool {
	return slices.ContainsFunc(moves, func(m move) bool { return m.to != "" && (m.isOwn() || m.inside.TouchValues()) })
}

func (moves Moves) of(name string) (move, bool) {
	at := slices.IndexFunc(moves, func(m move) bool { return m.from == name })
	if at < 0 {
		return move{from: name, to: name}, false
	}
	return moves[at], true
}

// Apply moves the values of a record. Each keeps its place and its bytes, and none is overwritten.
func (moves Moves) Apply(content *record.Node) (*record.Node, error) {
	if content.Kind() != record.Object {
		return content, nil
	}
	moved := content
	for i, member := range content.Children() {
		m, found := moves.of(member.Name())
		if !found || m.to == "" {
			continue
		}
		if holder, _ := moves.of(m.to); m.to != m.from && content.Member(m.to) != nil && (holder.to == m.to || holder.to == "") {
			return nil, fmt.Errorf("%s cannot move to %s, which has a value already; remove one of the two", m.from, m.to)
		}
		value, err := m.value(member)
		if err != nil {
			return nil, err
		}
		moved = moved.WithChild(i, value).WithName(i, m.to)
	}
	return moved, nil
}

// value leaves a list of several as it is, since only its owner can say which to keep.
func (m move) value(value *record.Node) (_ *record.Node, err error) {
	if value.Kind() != record.Array {
		if value, err = m.single(value); err != nil || !m.wraps || value.Kind() == record.Null {
			return value, err
		}
		return record.NewArray(value.Named("")), nil
	}
	value = value.MapChildren(func(_ int, item *record.Node) *record.Node {
		moved, failure := m.single(item)
		if failure != nil {
			err = failure
			return item
		}
		return moved
	})
	if m.unwraps && value.Len() == 1 {
		return value.Children()[0], err
	}
	return value, err
}

func (m move) single(value *record.Node) (*record.Node, error) {
	switch {
	case m.becomes.isNumber() && value.Kind() == record.String:
		if number, is := record.NewNumber(value.Text()); is {
			return number, nil
		}
	case m.becomes != "" && !m.becomes.isNumber() && value.Kind() == record.Number:
		return record.NewString(value.Text()), nil
	}
	return m.inside.Apply(value)
}
