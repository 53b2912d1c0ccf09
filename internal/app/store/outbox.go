package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"kartotek/internal/sqlite"
)

var outbox = ledger{table: "outbox", noun: "outbox entry", columns: "state, note, queued, attempted, draft, undoes, force, lacks_secret, baseline, restored, is_foreign", listedBy: "outbox"}

// State is how far an entry of the outbox has come.
type State string

// The states. They are stored, and scripts read them.
const (
	Queued State = "queued"
	// Unknown is a write that may have arrived. Every write is in this state while it is on its way.
	Unknown State = "unknown"
)

// Entry is a write that is not confirmed yet.
type Entry struct {
	Edit
	State State
	// Note says what kept it back the last time.
	Note string
	// Queued is when it was first stored, and Attempted when it was last on its way.
	Queued, Attempted time.Time
	// Draft is the number of the draft that it came from, and Undoes that of the change that it reverses; or 0.
	Draft, Undoes int64
	Force         bool
	// LacksSecret is set when the write held a new password, which is not stored.
	LacksSecret bool
	// Baseline is for a create that has been sent, and is nil if it could not be taken.
	Baseline *Baseline
	// IsRestored is set when it came back from a backup, and so may have been sent at any time since it was queued.
	IsRestored bool
	// IsForeign marks a write that the save path can look for, but not send.
	IsForeign bool
}

// Baseline is what the repository held just before a create was sent. None of it can be the new record.
type Baseline struct {
	// IDs are those of the newest records of the type or, where the repository cannot sort, of those with the same title.
	IDs []string `json:"ids"`
	// Since is when the oldest of the newest was made, by the repository's clock; zero if there were no older ones.
	Since time.Time `json:"since,omitzero"`
}

// Status words the state for people.
func (e Entry) Status() string {
	switch {
	case e.State == Unknown:
		return "outcome unknown"
	case e.Note != "":
		return "held back"
	}
	return "queued"
}

func (e *Entry) own() []any {
	return []any{&e.State, &e.Note, timeColumn{&e.Queued}, timeColumn{&e.Attempted}, &e.Draft, &e.Undoes, &e.Force, &e.LacksSecret, asJSON(&e.Baseline), &e.IsRestored, &e.IsForeign}
}

func scanEntry(rows *sql.Rows, e *Entry) error { return e.scan(rows, e.own()...) }

// Outbox lists a profile's entries in the order of sending.
func (s *Store) Outbox(ctx context.Context, scope Scope) ([]Entry, error) {
	return list(ctx, s, scanEntry, outbox.selectWhole()+`profile = ? ORDER BY number`, scope)
}

// OutboxHeads is Outbox without the entries' content.
func (s *Store) OutboxHeads(ctx context.Context, scope Scope) ([]Entry, error) {
	return list(ctx, s, scanEntry, outbox.selectHeads()+`profile = ? ORDER BY number`, scope)
}

// Rival is another create whose new record is not known yet.
type Rival struct {
	Entry
	// AwaitsReply is set while its process may still be told the id.
	AwaitsReply bool
}

// Rivals lists the other creates of an entry's type that have been sent.
func (s *Sending) Rivals(ctx context.Context) ([]Rival, error) {
	found, err := list(ctx, s.store, func(rows *sql.Rows, r *Rival) error { return scanEntry(rows, &r.Entry) },
		outbox.selectWhole()+`profile = ? AND type = ? AND id = '' AND state = ? AND number != ?`, s.Scope, s.Type, Unknown, s.Number)
	for i, rival := range found {
		found[i].AwaitsReply = rival.Note == "" && s.store.isClaimed(outbox, rival.Number)
	}
	return found, err
}

// Entry reads one entry.
func (s *Store) Entry(ctx context.Context, scope Scope, number int64) (Entry, error) {
	found, err := list(ctx, s, scanEntry, outbox.selectWhole()+`profile = ? AND number = ?`, scope, number)
	return one(outbox, number, found, err)
}

// Sending is an entry that this process alone may send or change, until it is closed.
type Sending struct {
	Entry
	// Item is the number of the item of a run that a new entry is for, or 0. The item follows the entry from then on.
	Item  int64
	store *Store
	claim claim
}

// NewSending stores nothing until Put.
func (s *Store) NewSending() *Sending { return &Sending{store: s} }

// OpenEntry claims an entry. It gives ErrInUse if another process is sending it.
func (s *Store) OpenEntry(ctx context.Context, scope Scope, number int64) (*Sending, error) {
	entry, held, err := claimRow(s, outbox, number, func() (Entry, error) { return s.Entry(ctx, scope, number) })
	if err != nil {
		return nil, err
	}
	return &Sending{Entry: entry, store: s, claim: held}, nil
}

// Put stores the entry as it is now. No write of an entry can be cancelled: what has happened must be noted.
func (s *Sending) Put(ctx context.Context) error {
	if s.Number == 0 && !s.IsRestored {
		s.Queued = time.Now()
	}
	ctx = context.WithoutCancel(ctx)
	return s.store.putClaimed(ctx, outbox, &s.Number, &s.claim, s.columns(s.own()...), func(tx *sql.Tx, number int64) (err error) {
		if s.Item != 0 {
			_, err = tx.ExecContext(ctx, `UPDATE run_item SET entry = ? WHERE number = ?`, number, s.Item)
		}
		return err
	})
}

// Withdraw takes the entry out of the outbox. Its draft, if it has one, is a draft again.
func (s *Sending) Withdraw(ctx context.Context) error {
	return s.finish(ctx, false, func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `UPDATE run_item SET entry = 0 WHERE `+itemOfEntry, s.Number)
		return err
	})
}

