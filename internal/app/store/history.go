package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/text"
)

var changes = ledger{table: "history", noun: "change", columns: "action, user, undoes, run, new_version", listedBy: "history"}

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
	// NewVersion is the version that it made, or "" if that is not known.
	NewVersion string
}

// Summary is a clause for people: "updated book/1 (Röda rummet)".
func (c Change) Summary() string {
	summary := string(c.Did) + "d " + c.Name()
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

// Reversal is the item of a run that undoes the change.
func (c Change) Reversal() Item {
	effect := map[Action]Effect{Created: Deletes, Updated: Updates, Deleted: Creates}[c.Did]
	return Item{Edit: c.Reversed(), State: Pending, Undoes: c.Number, Effect: cmp.Or(c.Part.effect(), effect)}
}

// Reversed is the edit with the old and the new value of each difference swapped.
func (e Edit) Reversed() Edit {
	e.Differences = slices.Clone(e.Differences)
	for i, d := range e.Differences {
		e.Differences[i].Old, e.Differences[i].New = d.New, d.Old
	}
	return e
}

func (c *Change) own() []any { return []any{&c.Did, &c.User, &c.Undoes, &c.Run, &c.NewVersion} }

func scanChange(rows *sql.Rows, c *Change) error { return c.scan(rows, c.own()...) }

// History lists changes without their content, the latest first. An id of "" is every record, and a limit of -1 none.
func (s *Store) History(ctx context.Context, scope Scope, id string, limit int) ([]Change, error) {
	return s.changesBefore(ctx, scope, id, math.MaxInt64, limit)
}

func (s *Store) changesBefore(ctx context.Context, scope Scope, id string, before int64, limit int) ([]Change, error) {
	const latestFirst = ` AND number < ? ORDER BY number DESC LIMIT ?`
	if id == "" {
		return list(ctx, s, scanChange, changes.selectHeads()+`profile = ?`+latestFirst, scope, before, limit)
	}
	return list(ctx, s, scanChange, changes.selectHeads()+`profile = ? AND id = ?`+latestFirst, scope, id, before, limit)
}

// Enough is what a visitor returns to end a walk early, and without an error.
var Enough = errors.New("enough") //nolint:errname,revive,staticcheck // it is no failure, like fs.SkipAll

// EachChange is History for a list of any length.
func (s *Store) EachChange(ctx context.Context, scope Scope, id string, visit func(Change) error) error {
	return inPages(func(before int64) ([]Change, error) {
		return s.changesBefore(ctx, scope, id, before, itemBatch)
	}, math.MaxInt64, func(c Change) int64 { return c.Number }, visit)
}

// WasCreated reports whether the history has the making of a record.
func (s *Store) WasCreated(ctx context.Context, scope Scope, id string) (bool, error) {
	found, err := list(ctx, s, scanNumber, creationOf, scope, id)
	return len(found) > 0, err
}

const creationOf = `SELECT number FROM history WHERE profile = ? AND id = ? AND action = 'create' LIMIT 1`

// LastCreatedType is the type of the latest record that was made by hand, or "".
func (s *Store) LastCreatedType(ctx context.Context, scope Scope) (string, error) {
	const query = `SELECT type FROM history WHERE run = 0 AND profile = ? AND action = 'create' ORDER BY number DESC LIMIT 1`
	found, err := list(ctx, s, func(rows *sql.Rows, name *string) error { return rows.Scan(name) }, query, scope)
	return strings.Join(found, ""), err
}

// EachChangeOf visits the changes that a run has made, without their content, the latest first.
func (s *Store) EachChangeOf(ctx context.Context, run int64, visit func(Change) error) error {
	return inPages(func(before int64) ([]Change, error) {
		return list(ctx, s, scanChange, changes.selectHeads()+`run = ? AND run != 0 AND number < ? ORDER BY number DESC LIMIT ?`, run, before, itemBatch)
	}, math.MaxInt64, func(c Change) int64 { return c.Number }, visit)
}

// TypeChangesOf lists those of a run's changes that were to types, without their content, the latest first.
func (s *Store) TypeChangesOf(ctx context.Context, run int64) ([]Change, error) {
	return list(ctx, s, scanChange, changes.selectHeads()+`run = ?1 AND (profile, id) IN (
		SELECT profile, id FROM run_item WHERE run = ?1 AND state = 'changed' AND effect = ?2) ORDER BY number DESC`, run, ChangesTypes)
}

// Is reports whether two are the same change.
func (c Change) Is(other Change) bool { return c.Number == other.Number }

// Change reads one change.
func (s *Store) Change(ctx context.Context, scope Scope, number int64) (Change, error) {
	found, err := list(ctx, s, scanChange, changes.selectWhole()+`profile = ? AND number = ?`, scope, number)
	return one(changes, number, found, err)
}

// Changes reads several, by number. Those that the history no longer has are left out.
func (s *Store) Changes(ctx context.Context, scope Scope, numbers []int64) (map[int64]Change, error) {
	found, err := list(ctx, s, scanChange, changes.selectWhole()+`number IN (SELECT value FROM json_each(?)) AND +profile = ?`, asJSON(&numbers), scope)
	byNumber := make(map[int64]Change, len(found))
	for _, change := range found {
		byNumber[change.Number] = change
	}
	return byNumber, err
}

// LastChange is the latest change that a user made through a profile.
func (s *Store) LastChange(ctx context.Context, scope Scope, user string) (Change, error) {
	found, err := list(ctx, s, scanChange, changes.selectWhole()+`profile = ? AND user = ? ORDER BY number DESC LIMIT 1`, scope, user)
	if err == nil && len(found) == 0 {
		err = client.Errorf(client.ErrNotFound, "there is nothing to undo: the history has no change by you in the profile %s", scope.Profile())
	}
	return one(changes, 0, found, err)
}

// PruneHistory removes the changes from before a time, and the runs that then have none, or with dryRun only counts them.
func (s *Store) PruneHistory(ctx context.Context, scope Scope, before time.Time, dryRun bool) (int, error) {
	const older = `profile = ? AND at < ?`
	args := []any{scope, before.UnixMilli()}
	counted, err := list(ctx, s, scanNumber, `SELECT count(*) FROM history WHERE `+older, args...)
	if err != nil || len(counted) == 0 {
		return 0, err
	}
	count := int(counted[0])
	if dryRun {
		return count, nil
	}
	if err := s.remove(ctx, older, args, changes.table); err != nil {
		return 0, err
	}
	err = s.remove(ctx, older+` AND started AND NOT EXISTS (SELECT 1 FROM history WHERE history.run = run.number AND history.run != 0)
		AND NOT (`+unfinished+`)`, args, runs.table)
	if err != nil {
		return count, err
	}
	return count, s.forgetRowsOfGoneRuns(ctx)
}
