package sqlite

import (
	"errors"
	"fmt"

	"kartotek/internal/hint"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// Explain puts a failure of the store at path into plain words. Other errors,
// nil and those that it has explained already come back as they are.
func Explain(path string, err error) error {
	if explained := (*explainedError)(nil); code(err) == sqlite3.SQLITE_OK || errors.As(err, &explained) {
		return err
	}
	switch code(err) {
	case sqlite3.SQLITE_FULL:
		return explain(err, "the disk that holds "+path+" is full, so nothing was changed", "free some space and try again")
	case sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM:
		return notWritable(path, err)
	case sqlite3.SQLITE_CANTOPEN:
		return explain(err, path+" cannot be opened", "check that it is still there, and the permissions of the file and its folder")
	case sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL:
		return explain(err, path+" is locked by another program", "try again when that has finished")
	case sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB:
		return damagedBy(path, err)
	case sqlite3.SQLITE_IOERR:
		return explain(err, "the disk failed to read or write "+path, "check the disk, its free space and your quota")
	}
	return explain(err, fmt.Sprintf("%s cannot be used (%v)", path, err), "if another program has changed it, put a backup in its place")
}

func explain(cause error, what, advice string, args ...any) error {
	return hint.With(&explainedError{what, cause}, advice, args...)
}

// ErrDamaged is matched by the failures that say that a file is not a sound database.
var ErrDamaged = errors.New("the file is damaged")

// ErrBlank is the damage of a database that holds nothing, not even a format.
var ErrBlank = fmt.Errorf("%w: it is blank", ErrDamaged)

// ErrReadOnly is matched by the failures that say that a file cannot be written to.
var ErrReadOnly = errors.New("the file is read-only")

// CheckWritable fails with ErrReadOnly if the store at path can only be read.
func CheckWritable(path string) error {
	if isReadOnly(path) {
		return notWritable(path, ErrReadOnly)
	}
	return nil
}

func notWritable(path string, cause error) error {
	return explain(cause, path+" cannot be written to, so nothing was changed", "check the permissions of the file and its folder")
}

func damaged(path string) error { return damagedBy(path, ErrDamaged) }

func damagedBy(path string, cause error) error {
	return explain(cause, path+" is damaged", "restore a backup with %s, or move it away to start afresh", hint.Command("backup --restore"))
}

// code is SQLite's primary result code, and SQLITE_OK for an error that is not SQLite's.
func code(err error) int {
	var failure *sqlite.Error
	if !errors.As(err, &failure) {
		return sqlite3.SQLITE_OK
	}
	return failure.Code() & 0xff
}

type explainedError struct {
	sentence string
	cause    error
}

func (e *explainedError) Error() string { return e.sentence }
func (e *explainedError) Unwrap() error { return e.cause }

func (e *explainedError) Is(target error) bool {
	switch code(e.cause) {
	case sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB:
		return target == ErrDamaged
	case sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM:
		return target == ErrReadOnly
	}
	return false
}
