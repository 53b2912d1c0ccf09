package local

import (
	"context"
	"database/sql"

	"kartotek/internal/database"
)

// view is the catalogue as one transaction sees it.
type view struct {
	catalogue *Catalogue
	*database.Statements
	types []storedType // nil until they are needed
}

func newView(c *Catalogue, tx *sql.Tx) *view {
	return &view{catalogue: c, Statements: database.NewStatements(tx)}
}

func read[T any](ctx context.Context, c *Catalogue, work func(*view) (T, error)) (result T, err error) {
	err = database.Read(ctx, c.db, func(tx *sql.Tx) (err error) {
		result, err = work(newView(c, tx))
		return err
	})
	return result, database.Explain(c.path, err)
}

// revision is the number of the catalogue's last write.
func (v *view) revision(ctx context.Context) (int64, error) {
	return database.Value[int64](ctx, v, `SELECT revision FROM clock`)
}
