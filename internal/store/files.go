package store

import (
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"kartotek/internal/files"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// KeepUnsaved writes edits that could not be saved to a new file, and returns its path.
func (s *Store) KeepUnsaved(name string, content *record.Node) (string, error) {
	path := s.newFile("unsaved", name, ".json")
	return path, files.Replace(path, []byte(content.Indented()+"\n"))
}

// ReportCrash writes the details of a fault in kartotek to a new file, and gives the error to show instead.
func (s *Store) ReportCrash(details string) error {
	path := s.newFile("crashes", "crash", ".txt")
	if err := files.Replace(path, []byte(details)); err != nil {
		return fmt.Errorf("stopped by a fault of its own, and the details could not be kept: %w", err)
	}
	return fmt.Errorf("stopped by a fault of its own; please report it, with the file %s", path)
}

// newFile keeps only the words of a name, which may come from a server.
func (s *Store) newFile(folder, name, ending string) string {
	words := strings.Join(text.Words(text.Shorten(name, 40)), "-")
	return filepath.Join(s.dir, folder, time.Now().Format("2006-01-02-150405.000")+"-"+words+ending)
}
