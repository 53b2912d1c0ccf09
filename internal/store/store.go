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
			opened  INTEGER PRIMARY KEY AUTOINCREMENT,
			profile TEXT NOT NULL,
			id      TEXT NOT NULL,
			type    TEXT NOT NULL,
			title   TEXT NOT NULL,
			UNIQUE (profile, id)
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

func (s *Store) exec(ctx context.Context, statement string, args ...any) error {
	db, err := s.open(ctx)
	if err != nil {
		return err
	}
	if _, err := db.ExecContext(ctx, statement, args...); err != nil {
		return database.Explain(s.path(), err)
	}
	return nil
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
