package local

import (
	"context"
	"database/sql"

	"kartotek/internal/sqlite"
)

// view is the catalogue as one transaction sees it.
type view struct {
	catalogue *Catalogue
	*sqlite.Statements
	types []storedType // nil until they are needed
	// labelsIn is the language of labels, which must not change within a column.
	labelsIn string
	// used is set only under readColumns.
	used usedColumns
	// lastRow spares a save the reading of its record at each step. A write forgets it.
	lastRow row
}

func newView(c *Catalogue, tx *sql.Tx) *view {
	return &view{catalogue: c, Statements: sqlite.NewStatements(tx), labelsIn: c.labelLanguage()}
}

func read[T any](ctx context.Context, c *Catalogue, work func(*view) (T, error)) (result T, err error) {
	if g := c.groupIn(ctx); g != nil {
		result, err = work(g.view)
		return result, sqlite.Explain(c.path, err)
	}
	err = sqlite.Read(ctx, c.db, func(tx *sql.Tx) (err error) {
		result, err = work(newView(c, tx))
		return err
	})
	return result, sqlite.Explain(c.path, err)
}

// revision is the number of the catalogue's last write.
func (v *view) revision(ctx context.Context) (int64, error) {
	return sqlite.Value[int64](ctx, v, `SELECT revision FROM clock`)
}
