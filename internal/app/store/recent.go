package store

import (
	"context"
	"database/sql"
)

var (
	recents = history{table: "recent", columns: "id, type, title", limit: 100}
	choices = history{table: "choice", columns: "id, type, title, detail", limit: 200}
)

// Recent is a record that was opened lately.
type Recent struct{ ID, Type, Title string }

// NoteOpened puts a record first among a profile's recent ones.
func (s *Store) NoteOpened(ctx context.Context, scope Scope, opened Recent) error {
	return s.note(ctx, recents, scope, opened.ID, opened.Type, opened.Title)
}

// Recents lists a profile's recent records, the latest first.
func (s *Store) Recents(ctx context.Context, scope Scope) ([]Recent, error) {
	scan := func(rows *sql.Rows, r *Recent) error { return rows.Scan(&r.ID, &r.Type, &r.Title) }
	return list(ctx, s, scan, recents.latestFirst(), scope)
}

// Choice is a record that was picked as a link's target. Its Type is a schema.Type's LinkName.
type Choice struct{ ID, Type, Title, Detail string }

// NoteChoice puts a link's target first among those that a profile picked lately.
func (s *Store) NoteChoice(ctx context.Context, scope Scope, picked Choice) error {
	return s.note(ctx, choices, scope, picked.ID, picked.Type, picked.Title, picked.Detail)
}

// Choices lists the targets that a profile picked lately, the latest first.
func (s *Store) Choices(ctx context.Context, scope Scope) ([]Choice, error) {
	scan := func(rows *sql.Rows, c *Choice) error { return rows.Scan(&c.ID, &c.Type, &c.Title, &c.Detail) }
	return list(ctx, s, scan, choices.latestFirst(), scope)
}

// ForgetRecord takes a record off the recent ones and the choices.
func (s *Store) ForgetRecord(ctx context.Context, scope Scope, id string) error {
	return s.remove(ctx, `profile = ? AND id = ?`, []any{scope, id}, recents.table, choices.table)
}
