package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/filelock"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/sqlite"
)

// Edit is a record before and after: what a draft, a queued save and a change in the history all hold.
// It never holds a secret.
type Edit struct {
	Number int64
	Scope  Scope
	// Part is what the trees are of.
	Part Part
	// ID is "" for a record that is not created yet.
	ID string
	// Suffix is what the id of a new record is to end in, or "".
	Suffix string
	// OldType differs from Type when the edit changes the type.
	Type, OldType string
	Title         string
	// Before is nil for a new record, and After for a deleted one.
	Before, After *record.Node
	// Version is that of Before.
	Version string
	// StandIn is the id that other records link to a new record by while it is queued.
	StandIn string
	// Differences are worded when the edit is made, so that they can be shown without the server.
	Differences []Difference
	At          time.Time
	// Extras are those that a deleted record had, or that a new one is to get; nil if they are not known.
	Extras *record.Node
	// Unkept names what an undo cannot put back, such as "its files".
	Unkept []string
	// treesAt and differencesAt are set only on the way to and from a row that has those in a bundle.
	treesAt, differencesAt place
}

// Part is something that is changed, and undone, by itself.
type Part string

// The parts. They are stored, and scripts read them.
const (
	Content Part = ""
	Access  Part = "access"
	Types   Part = "types"
	Files   Part = "files"
	// Cells is only of a draft: that of a table, which has changes to several records.
	Cells Part = "cells"
)

// Base is the record that was edited, or nil for a new one.
func (e Edit) Base() *client.Record {
	if e.Before == nil {
		return nil
	}
	return &client.Record{ID: e.ID, Type: e.OldType, Content: e.Before, Version: e.Version}
}

// Name is what to call the record.
func (e Edit) Name() string {
	switch {
	case e.Part == Access:
		return "the access list of " + e.ID
	case e.Part == Files && client.StandInOf(e.ID) != "":
		return "the files of a new record"
	case e.Part == Files:
		return "the files of " + e.ID
	case e.Part == Types:
		return "the types"
	case e.Part == Cells:
		return "a table"
	case e.ID == "":
		return "a new " + e.Type
	}
	return e.ID
}

const (
	editColumns = "profile, id, type, old_type, title, version, stand_in, differences, at, suffix, part, extras, unkept"
	// editTable is as the first format has it; later columns are added by migrations.
	editTable = `
			number      INTEGER PRIMARY KEY AUTOINCREMENT,
			profile     TEXT NOT NULL,
			id          TEXT NOT NULL,
			type        TEXT NOT NULL,
			old_type    TEXT NOT NULL,
			title       TEXT NOT NULL,
			version     TEXT NOT NULL,
			stand_in    TEXT NOT NULL,
			differences TEXT NOT NULL, -- JSON
			at          INTEGER NOT NULL, -- milliseconds since 1970
			before      BLOB, -- record.Snapshot
			after       BLOB,`
)

// beforeColumn is the place of Before among the columns.
const beforeColumn = 0

// columns serves both to write and to scan a row: the trees, editColumns, and then its table's own.
func (e *Edit) columns(own ...any) []any {
	return append([]any{
		treeColumn{&e.Before}, afterColumn{e},
		&e.Scope, &e.ID, &e.Type, &e.OldType, &e.Title, &e.Version, &e.StandIn, differencesColumn{e}, timeColumn{&e.At}, &e.Suffix,
		&e.Part, treeColumn{&e.Extras}, asJSON(&e.Unkept),
	}, own...)
}

func (e *Edit) scan(rows *sql.Rows, own ...any) error {
	return rows.Scan(append([]any{&e.Number}, e.columns(own...)...)...)
}

// ledger is a table of edits.
type ledger struct{ table, noun, columns, listedBy string }

// selectHeads leaves the trees out, which lists do not need.
func (l ledger) selectHeads() string {
	return fmt.Sprintf("SELECT number, NULL, NULL, %s, %s FROM %s WHERE ", editColumns, l.columns, l.table)
}

func (l ledger) selectWhole() string {
	return strings.Replace(l.selectHeads(), "NULL, NULL", "before, after", 1)
}

func (l ledger) insertion(columns int) string {
	return fmt.Sprintf("INSERT OR REPLACE INTO %s (number, before, after, %s, %s) VALUES (NULLIF(?, 0)%s)",
		l.table, editColumns, l.columns, strings.Repeat(", ?", columns))
}

// put writes a row, under a new number if it has none.
func (l ledger) put(ctx context.Context, tx *sql.Tx, number int64, columns []any) (int64, error) {
	result, err := tx.ExecContext(ctx, l.insertion(len(columns)), slices.Concat([]any{number}, columns)...)
	if err != nil {
		return 0, err
	}
	return result.LastInsertId()
}

