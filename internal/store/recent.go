package store

import (
	"context"

	"kartotek/internal/database"
)

// recentLimit is how many records are remembered for each profile.
const recentLimit = 100

// Recent is a record that was opened lately.
type Recent struct{ ID, Type, Title string }

// NoteOpened puts a record first among a profile's recent ones.
func (s *Store) NoteOpened(ctx context.Context, profile string, opened Recent) error {
	err := s.exec(ctx, `INSERT OR REPLACE INTO recent (profile, id, type, title) VALUES (?, ?, ?, ?)`,
		profile, opened.ID, opened.Type, opened.Title)
	if err != nil {
		return err
	}
	return s.exec(ctx, `DELETE FROM recent WHERE opened IN
		(SELECT opened FROM recent WHERE profile = ? ORDER BY opened DESC LIMIT -1 OFFSET ?)`, profile, recentLimit)
}

// Recents lists a profile's recent records, the latest first.
func (s *Store) Recents(ctx context.Context, profile string) ([]Recent, error) {
	db, err := s.open(ctx)
	if err != nil {
		return nil, err
	}
	rows, err := db.QueryContext(ctx, `SELECT id, type, title FROM recent WHERE profile = ? ORDER BY opened DESC`, profile)
	if err != nil {
		return nil, database.Explain(s.path(), err)
	}
	defer rows.Close()
	var recents []Recent
	for rows.Next() {
		var recent Recent
		if err := rows.Scan(&recent.ID, &recent.Type, &recent.Title); err != nil {
			return nil, database.Explain(s.path(), err)
		}
		recents = append(recents, recent)
	}
	return recents, rows.Err()
}

// ForgetRecord takes a record off the recent ones.
func (s *Store) ForgetRecord(ctx context.Context, profile, id string) error {
	if !s.exists() {
		return nil
	}
	return s.exec(ctx, `DELETE FROM recent WHERE profile = ? AND id = ?`, profile, id)
}

// ForgetProfile removes all that is kept for a profile.
func (s *Store) ForgetProfile(ctx context.Context, profile string) error {
	if !s.exists() {
		return nil
	}
	return s.exec(ctx, `DELETE FROM recent WHERE profile = ?`, profile)
}
