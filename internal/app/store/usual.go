package store

import (
	"encoding/json"
	"os"
	"path/filepath"
	"time"

	"kartotek/internal/fsutil"
)

// Usual is what a sample of one type's records has shown. It can be learnt again, so it is a file beside the database.
type Usual struct {
	Paths   []string  `json:"paths"`
	Sampled time.Time `json:"sampled"`
}

func (s *Store) usualOfProfile(profile string) string {
	return filepath.Join(s.dir, "usual", fileNameOf(profile))
}

func (s *Store) usualFile(scope Scope, typeName string) string {
	return filepath.Join(s.usualOfProfile(scope.Profile()), fileNameOf(scope.Server())+"-"+fileNameOf(typeName)+".json")
}

// NoteUsual keeps the fields that a type's records usually have.
func (s *Store) NoteUsual(scope Scope, typeName string, usual Usual) error {
	content, err := json.Marshal(usual)
	if err == nil {
		err = os.MkdirAll(s.usualOfProfile(scope.Profile()), 0o700)
	}
	if err != nil {
		return err
	}
	return fsutil.Replace(s.usualFile(scope, typeName), content)
}

// Usual gives what NoteUsual has kept. A file that cannot be read counts as none.
func (s *Store) Usual(scope Scope, typeName string) (usual Usual, found bool) {
	content, err := os.ReadFile(s.usualFile(scope, typeName))
	if err != nil || json.Unmarshal(content, &usual) != nil {
		return Usual{}, false
	}
	return usual, true
}
