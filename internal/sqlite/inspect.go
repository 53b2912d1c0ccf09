package sqlite

import (
	"context"
	"database/sql"
	"errors"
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
// It fails as Open would, or with ErrDamaged. look, which may be nil, is called for a sound one.
func Inspect(ctx context.Context, path string, format Format, look func(tx *sql.Tx, version int) error) (Condition, error) {
	found := Condition{Path: path, Latest: len(format.Migrations)}
	if isMissing(path) {
		return found, nil
	}
	if err := format.checkFile(path); err != nil {
		return found, err
	}
	sizes := stateOf(resolve(path))
	found.Exists, found.Bytes = true, sizes.store.size+sizes.log.size
	db, err := connectToInspect(path)
	if err != nil {
		return found, Explain(path, err)
	}
	if found.Version, err = format.check(ctx, db, path); err == nil {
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

func connectToInspect(path string) (*sql.DB, error) {
	if isReadOnly(path) {
		return sql.OpenDB(readOnly{path: path}), nil
	}
	pragmas := []string{waitWhenBusy, "query_only(ON)"}
	if isRemote(path) {
		pragmas = append(pragmas, "locking_mode(EXCLUSIVE)") // reads any log without shared memory
	}
	return connect(path, pragmas...)
}
