package store

import (
	"context"
	"database/sql"
)

const characterLimit = 30

// NoteCharacter puts a special character first among the recent ones, which all profiles share.
func (s *Store) NoteCharacter(ctx context.Context, character string) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, `INSERT OR REPLACE INTO character (text) VALUES (?)`, character); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `DELETE FROM character WHERE noted IN
			(SELECT noted FROM character ORDER BY noted DESC LIMIT -1 OFFSET ?)`, characterLimit)
		return err
	})
}

// Characters lists the recent special characters, the latest first.
func (s *Store) Characters(ctx context.Context) ([]string, error) {
	return list(ctx, s, scanText, `SELECT text FROM character ORDER BY noted DESC`)
}