// itemOfEntry repeats the condition of its index, which SQLite uses only then.
const itemOfEntry = `entry = ? AND entry != 0`

// Drop is Discard for a write that has turned out to change nothing.
func (s *Sending) Drop(ctx context.Context) error {
	return s.finish(ctx, true, func(ctx context.Context, tx *sql.Tx) error {
		_, err := s.concludeItem(ctx, tx, Unchanged, s.ID)
		return err
	})
}

// concludeItem gives the run that the entry is part of, or 0.
func (s *Sending) concludeItem(ctx context.Context, tx *sql.Tx, state ItemState, id string) (run int64, err error) {
	err = tx.QueryRowContext(ctx, `UPDATE run_item SET state = ?, id = ?, note = '', entry = 0, before = NULL, after = NULL WHERE `+itemOfEntry+` RETURNING run`,
		state, id, s.Number).Scan(&run)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, nil
	}
	return run, err
}

// Discard removes the entry with its draft.
func (s *Sending) Discard(ctx context.Context) error {
	return s.finish(ctx, true, func(context.Context, *sql.Tx) error { return nil })
}

// ToDraft turns the entry into a draft, and returns that draft's number.
func (s *Sending) ToDraft(ctx context.Context) (number int64, err error) {
	err = s.finish(ctx, true, func(ctx context.Context, tx *sql.Tx) (err error) {
		d := Draft{Edit: s.Edit}
		if d.Before == nil {
			d.ID, d.ChosenID = "", s.ID
		}
		number, err = drafts.put(ctx, tx, 0, d.columns(d.own()...))
		return err
	})
	return number, err
}

// ErrTaken is a new record that another write has been logged as the maker of.
var ErrTaken = errors.New("another save has made that record")

// Adopt is Confirm for a new record that was found without its id being known. No two writes can adopt the same.
func (s *Sending) Adopt(ctx context.Context, made Change) (int64, error) {
	return s.confirm(ctx, made, func(ctx context.Context, tx *sql.Tx) error {
		found, err := listIn(ctx, tx, scanNumber, creationOf, made.Scope, made.ID)
		if len(found) > 0 {
			return ErrTaken
		}
		return err
	})
}

// Confirm moves a write that has happened to the history, in one step, and returns its number there.
func (s *Sending) Confirm(ctx context.Context, made Change) (int64, error) {
	return s.confirm(ctx, made, func(context.Context, *sql.Tx) error { return nil })
}

func (s *Sending) confirm(ctx context.Context, made Change, check func(context.Context, *sql.Tx) error) (number int64, err error) {
	err = s.finish(ctx, true, func(ctx context.Context, tx *sql.Tx) (err error) {
		if err := check(ctx, tx); err != nil {
			return err
		}
		if made.Run, err = s.concludeItem(ctx, tx, Changed, made.ID); err != nil {
			return err
		}
		if number, err = changes.put(ctx, tx, 0, made.columns(made.own()...)); err != nil {
			return err
		}
		return noteRealID(ctx, sqlite.NewStatements(tx), made.Edit)
	})
	return number, err
}

// noteRealID keeps the id that a new record has got in place of its stand-in, if it had one.
func noteRealID(ctx context.Context, statements *sqlite.Statements, made Edit) error {
	if made.StandIn == "" {
		return nil
	}
	if err := statements.Exec(ctx, `INSERT OR REPLACE INTO became VALUES (?, ?, ?)`, made.Scope, made.StandIn, made.ID); err != nil {
		return err
	}
	return statements.Exec(ctx, `DELETE FROM choice WHERE profile = ? AND id = ?`, made.Scope, made.StandIn)
}

func (s *Sending) finish(ctx context.Context, withDraft bool, also func(context.Context, *sql.Tx) error) error {
	ctx = context.WithoutCancel(ctx)
	err := s.store.write(ctx, func(tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, `DELETE FROM draft WHERE number = ? AND ?`, s.Draft, withDraft); err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, `DELETE FROM outbox WHERE number = ?`, s.Number); err != nil {
			return err
		}
		return also(ctx, tx)
	})
	if err != nil {
		return err
	}
	s.Close()
	s.store.forget(outbox, s.Number)
	if withDraft {
		s.store.forget(drafts, s.Draft)
	}
	s.Number = 0
	return nil
}

// Close lets other processes at the entry.
func (s *Sending) Close() {
	s.claim.release()
	s.claim = claim{}
}

// Became gives the id that a queued record got, or "" if it has not been created.
func (s *Store) Became(ctx context.Context, scope Scope, standIn string) (string, error) {
	found, err := list(ctx, s, scanText, `SELECT id FROM became WHERE profile = ? AND stand_in = ?`, scope, standIn)
	if len(found) == 0 {
		return "", err
	}
	return found[0], nil
}

// DoubtRestored prepares a store that comes from a backup, and counts its outbox. All
// that it has waiting may have been sent since, and so is looked for before it is sent.
func DoubtRestored(ctx context.Context, tx *sql.Tx) (unsent int, err error) {
	_, err = tx.ExecContext(ctx, `UPDATE outbox SET state = 'unknown', restored = 1;
		UPDATE run_item SET restored = 1 WHERE state = 'pending'`)
	if err != nil {
		return 0, err
	}
	err = tx.QueryRowContext(ctx, `SELECT count(*) FROM outbox`).Scan(&unsent)
	return unsent, err
}
