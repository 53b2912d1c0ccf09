package sqlite

import (
	"context"
	"database/sql"
	"errors"

	"kartotek/internal/hook"
)

// TryWrite is Write for what can be done without: it waits only a moment for another writer.
func TryWrite(ctx context.Context, db *sql.DB, work func(*sql.Tx) error) error {
	return hook.Transaction(ctx, true, func() error {
		connection, err := db.Conn(ctx)
		if err != nil {
			return err
		}
		// A cancellation must not send the connection back to the pool impatient.
		ctx := context.WithoutCancel(ctx)
		if _, err = connection.ExecContext(ctx, "PRAGMA busy_timeout(20)"); err == nil {
			err = transact(ctx, connection, nil, work)
		}
		_, restoring := connection.ExecContext(ctx, "PRAGMA "+waitWhenBusy)
		return errors.Join(err, restoring, connection.Close())
	})
}

// beginner is a pool or one of its connections.
type beginner interface {
	BeginTx(ctx context.Context, options *sql.TxOptions) (*sql.Tx, error)
}
