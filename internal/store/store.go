// Package store keeps what a user has done on this machine, across profiles.
package store

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"kartotek/internal/database"
)

var format = database.Format{
	Name:          "store",
	ApplicationID: 0x4B525453, // "KRTS"
	Migrations: []string{`
		CREATE TABLE recent (
			noted   INTEGER PRIMARY KEY AUTOINCREMENT,
			profile TEXT NOT NULL,
			id      TEXT NOT NULL,
			type    TEXT NOT NULL,
			title   TEXT NOT NULL,
			UNIQUE (profile, id)
		);
		CREATE TABLE choice (
			noted   INTEGER PRIMARY KEY AUTOINCREMENT,
			profile TEXT NOT NULL,
			id      TEXT NOT NULL,
			type    TEXT NOT NULL,
			title   TEXT NOT NULL,
			detail  TEXT NOT NULL,
			UNIQUE (profile, id)
		);
		CREATE TABLE past_search (
			noted      INTEGER PRIMARY KEY AUTOINCREMENT,
			profile    TEXT NOT NULL,
			text       TEXT NOT NULL,
			type       TEXT NOT NULL,
			raw        INTEGER NOT NULL,
			sort_by    TEXT NOT NULL,
			sort_path  TEXT NOT NULL,
			descending INTEGER NOT NULL,
			sort_name  TEXT NOT NULL,
			UNIQUE (profile, text, type, raw)
		);
		CREATE TABLE saved_search (
			profile    TEXT NOT NULL,
			name_key   TEXT NOT NULL,
			name       TEXT NOT NULL,
			text       TEXT NOT NULL,
			type       TEXT NOT NULL,
			raw        INTEGER NOT NULL,
			sort_by    TEXT NOT NULL,
			sort_path  TEXT NOT NULL,
			descending INTEGER NOT NULL,
			sort_name  TEXT NOT NULL,
			PRIMARY KEY (profile, name_key)
		);
		CREATE TABLE template (
			profile  TEXT NOT NULL,
			name_key TEXT NOT NULL,
			name     TEXT NOT NULL,
			type     TEXT NOT NULL,
			format   TEXT NOT NULL, -- of content: json or cora
			content  TEXT NOT NULL,
			blanks   TEXT NOT NULL, -- JSON: for each blank node, the positions that lead to it
			counters TEXT NOT NULL, -- JSON: paths, each a list of segments
			asked    TEXT NOT NULL, -- likewise
			PRIMARY KEY (profile, name_key)
		);
		CREATE TABLE character (
			noted INTEGER PRIMARY KEY AUTOINCREMENT,
			text  TEXT NOT NULL UNIQUE
		);`,
	},
}

// Store opens its database when it is first needed, so that a command which only reads leaves no files.
type Store struct {
	dir   string
	mutex sync.Mutex
	db    *sql.DB
}

// In returns the store in a folder.
func In(dir string) *Store { return &Store{dir: dir} }

func (s *Store) path() string { return filepath.Join(s.dir, "store.db") }

func (s *Store) exists() bool {
	_, err := os.Stat(s.path())
	return !errors.Is(err, fs.ErrNotExist)
}

func (s *Store) open(ctx context.Context) (*sql.DB, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var err error
	if s.db == nil {
		s.db, err = database.Open(ctx, s.path(), format)
	}
	return s.db, err
}

// ForgetProfile removes all that is kept for a profile.
func (s *Store) ForgetProfile(ctx context.Context, profile string) error {
	return s.remove(ctx, `profile = ?`, []any{profile}, "recent", "choice", "past_search", "saved_search", "template")
}

// Close releases the database.
func (s *Store) Close() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.db == nil {
		return nil
	}
	return s.db.Close()
}
