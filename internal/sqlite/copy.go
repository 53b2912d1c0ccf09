package sqlite

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"kartotek/internal/fsutil"
)

// Snapshot copies a store, as it is at one moment, to a new file that stands alone.
func Snapshot(ctx context.Context, path, to string) error {
	view, err := Pin(ctx, path)
	if err != nil {
		return err
	}
	return view.CopyTo(ctx, to)
}

// View is a store as it was at one moment. Other processes may go on writing;
// with a rollback journal they wait until the view is closed.
type View struct {
	path       string
	db         *sql.DB
	connection *sql.Conn
	tx         *sql.Tx
}

// Pin takes a view of a store, whatever its format.
func Pin(ctx context.Context, path string) (*View, error) {
	switch err := checkSize(path); {
	case errors.Is(err, errNotDatabase), errors.Is(err, ErrDamaged):
		return nil, damaged(path)
	case err != nil:
		return nil, fmt.Errorf("cannot read %s: %w", path, fsutil.Cause(err))
	}
	db, err := share(ctx, path, nil)
	if err != nil {
		return nil, Explain(path, err)
	}
	v := &View{path: path, db: db}
	v.connection, err = db.Conn(ctx)
	if err == nil {
		// A cancellation must not end the transaction under a copy.
		v.tx, err = v.connection.BeginTx(context.WithoutCancel(ctx), &sql.TxOptions{ReadOnly: true})
	}
	if err == nil {
		_, err = identify(ctx, v.tx, path) // the first read fixes the moment
	}
	if err != nil {
		v.Close()
		return nil, Explain(path, err)
	}
	return v, nil
}

// Close may be called more than once.
func (v *View) Close() {
	// Nothing was written, so no failure matters.
	if v.tx != nil {
		_ = v.tx.Rollback()
	}
	if v.connection != nil {
		_ = v.connection.Close()
	}
	_ = v.db.Close()
}

// CopyTo writes the view to a new file that stands alone, and closes the view.
func (v *View) CopyTo(ctx context.Context, to string) error {
	defer v.Close()
	if err := createPrivate(to); err != nil {
		return fmt.Errorf("cannot write %s: %w", to, fsutil.Cause(err))
	}
	err := v.connection.Raw(func(raw any) error { return copyPages(raw.(driverConn).NewBackup(address(to, "synchronous(OFF)"))) })
	if code(err) == sqlite3.SQLITE_FULL {
		return Explain(to, err)
	}
	if err == nil {
		err = v.tx.Commit()
	}
	if err == nil {
		err = useRollbackJournal(ctx, to, nil)
	}
	return Explain(v.path, err)
}

// createPrivate makes a file before SQLite can, which would let others read it.
func createPrivate(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return os.WriteFile(path, nil, 0o600)
}

// Freeze keeps other processes from writing to a store until thaw is called.
func Freeze(ctx context.Context, path string) (thaw func(), err error) {
	if err := cmp.Or(checkSize(path), CheckWritable(path)); err != nil {
		return nil, err
	}
	db, err := share(ctx, path, nil)
	if err != nil {
		return nil, Explain(path, err)
	}
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return nil, Explain(path, errors.Join(err, db.Close()))
	}
	return func() { _ = errors.Join(tx.Rollback(), db.Close()) }, nil // nothing was written
}

// Overwrite gives a store the content of a file that no one else has open, in one
// transaction. Processes that have the store open see it as they would any write.
func Overwrite(ctx context.Context, path, from string) error {
	// The journal mode is on the first page, and would be copied with it.
	if err := useRollbackJournal(ctx, from, nil); err != nil {
		return Explain(from, err)
	}
	installed, err := installCopy(path, from)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w; check the path and its permissions", path, fsutil.Cause(err))
	}
	if installed {
		return nil
	}
	if err := CheckWritable(path); err != nil {
		return err
	}
	db, err := share(ctx, path, nil)
	if err != nil {
		return Explain(path, err)
	}
	connection, err := db.Conn(ctx)
	if err == nil {
		err = connection.Raw(func(raw any) error { return copyPages(raw.(driverConn).NewRestore(address(from))) })
		err = errors.Join(err, connection.Close())
	}
	return Explain(path, errors.Join(err, db.Close()))
}

func installCopy(path, from string) (installed bool, err error) {
	if !isMissing(path) {
		return false, nil
	}
	source, err := os.Open(from)
	if err != nil {
		return false, err
	}
	defer source.Close()
	return install(path, source)
}

func copyPages(copying *sqlite.Backup, err error) error {
	if err != nil {
		return err
	}
	// All in one step: a copy in several starts again after every write by another process.
	_, err = copying.Step(-1)
	return cmp.Or(err, copying.Finish())
}

// Identity is what a file says that it is.
type Identity struct {
	ApplicationID int32
	Version       int
}

// Examine reads the whole of a file that no one else has open, and fails with ErrDamaged if it is not sound.
func Examine(ctx context.Context, path string) (identity Identity, err error) {
	var verdict string
	err = Use(ctx, path, func(tx *sql.Tx) (err error) {
		if identity, err = identify(ctx, tx, path); err != nil {
			return err
		}
		return tx.QueryRowContext(ctx, "PRAGMA quick_check(1)").Scan(&verdict)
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
