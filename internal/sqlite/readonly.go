package sqlite

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"

	"modernc.org/sqlite"
)

// mayWrite is a variable because nothing is read-only for a test that runs as root.
var mayWrite = hasWriteAccess

// isReadOnly asks about the folder too, since no write can do without a log there.
func isReadOnly(path string) bool {
	path = resolve(path)
	return !mayWrite(path) || !mayWrite(filepath.Dir(path))
}

// readOnly connects to a store without writing to it or beside it. Someone else may be writing all the same.
type readOnly struct {
	path string
	// format, unless it is nil, is what an older store is upgraded to, in a private copy.
	format *Format
	// salvages reads a file that is shorter than its header says, as far as it goes.
	salvages bool
}

func (readOnly) Driver() driver.Driver { return &sqlite.Driver{} }

func (r readOnly) Connect(ctx context.Context) (connection driver.Conn, err error) {
	r.path = resolve(r.path)
	err = untilSteady(r.path, func(seen state) error {
		connection, err = r.connect(ctx, seen)
		return err
	})
	return connection, err
}

// untilSteady tries again after a failure that a writer may have caused.
func untilSteady(path string, try func(seen state) error) error {
	const attempts = 5
	for attempt := 1; ; attempt++ {
		seen := stateOf(path)
		if err := try(seen); err == nil || attempt == attempts || stateOf(path) == seen {
			return err
		}
	}
}

func (r readOnly) connect(ctx context.Context, seen state) (driver.Conn, error) {
	c := &readOnlyConn{path: r.path, seen: seen}
	settings := url.Values{"mode": {"ro"}, "_pragma": {waitWhenBusy}}
	if r.salvages {
		settings.Add("_pragma", "writable_schema(ON)")
	}
	switch {
	case seen.journal.exists, seen.log.exists && seen.hasIndex && !isRemote(r.path):
		c.locks = true
	case seen.log.size > 0:
		// Exclusive locking builds the log's index in private memory, and this file system makes it take no lock.
		settings.Set("vfs", unlockedVFS)
		settings.Add("_pragma", "locking_mode(EXCLUSIVE)")
	default:
		// Otherwise SQLite would insist on making a log.
		settings.Set("immutable", "1")
	}
	var err error
	if c.driverConn, err = dial(ctx, addressWith(r.path, settings)); err != nil {
		return nil, err
	}
	// Without locks, SQLite takes itself for the last user of the log, who removes it.
	_, err = c.FileControlPersistWAL("main", 1)
	if err == nil {
		err = r.upgradeCopy(ctx, c, addressWith(r.path, settings))
	}
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

// upgradeCopy moves a connection from an older store to a temporary copy of it, which SQLite deletes by itself.
func (r readOnly) upgradeCopy(ctx context.Context, c *readOnlyConn, source string) error {
	// The read also takes the lock, if there is one, that keeps a writer from removing the log.
	version, err := userVersion(ctx, c)
	if err != nil || r.format == nil || version <= 0 || version >= len(r.format.Migrations) {
		return err
	}
	private, err := dial(ctx, "file:")
	if err != nil {
		return err
	}
	original := c.driverConn
	defer original.Close() //nolint:errcheck // it was only read
	c.driverConn = private
	if err := copyPages(private.NewRestore(source)); err != nil {
		return err
	}
	if err := c.verify(); err != nil {
		return err
	}
	c.isCopy = true
	db := sql.OpenDB(borrowed{private})
	err = errors.Join(Write(ctx, db, func(tx *sql.Tx) error { return r.format.migrate(ctx, tx, r.path) }), db.Close())
	if err == nil {
		_, err = private.ExecContext(ctx, "PRAGMA query_only = ON", nil)
	}
	return err
}

// borrowed lends one connection to a pool, which cannot close it.
type borrowed struct{ driverConn }

func (b borrowed) Connect(context.Context) (driver.Conn, error) { return b, nil }
func (borrowed) Driver() driver.Driver                          { return &sqlite.Driver{} }
func (borrowed) Close() error                                   { return nil }

func userVersion(ctx context.Context, c driverConn) (int, error) {
	rows, err := c.QueryContext(ctx, "PRAGMA user_version", nil)
	if err != nil {
		return 0, err
	}
	row := make([]driver.Value, 1)
	err = errors.Join(rows.Next(row), rows.Close())
	version, _ := row[0].(int64)
	return int(version), err
}

// readOnlyConn makes up for the locks that it may lack by watching the files.
type readOnlyConn struct {
	driverConn
	path          string
	seen          state
	locks, isCopy bool
}

// ResetSession has the pool replace a connection that would not see the latest commit.
func (c *readOnlyConn) ResetSession(ctx context.Context) error {
	if stateOf(c.path) != c.seen {
		return driver.ErrBadConn
	}
	return c.driverConn.ResetSession(ctx)
}

func (c *readOnlyConn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	tx, err := c.driverConn.BeginTx(ctx, options)
	if err != nil {
		return nil, err
	}
	return verifiedTx{tx, c}, nil
}

// verify fails if what has been read may be a mix of two versions.
func (c *readOnlyConn) verify() error {
	if c.locks || c.isCopy {
		return nil
	}
	now := stateOf(c.path)
	if now.store != c.seen.store || c.seen.log.size > 0 && now.log != c.seen.log {
		return fmt.Errorf("%s was changed while it was read, and cannot be locked because it is read-only here; try again", c.path)
	}
	return nil
}

type verifiedTx struct {
	driver.Tx
	connection *readOnlyConn
}

func (t verifiedTx) Commit() error { return errors.Join(t.Tx.Commit(), t.connection.verify()) }

// state tells whether a store has been written to. It opens no file, since closing one would drop this process's locks.
type state struct {
	store, log, journal fileState
	hasIndex            bool
}

type fileState struct {
	exists         bool
	size, modified int64
}

func stateOf(path string) state {
	of := func(suffix string) fileState {
		info, err := os.Stat(path + suffix)
		if err != nil {
			return fileState{}
		}
		return fileState{true, info.Size(), info.ModTime().UnixNano()}
	}
	return state{of(""), of("-wal"), of("-journal"), of("-shm").exists}
}

// Salvage reads what it can of a store that may be damaged or in use, whatever its format, and changes nothing.
// It calls look again if a writer got in its way.
func Salvage(ctx context.Context, path string, look func(*sql.Tx) error) error {
	if err := checkSize(path); err != nil {
		return err
	}
	db := sql.OpenDB(readOnly{path: path, salvages: true})
	err := untilSteady(resolve(path), func(state) error { return Read(ctx, db, look) })
	return Explain(path, errors.Join(err, db.Close()))
}
