package sqlite

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/testing/errtext"
)

func TestAFileCutToAnyLengthIsDamagedAndLeftAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.db")
	db := open(t, path, first)
	run(t, db, `INSERT INTO notes VALUES (zeroblob(20000))`)
	must(t, db.Close())
	whole, err := os.ReadFile(path)
	must(t, err)
	for _, length := range []int{0, 1, 15, 16, 50, 100, 511, 512, 4096, 5000, len(whole) - 4096, len(whole) - 512, len(whole) - 1} {
		must(t, os.WriteFile(path, whole[:length], 0o600))
		_, inspected := Inspect(t.Context(), path, first, nil)
		copied := Snapshot(t.Context(), path, filepath.Join(t.TempDir(), "copy.db"))
		db, opened := Open(t.Context(), path, first)
		if opened == nil {
			must(t, db.Close())
		}
		for _, err := range []error{inspected, copied, opened} {
			if !errors.Is(err, ErrDamaged) || !strings.Contains(errtext.Of(err), "kartotek backup --restore") {
				t.Errorf("at %d bytes: %v", length, err)
			}
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(after, whole[:length]) {
			t.Errorf("the file of %d bytes was changed", length)
		}
	}
}

func TestAFailedCreationLeavesNoFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.db")
	if _, err := Open(t.Context(), path, Format{ApplicationID: 7, Migrations: []string{`INSERT INTO nowhere VALUES (1)`}}); err == nil {
		t.Fatal("a broken migration passed")
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("a file is left")
	}
}

func TestANewFileOwesNothingToWhatAKillLeft(t *testing.T) {
	old, path := filepath.Join(t.TempDir(), "notes.db"), filepath.Join(t.TempDir(), "notes.db")
	run(t, open(t, old, first), `UPDATE notes SET body = 'of another file'`)
	log, err := os.ReadFile(old + "-wal")
	must(t, err)
	for _, suffix := range []string{"-wal", "-new", "-lock"} {
		must(t, os.WriteFile(path+suffix, log, 0o600))
	}
	db := open(t, path, first)
	expect(t, db, allNotes, "one")
	must(t, db.Close())
	if beside, _ := os.ReadDir(filepath.Dir(path)); len(beside) != 1 {
		t.Errorf("the folder holds %v", beside)
	}
}

func BenchmarkCreate(b *testing.B) {
	path := filepath.Join(b.TempDir(), "notes.db")
	for b.Loop() {
		db, err := Open(b.Context(), path, second)
		if err != nil {
			b.Fatal(err)
		}
		if err := errors.Join(db.Close(), Remove(path)); err != nil {
			b.Fatal(err)
		}
	}
}
