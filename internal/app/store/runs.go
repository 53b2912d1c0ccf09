package store

import (
	"context"
	"database/sql"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/internal/hint"
)

var runs = ledger{table: "run", noun: "run", listedBy: "runs"}

// Run is a change to many records. What it will write is fixed, as its Items, before it starts.
type Run struct {
	Number int64
	Scope  Scope
	// Summary says what it does, for people.
	Summary string
	// Fingerprint is the same for runs that were asked for in the same way.
	Fingerprint string
	Force       bool
	// IsOrdered has the items saved one after another.
	IsOrdered bool
	// Undoes is the number of the run that it reverses, or 0.
	Undoes int64
	At     time.Time
	// AfterChange is the number of the last change in the history when the run was last started or resumed.
	AfterChange int64
	Tally       Tally
}

func (r *Run) columns() []any {
	return []any{&r.Scope, &r.Summary, &r.Fingerprint, &r.Force, &r.Undoes, timeColumn{&r.At}, &r.AfterChange, &r.IsOrdered}
}

const runColumns = "profile, summary, fingerprint, force, undoes, at, after_change, is_ordered"

func (s *Store) runsWhere(ctx context.Context, condition string, args ...any) ([]Run, error) {
	found, err := list(ctx, s, func(rows *sql.Rows, r *Run) error { return rows.Scan(append([]any{&r.Number}, r.columns()...)...) },
		`SELECT number, `+runColumns+` FROM run WHERE `+condition+` ORDER BY number DESC`, args...)
	for i := 0; i < len(found) && err == nil; i++ {
		found[i].Tally, err = s.tally(ctx, found[i].Number)
	}
	return found, err
}

func (s *Store) tally(ctx context.Context, run int64) (tally Tally, err error) {
	_, err = list(ctx, s, func(rows *sql.Rows, state *ItemState) error {
		var effect Effect
		var count int
		err := rows.Scan(state, &effect, &count)
		tally.Add(*state, effect, count)
		return err
	}, `SELECT state, effect, count(*) FROM run_item WHERE run = ? GROUP BY state, effect`, run)
	return tally, err
}

// Runs lists those that have started, the latest first.
func (s *Store) Runs(ctx context.Context, scope Scope) ([]Run, error) {
	return s.runsWhere(ctx, `profile = ? AND started`, scope)
}

// UnfinishedRuns lists those that have started and still have work to do.
func (s *Store) UnfinishedRuns(ctx context.Context, scope Scope) ([]Run, error) {
	return s.runsWhere(ctx, `profile = ? AND `+unfinished, scope)
}

// unfinished is a condition on a run.
const unfinished = `started AND EXISTS (SELECT 1 FROM run_item WHERE run = run.number AND state = 'pending')`

// Run reads one that has started.
func (s *Store) Run(ctx context.Context, scope Scope, number int64) (Run, error) {
	found, err := s.runsWhere(ctx, `profile = ? AND number = ? AND started`, scope, number)
	return one(runs, number, found, err)
}

// Running is a run that this process alone may work on, until it is closed.
type Running struct {
	Run
	// OnStart is called before the first write, and may be nil.
	OnStart func(context.Context) error
	store   *Store
	claim   claim
	started bool
	// waiting are items that are not stored yet.
	waiting []Item
	// waitingBytes is about their size.
	waitingBytes int
	// startsSeen is how many runs had started when its planning began.
	startsSeen int64
}

// NewRun stores a run that has no items. Unless it is started, it goes again when it is closed.
func (s *Store) NewRun(ctx context.Context, run Run) (*Running, error) {
	if err := s.removeOrphans(ctx); err != nil {
		return nil, err
	}
	r := &Running{Run: run, store: s}
	r.At = time.Now()
	err := s.write(ctx, func(tx *sql.Tx) (err error) {
		if err := tx.QueryRowContext(ctx, `SELECT coalesce(max(started), 0) FROM run`).Scan(&r.startsSeen); err != nil {
			return err
		}
		if err = tx.QueryRowContext(ctx, `INSERT INTO run (`+runColumns+`, started) VALUES (?, ?, ?, ?, ?, ?, ?, ?, 0) RETURNING number`, r.columns()...).Scan(&r.Number); err == nil {
			r.claim, err = s.claim(runs, r.Number)
		}
		return err
	})
	if err != nil {
		r.claim.release()
		return nil, err
	}
	return r, nil
}

