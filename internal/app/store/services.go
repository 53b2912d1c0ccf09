package store

import "context"

// NoteService remembers which outside service the user has chosen for a purpose. All profiles share that.
func (s *Store) NoteService(ctx context.Context, purpose, name string) error {
	return s.exec(ctx, `INSERT OR REPLACE INTO chosen_service VALUES (?, ?)`, purpose, name)
}

// Service gives "" if none has been chosen.
func (s *Store) Service(ctx context.Context, purpose string) (string, error) {
	names, err := list(ctx, s, scanText, `SELECT name FROM chosen_service WHERE purpose = ?`, purpose)
	if len(names) == 0 {
		return "", err
	}
	return names[0], err
}
