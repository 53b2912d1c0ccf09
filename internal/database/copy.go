package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"kartotek/internal/files"
)

// Snapshot copies a store, as it is at one moment, to a new file that stands alone.
// Other processes may be writing; with a rollback journal they wait for the copy.
func Snapshot(ctx context.Context, path, to string) error {
	if !couldBeDatabase(path) {
		return damaged(path)
	}
	if err := create(to); err != nil {
		return fmt.Errorf("cannot write %s: %w", to, files.Cause(err))
	}
	db, err := share(ctx, path, nil)
	if err != nil {
		return Explain(path, err)
	}
	err = copyPages(ctx, db, func(c copier) (*sqlite.Backup, error) { return c.NewBackup(address(to, "synchronous(OFF)")) })
	if err = errors.Join(err, db.Close()); code(err) == sqlite3.SQLITE_FULL {
		return Explain(to, err)
	}
	if err == nil {
		err = useRollbackJournal(ctx, to, nil)
	}
	return Explain(path, err)
}

// Overwrite gives a store the content of a file that no one else has open, in one
// transaction. Processes that have the store open see it as they would any write.
func Overwrite(ctx context.Context, path, from string) error {
	if err := create(path); err != nil {
		return fmt.Errorf("cannot write %s: %w; check the path and its permissions", path, files.Cause(err))
	}
	// The journal mode is on the first page, and would be copied with it.
	if err := useRollbackJournal(ctx, from, nil); err != nil {
		return Explain(from, err)
	}
	db, err := share(ctx, path, nil)
	if err != nil {
		return Explain(path, err)
	}
	var pages int
	if err = db.QueryRowContext(ctx, "PRAGMA page_count").Scan(&pages); err == nil && pages == 0 {
		err = chooseJournal(ctx, db, path)
	}
	if err == nil {
		err = copyPages(ctx, db, func(c copier) (*sqlite.Backup, error) { return c.NewRestore(address(from)) })
	}
	return Explain(path, errors.Join(err, db.Close()))
}

// copier is the driver's connection.
type copier interface {
	NewBackup(to string) (*sqlite.Backup, error)
	NewRestore(from string) (*sqlite.Backup, error)
}

func copyPages(ctx context.Context, db *sql.DB, start func(copier) (*sqlite.Backup, error)) error {
	connection, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	err = connection.Raw(func(driver any) error {
		copying, err := start(driver.(copier))
		if err != nil {
			return err
		}
		// All in one step: a copy in several starts again after every write by another process.
		_, err = copying.Step(-1)
		if finished := copying.Finish(); err == nil {
			err = finished
		}
		return err
	})
	return errors.Join(err, connection.Close())
}

// Identity is what a file says that it is. It is zero for one that was never used.
type Identity struct {
	ApplicationID int32
	Version       int
}

// Examine reads the whole of a file that no one else has open, and fails with ErrDamaged if it is not sound.
func Examine(ctx context.Context, path string) (identity Identity, err error) {
	var verdict string
	err = Use(ctx, path, func(tx *sql.Tx) error {
		return tx.QueryRowContext(ctx, `SELECT application_id, user_version, quick_check
			FROM pragma_application_id, pragma_user_version, pragma_quick_check LIMIT 1`).Scan(&identity.ApplicationID, &identity.Version, &verdict)
	})
	if err == nil && verdict != "ok" {
		err = damaged(path)
	}
	return identity, err
}

// Use runs work in one transaction on a file that no one else has open, whatever its format.
func Use(ctx context.Context, path string, work func(*sql.Tx) error) error {
	db, err := connect(path)
	if err == nil {
		err = errors.Join(Write(ctx, db, work), db.Close())
	}
	return Explain(path, err)
}