// removeOrphans clears away the runs whose process died before they started.
func (s *Store) removeOrphans(ctx context.Context) error {
	numbers, err := list(ctx, s, scanNumber, `SELECT number FROM run WHERE NOT started`)
	for _, number := range slices.DeleteFunc(numbers, func(number int64) bool { return s.isClaimed(runs, number) }) {
		if err == nil {
			err = s.removeUnstarted(ctx, number)
		}
	}
	return err
}

func (s *Store) removeUnstarted(ctx context.Context, number int64) error {
	defer s.forget(runs, number)
	return s.exec(ctx, `DELETE FROM run WHERE number = ? AND NOT started`, number)
}

// OpenRun claims a run. It gives ErrInUse if another process is at work on it.
func (s *Store) OpenRun(ctx context.Context, scope Scope, number int64) (*Running, error) {
	run, held, err := claimRow(s, runs, number, func() (Run, error) { return s.Run(ctx, scope, number) })
	if err != nil {
		return nil, err
	}
	return &Running{Run: run, store: s, claim: held, started: true}, nil
}

// Start closes the list of items, or resumes the run. From then on it can be resumed.
func (r *Running) Start(ctx context.Context) error {
	if err := r.Flush(ctx); err != nil {
		return err
	}
	err := r.store.write(ctx, func(tx *sql.Tx) error {
		if !r.started {
			if err := r.yieldToOthers(ctx, tx); err != nil {
				return err
			}
			if err := r.noteRows(ctx, tx); err != nil {
				return err
			}
		}
		_, err := tx.ExecContext(ctx, `UPDATE run SET
			started = iif(started, started, (SELECT max(started) + 1 FROM run)),
			after_change = (SELECT coalesce(max(number), 0) FROM history), is_ordered = ? WHERE number = ?`, r.IsOrdered, r.Number)
		return err
	})
	isFirstStart := !r.started && err == nil
	if r.started = r.started || isFirstStart; isFirstStart && r.OnStart != nil {
		return r.OnStart(ctx)
	}
	return err
}

// HasStarted is false for a run that has written nothing, and goes when it is closed.
func (r *Running) HasStarted() bool { return r.started }

// yieldToOthers deals with the runs that have started while this one was planned, and so could not be allowed for.
func (r *Running) yieldToOthers(ctx context.Context, tx *sql.Tx) error {
	twins, err := listIn(ctx, tx, scanNumber, `SELECT number FROM run WHERE profile = ?1 AND fingerprint = ?2 AND ?2 != '' AND (started > ?3 OR `+unfinished+`)`,
		r.Scope, r.Fingerprint, r.startsSeen)
	if err != nil {
		return err
	}
	if len(twins) > 0 {
		return hint.With(client.Errorf(ErrInUse, "another kartotek has started the same job meanwhile, as run %d, so nothing was done here", twins[0]),
			"%s shows how far it has come", hint.Command("runs"))
	}
	later, err := listIn(ctx, tx, scanNumber, `SELECT number FROM run WHERE profile = ? AND started > ?`, r.Scope, r.startsSeen)
	if err != nil || len(later) == 0 {
		return err
	}
	_, err = tx.ExecContext(ctx, `UPDATE run_item SET state = 'failed', before = NULL, after = NULL, differences = 'null',
			note = 'run ' || other.run || ' has taken up the same row meanwhile, so it was not sent'
		FROM (SELECT row_key, run FROM run_item WHERE row_key != '' AND state IN ('pending', 'changed')
			AND run IN (SELECT value FROM json_each(?))) AS other
		WHERE run_item.run = ? AND run_item.state = 'pending' AND run_item.row_key = other.row_key`, asJSON(&later), r.Number)
	return err
}

// Recount brings the Tally up to date.
func (r *Running) Recount(ctx context.Context) (err error) {
	r.Tally, err = r.store.tally(context.WithoutCancel(ctx), r.Number)
	return err
}

// Close lets other processes at the run.
func (r *Running) Close() {
	r.claim.release()
	if !r.started && r.claim.file != nil {
		_ = r.store.removeUnstarted(context.Background(), r.Number) // the next run removes it otherwise
	}
	r.claim = claim{}
}
