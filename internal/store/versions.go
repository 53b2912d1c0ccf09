package store

import (
	"context"
	"database/sql"

	"kartotek/client"
)

var versions = history{table: "version", columns: "id, type, version, content", limit: 1000}

// NoteVersion keeps a version of a record that was handed out as a file, to merge from when the file comes back.
func (s *Store) NoteVersion(ctx context.Context, profile string, r client.Record) error {
	return s.note(ctx, versions, profile, r.ID, r.Type, r.Version, treeColumn{&r.Content})
}

// Versions lists the kept versions of a record, the latest first.
func (s *Store) Versions(ctx context.Context, profile, id string) ([]client.Record, error) {
	scan := func(rows *sql.Rows, r *client.Record) error {
		return rows.Scan(&r.ID, &r.Type, &r.Version, treeColumn{&r.Content})
	}
	return list(ctx, s, scan, `SELECT `+versions.columns+` FROM version WHERE profile = ? AND id = ? ORDER BY noted DESC`, profile, id)
}
