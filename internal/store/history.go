package store

import (
	"context"
	"database/sql"
	"fmt"
	"time"

	"kartotek/client"
	"kartotek/internal/text"
)

var changes = ledger{table: "history", noun: "change", columns: "action, user, undoes", listedBy: "history"}

// Action is what a change did to its record.
type Action string

// The actions. They are stored, and scripts read them.
const (
	Created Action = "create"
	Updated Action = "update"
	Deleted Action = "delete"
)

// Action is what saving the edit does. It needs the trees.
func (e Edit) Action() Action {
	switch {
	case e.Before == nil:
		return Created
	case e.After == nil:
		return Deleted
	}
	return Updated
}

// Change is a write from this machine that has happened.
type Change struct {
	Edit
	Did Action
	// User is who the repository took the writer for.
	User string
	// Undoes is the number of the change that this one reversed, or 0.
	Undoes int64
}

// Summary is a clause for people: "updated book/1 (Röda rummet)".
func (c Change) Summary() string {
	summary := string(c.Did) + "d " + c.ID
	if c.Title != "" {
		summary += " (" + text.Shorten(c.Title, 60) + ")"
	}
	if c.Undoes != 0 {
		summary += fmt.Sprintf(" to undo %d", c.Undoes)
	}
	return summary
}

func (c *Change) own() []any { return []any{&c.Did, &c.User, &c.Undoes} }

func scanChange(rows *sql.Rows, c *Change) error { return c.scan(rows, c.own()...) }

// History lists changes without their content, the latest first. An id of "" is every record, and a limit of -1 none.
func (s *Store) History(ctx context.Context, profile, id string, limit int) ([]Change, error) {
	return list(ctx, s, scanChange, changes.selectHeads()+`profile = ? AND ? IN (id, '') ORDER BY number DESC LIMIT ?`, profile, id, limit)
}

// Change reads one change.
func (s *Store) Change(ctx context.Context, profile string, number int64) (Change, error) {
	found, err := list(ctx, s, scanChange, changes.selectWhole()+`profile = ? AND number = ?`, profile, number)
	return one(changes, number, found, err)
}

// LastChange is the latest change that a user made through a profile.
func (s *Store) LastChange(ctx context.Context, profile, user string) (Change, error) {
	found, err := list(ctx, s, scanChange, changes.selectWhole()+`profile = ? AND user = ? ORDER BY number DESC LIMIT 1`, profile, user)
	if err == nil && len(found) == 0 {
		err = client.Errorf(client.ErrNotFound, "there is nothing to undo: the history has no change by you in the profile %s", profile)
	}
	return one(changes, 0, found, err)
}

// PruneHistory removes the changes from before a time, or with dryRun only counts them.
func (s *Store) PruneHistory(ctx context.Context, profile string, before time.Time, dryRun bool) (int, error) {
	const older = `profile = ? AND at < ?`
	args := []any{profile, before.UnixMilli()}
	numbers, err := list(ctx, s, scanText, `SELECT number FROM history WHERE `+older, args...)
	if err != nil || dryRun {
		return len(numbers), err
	}
	return len(numbers), s.remove(ctx, older, args, changes.table)
}
