// Package database opens the SQLite files that kartotek stores things in. They
// are private, durable, versioned, and safe for several processes to share.
package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"modernc.org/sqlite"

	"kartotek/internal/files"
)

// busyTimeout is how long a write waits for another process to finish its own.
const busyTimeout = 10 * time.Second

// Open opens a store, making it or bringing it up to date as needed. A file that
// is foreign, damaged or of a newer format is refused and left as it is.
//
// A transaction takes the write lock as it begins, unless it is read-only.
func Open(ctx context.Context, path string, format Format) (*sql.DB, error) {
	absolute, err := filepath.Abs(path)
	if err == nil {
		err = create(absolute)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open the %s %s: %w; check the path and its permissions", format.Name, path, files.Cause(err))
	}
	if !couldBeDatabase(absolute) {
		return nil, format.foreign(path)
	}
	db, err := share(ctx, absolute, func(db *sql.DB) error {
		_, err := format.check(ctx, db, path)
		return err
	})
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
// first changes the file's journal, unless mayChange objects.
func share(ctx context.Context, path string, mayChange func(*sql.DB) error) (*sql.DB, error) {
	if isRemote(path) {
		if err := useRollbackJournal(ctx, path, mayChange); err != nil {
			return nil, err
		}
	}
	// EXTRA is FULL, and also makes the removal of a rollback journal durable.
	return connect(path, fmt.Sprintf("busy_timeout(%d)", busyTimeout.Milliseconds()), "synchronous(EXTRA)", "foreign_keys(ON)")
}

func connect(path string, pragmas ...string) (*sql.DB, error) {
	connector, err := sqlite.NewConnector(address(path, pragmas...))
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(connector), nil
}

// creating keeps a new file from SQLite until we have closed it, because closing
// a file drops every lock that the process holds on it.
var creating sync.Mutex

// create makes the file before SQLite can, which would let others read it.
// SQLite gives the files that it keeps beside it the same permissions.
func create(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	creating.Lock()
	defer creating.Unlock()
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		_, err = os.Stat(path)
		return err
	}
	if err != nil {
		return err
	}
	return file.Close()
}

// couldBeDatabase catches what SQLite does not: it takes a file of one byte for an empty one.
func couldBeDatabase(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() != 1
}

func address(path string, pragmas ...string) string {
	settings := url.Values{"mode": {"rw"}, "_txlock": {"immediate"}, "_pragma": pragmas}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	path = filepath.ToSlash(path)
	if !strings.HasPrefix(path, "/") {
		path = "/" + path
	}
	return (&url.URL{Scheme: "file", Path: path, RawQuery: settings.Encode()}).String()
}

// suffixes give the files of one store. The store goes last: a log that outlived
// it could be applied to its successor.
var suffixes = []string{"-wal", "-shm", "-journal", ""}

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
func Remove(path string) error {
	for _, suffix := range suffixes {
		if err := os.Remove(path + suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("cannot remove %s: %w", path+suffix, files.Cause(err))
		}
	}
	return nil
}
