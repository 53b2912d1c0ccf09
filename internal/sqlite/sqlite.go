// Package sqlite opens the SQLite files that kartotek stores things in. They
// are private, durable, versioned, and safe for several processes to share.
package sqlite

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"modernc.org/sqlite"

	"kartotek/internal/fsutil"
)

// busyTimeout is how long a write waits for another process to finish its own.
const busyTimeout = 10 * time.Second

var waitWhenBusy = fmt.Sprintf("busy_timeout(%d)", busyTimeout.Milliseconds())

// Open opens a store, making it or bringing it up to date as needed. A file that
// is foreign, damaged or of a newer format is refused and left as it is.
// One that cannot be written to is opened for reading, as if it were up to date.
//
// A transaction takes the write lock as it begins, unless it is read-only.
func Open(ctx context.Context, path string, format Format) (*sql.DB, error) {
	if err := format.create(ctx, path); err != nil {
		return nil, err
	}
	if err := format.checkFile(path); err != nil {
		return nil, err
	}
	db, err := share(ctx, path, &format)
	if err != nil {
		return nil, Explain(path, err)
	}
	if err := format.prepare(ctx, db, path); err != nil {
		_ = db.Close() // the first failure is the one to tell of
		return nil, Explain(path, err)
	}
	return db, nil
}

// share connects to a file that other processes may be using. On a network it
// first changes the file's journal, if the file is of the format. A nil format is any.
func share(ctx context.Context, path string, format *Format) (*sql.DB, error) {
	if isReadOnly(path) {
		return sql.OpenDB(readOnly{path: path, format: format}), nil
	}
	if isRemote(path) {
		if err := useRollbackJournal(ctx, path, format); err != nil {
			return nil, err
		}
	}
	// EXTRA is FULL, and also makes the removal of a rollback journal durable.
	return connect(path, waitWhenBusy, "synchronous(EXTRA)", "foreign_keys(ON)")
}

func connect(path string, pragmas ...string) (*sql.DB, error) {
	connector, err := sqlite.NewConnector(address(path, pragmas...))
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(connector), nil
}

// driverConn is what we use of the driver's connection.
type driverConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.SessionResetter
	driver.Validator
	FileControlPersistWAL(schema string, mode int) (int, error)
	NewBackup(to string) (*sqlite.Backup, error)
	NewRestore(from string) (*sqlite.Backup, error)
	Serialize() ([]byte, error)
}

// dial makes one connection, outside any pool.
func dial(ctx context.Context, address string) (driverConn, error) {
	connector, err := sqlite.NewConnector(address)
	if err != nil {
		return nil, err
	}
	connection, err := connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return connection.(driverConn), nil
}

var errNotDatabase = errors.New("not a database")

// checkSize catches what SQLite does not: it takes a file of a byte or none for a new one, and deletes its log.
func checkSize(path string) error {
	const smallestPage, magic = 512, "SQLite format 3\x00"
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errNotDatabase
	case info.Size() >= smallestPage:
		return nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if !strings.HasPrefix(magic, string(content[:min(len(content), len(magic))])) {
		return errNotDatabase
	}
	return damaged(path)
}

// identify reads what a file says that it is. It fails with ErrDamaged for one
// that holds nothing or ends within a page, both of which SQLite accepts.
func identify(ctx context.Context, tx *sql.Tx, path string) (identity Identity, err error) {
	var objects, pageSize int64
	err = tx.QueryRowContext(ctx, `SELECT application_id, user_version, page_size, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version, pragma_page_size`).Scan(&identity.ApplicationID, &identity.Version, &pageSize, &objects)
	if err != nil {
		return identity, err
	}
	if identity == (Identity{}) && objects == 0 {
		return identity, damagedBy(path, ErrBlank)
	}
	info, err := os.Stat(path)
	// A full disk may cut a checkpoint short, and then the log has the rest.
	if err == nil && info.Size()%pageSize != 0 && stateOf(resolve(path)).log.size == 0 {
		return identity, damaged(path)
	}
	return identity, nil
}

func address(path string, pragmas ...string) string {
	return addressWith(path, url.Values{"mode": {"rw"}, "_txlock": {"immediate"}, "_pragma": pragmas})
}

func addressWith(path string, settings url.Values) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	path = filepath.ToSlash(path)
	if !strings.HasPrefix(path, "/") {
		path = "/" + path
	}
	return (&url.URL{Scheme: "file", Path: path, RawQuery: settings.Encode()}).String()
}

// logSuffixes give the files that SQLite keeps beside a store.
var logSuffixes = []string{"-wal", "-shm", "-journal"}

// suffixes give the files of one store. The store goes last: a log that outlived
// it could be applied to its successor.
var suffixes = slices.Concat(logSuffixes, []string{newSuffix, lockSuffix, ""})

// Move renames a store and the files that SQLite keeps beside it.
func Move(path, to string) error {
	for _, suffix := range suffixes {
		if err := os.Rename(path+suffix, to+suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("cannot move %s: %w", path+suffix, errors.Unwrap(err))
		}
	}
	return nil
}

// Remove deletes a closed store and the files that SQLite keeps beside it.
// It is no error if there is none.
func Remove(path string) error { return removeFiles(path, suffixes) }

func removeFiles(path string, suffixes []string) error {
	for _, suffix := range suffixes {
		if err := os.Remove(path + suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("cannot remove %s: %w", path+suffix, fsutil.Cause(err))
		}
	}
	return nil
}
