package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	sqlite3 "modernc.org/sqlite/lib"

	"kartotek/internal/fsutil"
)

// Format describes one kind of store.
type Format struct {
	// Name is for messages, such as "catalogue".
	Name string
	// ApplicationID tells this kind of file from all others. It is not 0.
	ApplicationID int32
	// PageSize is that of a new file, in bytes; 0 leaves it to SQLite.
	PageSize int
	// Migrations are SQL scripts; the first makes version 1. Add to the end, and
	// never change one that has been released.
	Migrations []string
	// Marked is a later version than the Migrations make, with the same tables; or 0. A writer sets it on a file
	// that earlier releases would misread. The next migration has to be preceded by an empty one in its place.
	Marked int
	// Finish, which may be nil, does the part of an upgrade that SQL alone cannot, in the same transaction.
	// So it also reaches the private copy through which an older store is read in a read-only place.
	Finish func(ctx context.Context, tx *sql.Tx) error
}

func (f Format) foreign(path string) error {
	return fmt.Errorf("%s is not a kartotek %s, so it was left alone; move it away to start a new one", path, f.Name)
}

func (f Format) cannotOpen(path string, err error) error {
	return fmt.Errorf("cannot open the %s %s: %w; check the path and its permissions", f.Name, path, fsutil.Cause(err))
}

// checkFile refuses what must not be given to SQLite.
func (f Format) checkFile(path string) error {
	switch err := checkSize(path); {
	case err == nil, errors.Is(err, ErrDamaged):
		return err
	case errors.Is(err, errNotDatabase):
		return f.foreign(path)
	default:
		return f.cannotOpen(path, err)
	}
}

func (f Format) check(ctx context.Context, db *sql.DB, path string) (version int, err error) {
	err = Read(ctx, db, func(tx *sql.Tx) (err error) {
		version, err = f.version(ctx, tx, path)
		return err
	})
	if code(err) == sqlite3.SQLITE_NOTADB {
		return 0, f.foreign(path)
	}
	return version, err
}

func (f Format) prepare(ctx context.Context, db *sql.DB, path string) error {
	version, err := f.check(ctx, db, path)
	if err != nil || version >= len(f.Migrations) {
		return err
	}
	return Write(ctx, db, func(tx *sql.Tx) error { return f.migrate(ctx, tx, path) })
}

// version gives an error for a file that must not be used.
func (f Format) version(ctx context.Context, tx *sql.Tx, path string) (int, error) {
	found, err := identify(ctx, tx, path)
	switch {
	case err != nil:
		return 0, err
	case found.ApplicationID != f.ApplicationID || found.Version <= 0:
		return 0, f.foreign(path)
	case found.Version > max(len(f.Migrations), f.Marked):
		return 0, fmt.Errorf("the %s %s is in format %d and this kartotek reads up to format %d; upgrade kartotek to open it",
			f.Name, path, found.Version, max(len(f.Migrations), f.Marked))
	}
	return found.Version, nil
}

// migrate reads the version again, since another process may have got the lock first.
func (f Format) migrate(ctx context.Context, tx *sql.Tx, path string) error {
	version, err := f.version(ctx, tx, path)
	if err != nil || version >= len(f.Migrations) {
		return err
	}
	if _, err := tx.ExecContext(ctx, f.upgrade(version)); err != nil || f.Finish == nil {
		return err
	}
	return f.Finish(ctx, tx)
}

// upgrade is the script that brings a store up to date from a version.
func (f Format) upgrade(from int) string {
	var script strings.Builder
	for _, migration := range f.Migrations[from:] {
		script.WriteString(migration + "\n;\n") // it may end in a comment
	}
	fmt.Fprintf(&script, "PRAGMA application_id = %d; PRAGMA user_version = %d", f.ApplicationID, len(f.Migrations))
	return script.String()
}
