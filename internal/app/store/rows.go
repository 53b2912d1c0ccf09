package store

import (
	"context"
	"database/sql"
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
	"kartotek/internal/sqlite"
	"kartotek/internal/text"
)

func (s *Store) write(ctx context.Context, work func(*sql.Tx) error) error {
	db, err := s.open(ctx)
	if err != nil {
		return err
	}
	s.writing.take()
	defer s.writing.release()
	return sqlite.Explain(s.path(), sqlite.Write(ctx, db, work))
}

func (s *Store) exec(ctx context.Context, statement string, args ...any) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, statement, args...)
		return err
	})
}

// list reads the rows of a query. A store that does not exist has none, and is not made.
func list[T any](ctx context.Context, s *Store, scan func(*sql.Rows, *T) error, query string, args ...any) (items []T, err error) {
	if !s.exists() {
		return nil, nil
	}
	db, err := s.open(ctx)
	if err != nil {
		return nil, err
	}
	err = sqlite.Read(ctx, db, func(tx *sql.Tx) error {
		if items, err = listIn(ctx, tx, scan, query, args...); err != nil {
			return err
		}
		return unbundle(ctx, s.codec, tx, items)
	})
	return items, sqlite.Explain(s.path(), err)
}

func listIn[T any](ctx context.Context, tx *sql.Tx, scan func(*sql.Rows, *T) error, query string, args ...any) ([]T, error) {
	rows, err := tx.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var items []T
	for rows.Next() {
		items = append(items, *new(T))
		if err := scan(rows, &items[len(items)-1]); err != nil {
			return nil, err
		}
	}
	return items, rows.Err()
}

func scanText(rows *sql.Rows, value *string) error { return rows.Scan(value) }

func scanNumber(rows *sql.Rows, value *int64) error { return rows.Scan(value) }

// remove deletes the rows that meet a condition from several tables at once.
func (s *Store) remove(ctx context.Context, condition string, args []any, tables ...string) error {
	if !s.exists() {
		return nil
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		for _, table := range tables {
			if _, err := tx.ExecContext(ctx, `DELETE FROM `+table+` WHERE `+condition, args...); err != nil {
				return err
			}
		}
		return nil
	})
}

// history is a table that keeps the latest few rows of each profile.
type history struct {
	table, columns string
	limit          int
}

// note puts a row first in a history, in place of its duplicate.
func (s *Store) note(ctx context.Context, h history, scope Scope, values ...any) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		insert := fmt.Sprintf(`INSERT OR REPLACE INTO %s (profile, %s) VALUES (?%s)`, h.table, h.columns, strings.Repeat(", ?", len(values)))
		if _, err := tx.ExecContext(ctx, insert, append([]any{scope}, values...)...); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, fmt.Sprintf(`DELETE FROM %s WHERE noted IN
			(SELECT noted FROM %[1]s WHERE profile = ? ORDER BY noted DESC LIMIT -1 OFFSET ?)`, h.table), scope, h.limit)
		return err
	})
}

func (h history) latestFirst() string {
	return `SELECT ` + h.columns + ` FROM ` + h.table + ` WHERE profile = ? ORDER BY noted DESC`
}

// shelf is a table of things that the user has named.
type shelf struct{ table, noun string }

// byName is the condition for one row of a shelf.
const byName = `profile = ? AND name_key = ?`

// nameKey is the same for names that differ in case alone. Accents do tell names apart.
func nameKey(name string) string { return strings.ToLower(norm.NFC.String(strings.TrimSpace(name))) }

// require gives an error with the nearest name unless a shelf has this one.
func (s *Store) require(ctx context.Context, from shelf, profile, name string) error {
	names, err := list(ctx, s, scanText, `SELECT name FROM `+from.table+` WHERE profile = ? ORDER BY name_key`, profile)
	if err != nil {
		return err
	}
	for _, other := range names {
		if nameKey(other) == nameKey(name) {
			return nil
		}
	}
	hint := "the profile " + profile + " has none yet"
	if len(names) > 0 {
		hint = "the nearest is " + quote(text.Nearest(name, names))
	}
	return client.Errorf(client.ErrNotFound, "there is no %s %s; %s", from.noun, quote(name), hint)
}

func (s *Store) removeNamed(ctx context.Context, from shelf, profile, name string) error {
	if err := s.require(ctx, from, profile, name); err != nil {
		return err
	}
	return s.remove(ctx, byName, []any{profile, nameKey(name)}, from.table)
}

func quote(name string) string { return `"` + text.Visible(text.Shorten(name, 60)) + `"` }
