package database

import (
	"context"
	"database/sql"
	"fmt"

	sqlite3 "modernc.org/sqlite/lib"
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
}

func (f Format) foreign(path string) error {
	return fmt.Errorf("%s is not a kartotek %s, so it was left alone; move it away to start a new one", path, f.Name)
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
	if err == nil && version == 0 {
		err = f.start(ctx, db, path)
	}
	if err != nil || version == len(f.Migrations) {
		return err
	}
	return Write(ctx, db, func(tx *sql.Tx) error { return f.migrate(ctx, tx, path) })
}

// start makes the choices that only an empty file allows. The pool has only one connection yet.
func (f Format) start(ctx context.Context, db *sql.DB, path string) error {
	if f.PageSize > 0 {
		if _, err := db.ExecContext(ctx, fmt.Sprintf("PRAGMA page_size = %d", f.PageSize)); err != nil {
			return err
		}
	}
	return chooseJournal(ctx, db, path)
}

// version is 0 for an empty file, and an error for one that must not be used.
func (f Format) version(ctx context.Context, tx *sql.Tx, path string) (int, error) {
	var application int32
	var version, objects int
	err := tx.QueryRowContext(ctx, `SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&application, &version, &objects)
	switch {
	case err != nil:
		return 0, err
	case application == 0 && version == 0 && objects == 0:
		return 0, nil
	case application != f.ApplicationID || version < 0:
		return 0, f.foreign(path)
	case version > len(f.Migrations):
		return 0, fmt.Errorf("the %s %s is in format %d and this kartotek reads up to format %d; upgrade kartotek to open it",
			f.Name, path, version, len(f.Migrations))
	}
	return version, nil
}

// migrate reads the version again, since another process may have got the lock first.
func (f Format) migrate(ctx context.Context, tx *sql.Tx, path string) error {
	version, err := f.version(ctx, tx, path)
	if err != nil {
		return err
	}
	for _, script := range f.Migrations[version:] {
		if _, err := tx.ExecContext(ctx, script); err != nil {
			return err
		}
	}
	_, err = tx.ExecContext(ctx, fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d", f.ApplicationID, len(f.Migrations)))
	return err
}
