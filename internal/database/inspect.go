package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"kartotek/internal/files"
)

// Condition is what Inspect has found.
type Condition struct {
	Path   string
	Exists bool
	// Version is the file's format, and Latest the one that Open would bring it to.
	Version, Latest int
	// Bytes includes the write-ahead log.
	Bytes int64
}

// Inspect reads the whole of a store that others may have open, and neither makes nor upgrades it.
// It fails as Open would, or with ErrDamaged. look, which may be nil, is called for a sound one that is not empty.
func Inspect(ctx context.Context, path string, format Format, look func(tx *sql.Tx, version int) error) (Condition, error) {
	found := Condition{Path: path, Latest: len(format.Migrations)}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return found, nil
	case err != nil:
		return found, fmt.Errorf("cannot read the %s %s: %w; check the path and its permissions", format.Name, path, files.Cause(err))
	case !couldBeDatabase(path):
		return found, format.foreign(path)
	}
	found.Exists, found.Bytes = true, info.Size()
	if log, err := os.Stat(path + "-wal"); err == nil {
		found.Bytes += log.Size()
	}
	pragmas := []string{fmt.Sprintf("busy_timeout(%d)", busyTimeout.Milliseconds()), "query_only(ON)"}
	if isRemote(path) {
		pragmas = append(pragmas, "locking_mode(EXCLUSIVE)") // reads any log without shared memory
	}
	db, err := connect(path, pragmas...)
	if err != nil {
		return found, Explain(path, err)
	}
	if found.Version, err = format.check(ctx, db, path); err == nil && found.Version > 0 {
		err = Read(ctx, db, func(tx *sql.Tx) error {
			var verdict string
			switch err := tx.QueryRowContext(ctx, "PRAGMA quick_check(1)").Scan(&verdict); {
			case err != nil:
				return err
			case verdict != "ok":
				return damaged(path)
			case look == nil:
				return nil
			}
			return look(tx, found.Version)
		})
	}
	return found, Explain(path, errors.Join(err, db.Close()))
}
