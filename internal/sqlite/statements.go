package sqlite

import (
	"context"
	"database/sql"
)

// Statements runs SQL in one transaction, and prepares each statement once.
type Statements struct {
	tx       *sql.Tx
	prepared map[string]*sql.Stmt
}

// NewStatements lasts as long as the transaction does.
func NewStatements(tx *sql.Tx) *Statements { return &Statements{tx, map[string]*sql.Stmt{}} }

func (s *Statements) prepare(ctx context.Context, query string) error {
	if s.prepared[query] != nil {
		return nil
	}
	var err error
	s.prepared[query], err = s.tx.PrepareContext(ctx, query) //nolint:sqlclosecheck // the transaction closes it
	return err
}

// Exec runs a statement that gives no rows.
func (s *Statements) Exec(ctx context.Context, query string, args ...any) error {
	_, err := s.Change(ctx, query, args...)
	return err
}

// Change is Exec that counts the rows that were changed.
func (s *Statements) Change(ctx context.Context, query string, args ...any) (int64, error) {
	if err := s.prepare(ctx, query); err != nil {
		return 0, err
	}
	result, err := s.prepared[query].ExecContext(ctx, args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// Each visits the rows of a query. A visit must not run the same query.
func (s *Statements) Each(ctx context.Context, query string, args []any, visit func(*sql.Rows) error) error {
	if err := s.prepare(ctx, query); err != nil {
		return err
	}
	rows, err := s.prepared[query].QueryContext(ctx, args...)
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

// Querier is Statements, or what embeds them.
type Querier interface {
	Each(ctx context.Context, query string, args []any, visit func(*sql.Rows) error) error
}

// Column gives the values of a query that has one column.
func Column[T any](ctx context.Context, q Querier, query string, args ...any) (values []T, err error) {
	err = q.Each(ctx, query, args, func(rows *sql.Rows) error {
		values = append(values, *new(T))
		return rows.Scan(&values[len(values)-1])
	})
	return values, err
}

// Value gives the one value of a query, or the zero value if there is no row.
func Value[T any](ctx context.Context, q Querier, query string, args ...any) (result T, err error) {
	err = q.Each(ctx, query, args, func(rows *sql.Rows) error { return rows.Scan(&result) })
	return result, err
}