// addAll writes new rows, and prepares the statement once.
func (l ledger) addAll(ctx context.Context, tx *sql.Tx, count int, columnsOf func(int) []any) error {
	statements, insertion := sqlite.NewStatements(tx), ""
	for i := range count {
		columns := columnsOf(i)
		if i == 0 {
			insertion = l.insertion(len(columns))
		}
		if err := statements.Exec(ctx, insertion, slices.Concat([]any{int64(0)}, columns)...); err != nil {
			return err
		}
	}
	return nil
}

func one[T any](l ledger, number int64, found []T, err error) (row T, _ error) {
	if err != nil {
		return row, err
	}
	if len(found) == 0 {
		return row, hint.With(client.Errorf(client.ErrNotFound, "there is no %s %d in this profile", l.noun, number),
			"%s lists them", hint.Command("%s", l.listedBy))
	}
	return found[0], nil
}

// ErrInUse is a draft or a queued save that another kartotek is working on.
var ErrInUse = errors.New("in use")

// claim is one process's right to change a row.
type claim struct{ file *os.File }

// claimTimeout outlasts another process's look at whether a row is claimed.
const claimTimeout = 100 * time.Millisecond

func (s *Store) lockPath(l ledger, number int64) string {
	return filepath.Join(s.dir, "locks", fmt.Sprintf("%s-%d", l.table, number))
}

func (s *Store) claim(l ledger, number int64) (claim, error) {
	file, err := filelock.Take(s.lockPath(l, number), claimTimeout)
	switch {
	case errors.Is(err, filelock.ErrHeld):
		return claim{}, client.Errorf(ErrInUse, "%s %d is open in another kartotek; finish or close it there", l.noun, number)
	case err != nil:
		return claim{}, fmt.Errorf("cannot write %s: %w", s.lockPath(l, number), fsutil.Cause(err))
	}
	return claim{file}, nil
}

// claimRow reads a row before it claims it, so that a wrong number leaves no lock, and again after, since its last holder may have changed it.
func claimRow[T any](s *Store, l ledger, number int64, read func() (T, error)) (T, claim, error) {
	row, err := read()
	if err != nil {
		return row, claim{}, err
	}
	held, err := s.claim(l, number)
	if err != nil {
		return row, claim{}, err
	}
	if row, err = read(); err != nil {
		held.release()
		return row, claim{}, err
	}
	return row, held, nil
}

func (s *Store) isClaimed(l ledger, number int64) bool {
	if _, err := os.Stat(s.lockPath(l, number)); err != nil {
		return false
	}
	file, err := filelock.Take(s.lockPath(l, number), 0)
	claim{file}.release()
	return errors.Is(err, filelock.ErrHeld)
}

func (c claim) release() {
	if c.file != nil {
		filelock.Release(c.file)
	}
}

// forget removes the lock of a row that is gone. Numbers are not used again, so nobody waits for it.
func (s *Store) forget(l ledger, number int64) { _ = os.Remove(s.lockPath(l, number)) }

// putClaimed writes a row, and claims a new one before any other process can see it.
func (s *Store) putClaimed(ctx context.Context, l ledger, number *int64, held *claim, columns []any, onInsert ...func(*sql.Tx, int64) error) error {
	var taken claim
	written := *number
	err := s.write(ctx, func(tx *sql.Tx) (err error) {
		if written, err = l.put(ctx, tx, *number, columns); err != nil || *number != 0 {
			return err
		}
		for _, also := range onInsert {
			if err := also(tx, written); err != nil {
				return err
			}
		}
		taken, err = s.claim(l, written)
		return err
	})
	if err != nil {
		taken.release()
	} else if *number == 0 {
		*number, *held = written, taken
	}
	return err
}

// recordLocks is how many locks all records share, since a lock's file can never be removed safely.
const recordLocks = 512

// LockRecord keeps this machine's other writers off a record until unlock is called. Where no lock
// can be made it does nothing, as a full disk must not stop a save.
func (s *Store) LockRecord(ctx context.Context, scope Scope, id string) (unlock func(), err error) {
	// Two profiles may lead to one server.
	number := uint64(record.DigestOfText(cmp.Or(scope.Server(), scope.Profile()), id)) % recordLocks
	return s.lockForSave(ctx, fmt.Sprint("record-", number), id)
}

func (s *Store) lockForSave(ctx context.Context, name, id string) (unlock func(), err error) {
	const timeout, step = 2 * time.Minute, 20 * time.Millisecond
	path := filepath.Join(s.dir, "locks", name)
	for range timeout / step {
		file, err := filelock.Take(path, step)
		if !errors.Is(err, filelock.ErrHeld) {
			return claim{file}.release, nil
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		client.Report(ctx, client.Progress{Doing: "Waiting for another save"})
	}
	return nil, client.Errorf(ErrInUse, "another kartotek has been in the middle of a save for %s, so %s was not saved; finish or end that one", timeout, id)
}
