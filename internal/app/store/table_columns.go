package store

import (
	"context"
	"database/sql"
)

// Column is one of a table's, as the user has arranged it.
type Column struct {
	// Name is a path or a stamp, or "" for the title.
	Name  string `json:"name"`
	Width int    `json:"width"`
}

// KeepColumns remembers those of a type. With none, it forgets them.
func (s *Store) KeepColumns(ctx context.Context, profile, typeName string, columns []Column) error {
	if columns == nil {
		return s.remove(ctx, `profile = ? AND type = ?`, []any{profile, typeName}, "table_columns")
	}
	return s.exec(ctx, `INSERT OR REPLACE INTO table_columns VALUES (?, ?, ?)`, profile, typeName, asJSON(&columns))
}

// Columns gives those that are remembered, by type.
func (s *Store) Columns(ctx context.Context, profile string) (map[string][]Column, error) {
	byType := map[string][]Column{}
	_, err := list(ctx, s, func(rows *sql.Rows, typeName *string) error {
		var columns []Column
		err := rows.Scan(typeName, asJSON(&columns))
		byType[*typeName] = columns
		return err
	}, `SELECT type, columns FROM table_columns WHERE profile = ?`, profile)
	return byType, err
}
