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

// noteOwnVersion keeps the latest of a record's versions, if it has any, up with this machine's own saves.
func noteOwnVersion(ctx context.Context, tx *sql.Tx, made Change) error {
	if made.After == nil {
		return nil
	}
	_, err := tx.ExecContext(ctx, `INSERT OR REPLACE INTO version (profile, `+versions.columns+`)
		SELECT profile, id, ?, '', ? FROM version WHERE profile = ? AND id = ? LIMIT 1`, made.Type, treeColumn{&made.After}, made.Profile, made.ID)
	return err
}
