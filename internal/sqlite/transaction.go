package sqlite

import (
	"context"
	"database/sql"

	"kartotek/internal/hook"
)

// Read runs work on one unchanging view of the store. With a rollback journal it
// waits for a commit and holds up the next, so work must be short and must not write.
func Read(ctx context.Context, db *sql.DB, work func(*sql.Tx) error) error {
	return hook.Transaction(ctx, false, func() error { return transact(ctx, db, &sql.TxOptions{ReadOnly: true}, work) })
}

// Write runs work as the only writer, and keeps all that it did or, if it fails, none.
func Write(ctx context.Context, db *sql.DB, work func(*sql.Tx) error) error {
	return hook.Transaction(ctx, true, func() error { return transact(ctx, db, nil, work) })
}

func transact(ctx context.Context, db beginner, options *sql.TxOptions, work func(*sql.Tx) error) error {
	tx, err := db.BeginTx(ctx, options)
	if err == nil {
		defer func() { _ = tx.Rollback() }() // it does nothing after a commit
		if err = work(tx); err == nil {
			err = tx.Commit()
		}
	}
	// Cancelling shows as whatever it happened to break.
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}
