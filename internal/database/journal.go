package database

import (
	"context"
	"database/sql"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"time"

	sqlite3 "modernc.org/sqlite/lib"
)

// onNetwork is a variable because tests have no network file system to mount.
var onNetwork = isNetworkFolder

// isRemote asks about the folder that the file really lies in, which is where SQLite keeps its log.
func isRemote(path string) bool {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return onNetwork(filepath.Dir(path))
}

// chooseJournal gives a new file a write-ahead log, unless it is on a network: the
// log's index is shared memory, which two machines cannot share. A file never goes
// back to the log, since what is local here may be open over a network elsewhere.
func chooseJournal(ctx context.Context, db *sql.DB, path string) error {
	if isRemote(path) {
		return nil
	}
	return whenFree(ctx, func() error {
		_, err := db.ExecContext(ctx, "PRAGMA journal_mode = WAL")
		return err
	})
}

// useRollbackJournal folds any write-ahead log into the file. Exclusive locking
// makes SQLite read the log without shared memory, and only when no one else has it open.
func useRollbackJournal(ctx context.Context, path string, mayChange func(*sql.DB) error) error {
	return whenFree(ctx, func() error {
		db, err := connect(path, "locking_mode(EXCLUSIVE)")
		if err != nil {
			return err
		}
		if mayChange != nil {
			err = mayChange(db)
		}
		if err == nil {
			_, err = db.ExecContext(ctx, "PRAGMA journal_mode = DELETE")
		}
		return errors.Join(err, db.Close())
	})
}

// whenFree does its own waiting: when two processes change the journal mode at
// once, SQLite fails one of them without regard to the busy timeout.
func whenFree(ctx context.Context, try func() error) error {
	deadline := time.Now().Add(busyTimeout)
	for {
		err := try()
		if code(err) != sqlite3.SQLITE_BUSY || time.Now().After(deadline) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Millisecond + rand.N(10*time.Millisecond)):
		}
	}
}
