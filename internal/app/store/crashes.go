package store

import (
	"fmt"
	"path/filepath"
	"time"

	"kartotek/internal/fsutil"
)

// ReportCrash writes the details of a fault in kartotek to a new file, and gives the error to show instead.
func (s *Store) ReportCrash(details string) error {
	path := filepath.Join(s.dir, "crashes", time.Now().Format("2006-01-02-150405.000")+"-crash.txt")
	if err := fsutil.Replace(path, []byte(details)); err != nil {
		return fmt.Errorf("stopped by a fault of its own, and the details could not be kept: %w", err)
	}
	return fmt.Errorf("stopped by a fault of its own; please report it, with the file %s", path)
}
