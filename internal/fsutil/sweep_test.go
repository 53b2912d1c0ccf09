package fsutil

import (
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAWriteClearsAwayOnlyWhatAKillLeft(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{".kartotek-0123456789abcdef.tmp", ".kartotek-mine.tmp"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte("half"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	err := Stream(filepath.Join(folder, "export.csv"), func(output io.Writer) error {
		if _, err := io.WriteString(output, "still being written"); err != nil {
			return err
		}
		return StreamPrivate(filepath.Join(folder, "backup.zip"), func(io.Writer) error { return nil })
	})
	if left, _ := os.ReadDir(folder); err != nil || len(left) != 3 || left[0].Name() != ".kartotek-mine.tmp" {
		t.Errorf("%v; the folder holds %v", err, left)
	}
}
