package store

import (
	"context"
	"database/sql"
	"fmt"
	"math"
	"time"

	"kartotek/client"
	"kartotek/internal/text"
)

var changes = ledger{table: "history", noun: "change", columns: "action, user, undoes, run", listedBy: "history"}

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
	// Run is the number of the run that it was part of, or 0.
	Run int64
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
	if c.Run != 0 {
		summary += fmt.Sprintf(" in run %d", c.Run)
	}
	return summary
}

func (c *Change) own() []any { return []any{&c.Did, &c.User, &c.Undoes, &c.Run} }

func scanChange(rows *sql.Rows, c *Change) error { return c.scan(rows, c.own()...) }

// History lists changes without their content, the latest first. An id of "" is every record, and a limit of -1 none.
func (s *Store) History(ctx context.Context, profile, id string, limit int) ([]Change, error) {
	if id == "" {
		return list(ctx, s, scanChange, changes.selectHeads()+`profile = ? ORDER BY number DESC LIMIT ?`, profile, limit)
	}
	return list(ctx, s, scanChange, changes.selectHeads()+`profile = ? AND id = ? ORDER BY number DESC LIMIT ?`, profile, id, limit)
}

// EachChangeOf visits the changes that a run has made, without their content, the latest first.
func (s *Store) EachChangeOf(ctx context.Context, run int64, visit func(Change) error) error {
	return inPages(func(before int64) ([]Change, error) {
		return list(ctx, s, scanChange, changes.selectHeads()+`run = ? AND run != 0 AND number < ? ORDER BY number DESC LIMIT ?`, run, before, itemBatch)
	}, math.MaxInt64, func(c Change) int64 { return c.Number }, visit)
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

// PruneHistory removes the changes from before a time, and the runs that then have none, or with dryRun only counts them.
func (s *Store) PruneHistory(ctx context.Context, profile string, before time.Time, dryRun bool) (int, error) {
	const older = `profile = ? AND at < ?`
	args := []any{profile, before.UnixMilli()}
	numbers, err := list(ctx, s, scanText, `SELECT number FROM history WHERE `+older, args...)
	if err != nil || dryRun {
		return len(numbers), err
	}
	if err := s.remove(ctx, older, args, changes.table); err != nil {
		return 0, err
	}
	return len(numbers), s.remove(ctx, older+` AND started AND NOT EXISTS (SELECT 1 FROM history WHERE history.run = run.number AND history.run != 0)
		AND NOT EXISTS (SELECT 1 FROM run_item WHERE run = run.number AND state = ?)`, append(args, Pending), runs.table)
}
