package store

import (
	"fmt"

	"kartotek/internal/text"
)

// Tally counts a run's items by how far they have come.
type Tally struct {
	Pending, Changed, Unchanged, Conflict, Failed int
	// Done tells the Changed apart.
	Done Effects
}

// Effects counts the items that do something else than update a record.
type Effects struct{ Created, Deleted, Types, Files int }

// Add counts items; a negative number takes them off again.
func (e *Effects) Add(effect Effect, count int) {
	switch effect {
	case Creates:
		e.Created += count
	case Deletes:
		e.Deleted += count
	case ChangesTypes:
		e.Types += count
	case ChangesFiles:
		e.Files += count
	case Updates:
	}
}

// Total adds them up.
func (e Effects) Total() int { return e.Created + e.Deleted + e.Types + e.Files }

// Clauses has one for each effect that there is, and each ends in a comma. The verbs are passive, after an auxiliary if one is given.
func (e Effects) Clauses(auxiliary string) string {
	return text.If(e.Types > 0, text.Count(e.Types, "type")+", ") +
		text.If(e.Created > 0, fmt.Sprintf("%d %screated, ", e.Created, auxiliary)) +
		text.If(e.Deleted > 0, fmt.Sprintf("%d %sdeleted, ", e.Deleted, auxiliary)) +
		text.If(e.Files > 0, text.Count(e.Files, "file")+", ")
}

// Total leaves out the items that the user did.
func (t Tally) Total() int { return t.Pending + t.Changed + t.Unchanged + t.Conflict + t.Failed }

// Add counts items in a state; a negative number takes them off again.
func (t *Tally) Add(state ItemState, effect Effect, count int) {
	switch state {
	case Pending:
		t.Pending += count
	case Changed:
		t.Changed += count
		t.Done.Add(effect, count)
	case Unchanged:
		t.Unchanged += count
	case Conflict:
		t.Conflict += count
	case Failed:
		t.Failed += count
	case LeftOut:
	}
}

// Saved says what has been written: "12 created, 3 changed".
func (t Tally) Saved() string {
	return fmt.Sprintf("%s%d changed", t.Done.Clauses(""), t.Changed-t.Done.Total())
}

func (t Tally) String() string {
	words := fmt.Sprintf("%s, %d unchanged, %d in conflict, %d failed", t.Saved(), t.Unchanged, t.Conflict, t.Failed)
	if t.Pending > 0 {
		words += fmt.Sprintf(", %d still to do", t.Pending)
	}
	return fmt.Sprintf("%s, of %d", words, t.Total())
}
