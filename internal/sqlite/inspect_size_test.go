package sqlite

import (
	"os"
	"path/filepath"
	"testing"
)

func TestTheSizeIncludesTheLog(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.db")
	if err := createPrivate(path); err != nil {
		t.Fatal(err)
	}
	db, err := connect(path, "journal_mode(WAL)")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	if _, err := db.ExecContext(t.Context(), `CREATE TABLE t AS SELECT zeroblob(200000)`); err != nil {
		t.Fatal(err)
	}
	found, _ := Inspect(t.Context(), path, Format{}, nil) // it is no store of ours, but has a size
	if info, _ := os.Stat(path); info.Size() >= 200000 || found.Bytes < 200000 {
		t.Errorf("a file of %d bytes with a log is said to have %d", info.Size(), found.Bytes)
	}
}
