package local

import (
	"context"
	"database/sql"

	"kartotek/internal/database"
)

// view is the catalogue as one transaction sees it.
type view struct {
	catalogue  *Catalogue
	tx         *sql.Tx
	statements map[string]*sql.Stmt
	types      []storedType // nil until they are needed
}

func newView(c *Catalogue, tx *sql.Tx) *view {
	return &view{catalogue: c, tx: tx, statements: map[string]*sql.Stmt{}}
}

func read[T any](ctx context.Context, c *Catalogue, work func(*view) (T, error)) (result T, err error) {
	err = database.Read(ctx, c.db, func(tx *sql.Tx) (err error) {
		result, err = work(newView(c, tx))
		return err
	})
	return result, database.Explain(c.path, err)
}

// prepare keeps a statement for the rest of the transaction.
func (v *view) prepare(ctx context.Context, query string) error {
	if v.statements[query] != nil {
		return nil
	}
	var err error
	v.statements[query], err = v.tx.PrepareContext(ctx, query) //nolint:sqlclosecheck // the transaction closes it
	return err
}

func (v *view) exec(ctx context.Context, query string, args ...any) error {
	if err := v.prepare(ctx, query); err != nil {
		return err
	}
	_, err := v.statements[query].ExecContext(ctx, args...)
	return err
}

// each visits the rows of a query. A visit must not run the same query.
func (v *view) each(ctx context.Context, query string, args []any, visit func(*sql.Rows) error) error {
	if err := v.prepare(ctx, query); err != nil {
		return err
	}
	rows, err := v.statements[query].QueryContext(ctx, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// column gives the values of a query that has one column.
func column[T any](ctx context.Context, v *view, query string, args ...any) (values []T, err error) {
	err = v.each(ctx, query, args, func(rows *sql.Rows) error {
		values = append(values, *new(T))
		return rows.Scan(&values[len(values)-1])
	})
	return values, err
}

// value gives the one value of a query, or the zero value if there is no row.
func value[T any](ctx context.Context, v *view, query string, args ...any) (result T, err error) {
	err = v.each(ctx, query, args, func(rows *sql.Rows) error { return rows.Scan(&result) })
	return result, err
}

// revision is the number of the catalogue's last write.
func (v *view) revision(ctx context.Context) (int64, error) {
	return value[int64](ctx, v, `SELECT revision FROM clock`)
}
