package sqlite

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	sqlite3 "modernc.org/sqlite/lib"
)

// onNetwork is a variable because tests have no network file system to mount.
var onNetwork = isNetworkFolder

// resolve gives the place that a file really lies in, which is where SQLite keeps its log.
func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return path
}

func isRemote(path string) bool { return onNetwork(filepath.Dir(resolve(path))) }

// chooseJournal gives a new file a write-ahead log, unless it is on a network: the
// log's index is shared memory, which two machines cannot share. A file never goes
// back to the log, since what is local here may be open over a network elsewhere.
func chooseJournal(file *os.File) error {
	const offset = 18 // of the header's write and read versions
	versions := []byte{2, 2}
	if isRemote(file.Name()) {
		versions = []byte{1, 1}
	}
	_, err := file.WriteAt(versions, offset)
	return err
}

// useRollbackJournal folds any write-ahead log into the file. Exclusive locking
// makes SQLite read the log without shared memory, and only when no one else has it open.
// A file that is not of the format is left alone. A nil format is any.
func useRollbackJournal(ctx context.Context, path string, format *Format) error {
	return whenFree(ctx, func() error {
		db, err := connect(path, "locking_mode(EXCLUSIVE)")
		if err != nil {
			return err
		}
		if format != nil {
			_, err = format.check(ctx, db, path)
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
