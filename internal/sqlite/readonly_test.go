package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"kartotek/internal/testing/errtext"
)

// asReader runs work as a user who may not write.
func asReader(work func()) {
	mayWrite = func(string) bool { return false }
	defer func() { mayWrite = hasWriteAccess }()
	work()
}

func contents(t *testing.T, folder string) map[string]string {
	entries, err := os.ReadDir(folder)
	must(t, err)
	found := map[string]string{}
	for _, entry := range entries {
		content, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		must(t, err)
		if !strings.HasSuffix(entry.Name(), "-shm") {
			found[entry.Name()] = string(content)
		}
	}
	return found
}

func TestAReadOnlyStoreIsReadWithItsLogAndInTheLatestFormat(t *testing.T) {
	for name, suffixes := range map[string][]string{"closed": {""}, "killed": {"", "-wal", "-shm"}, "log without index": {"", "-wal"}} {
		t.Run(name, func(t *testing.T) {
			source, path := filepath.Join(t.TempDir(), "notes.db"), filepath.Join(t.TempDir(), "notes.db")
			db := open(t, source, first)
			run(t, db, `UPDATE notes SET body = 'latest'`)
			if len(suffixes) == 1 {
				must(t, db.Close())
			}
			for _, suffix := range suffixes {
				content, err := os.ReadFile(source + suffix)
				must(t, err)
				must(t, os.WriteFile(path+suffix, content, 0o600))
			}
			before, copied := contents(t, filepath.Dir(path)), filepath.Join(t.TempDir(), "copy.db")
			asReader(func() {
				for want, format := range map[string]Format{"latest": first, "latest,two": second} {
					db := open(t, path, format)
					expect(t, db, allNotes, want)
					err := Write(t.Context(), db, func(tx *sql.Tx) error {
						_, err := tx.Exec(`DELETE FROM notes`)
						return err
					})
					if !errors.Is(Explain(path, err), ErrReadOnly) {
						t.Errorf("a write gave %v", err)
					}
					must(t, db.Close())
				}
				if found, err := Inspect(t.Context(), path, second, nil); err != nil || found.Version != 1 {
					t.Errorf("inspected %v, %v", found, err)
				}
				must(t, Snapshot(t.Context(), path, copied))
			})
			expect(t, open(t, copied, first), allNotes, "latest")
			if !reflect.DeepEqual(before, contents(t, filepath.Dir(path))) {
				t.Error("the folder was changed")
			}
		})
	}
}

func TestAnUpgradeIsFinishedWhereverItHappens(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.db")
	must(t, open(t, path, first).Close())
	finished := second
	finished.Finish = func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `INSERT INTO notes VALUES ('three')`)
		return err
	}
	asReader(func() { expect(t, open(t, path, finished), allNotes, "one,two,three") })
	for range 2 {
		expect(t, open(t, path, finished), allNotes, "one,two,three")
	}
}

func TestAReaderWhoCannotWriteFollowsAWriter(t *testing.T) {
	for added, format := range map[string]Format{"": first, ",two": second} {
		path := filepath.Join(t.TempDir(), "notes.db")
		must(t, open(t, path, first).Close())
		var reader *sql.DB
		asReader(func() { reader = open(t, path, format) })
		expect(t, reader, allNotes, "one"+added)
		writer := open(t, path, first)
		for _, note := range []string{"in the log", "in the log again"} {
			run(t, writer, `UPDATE notes SET body = '`+note+`'`)
			expect(t, reader, allNotes, note+added)
		}
		run(t, writer, `UPDATE notes SET body = 'at the end'`)
		must(t, writer.Close())
		expect(t, reader, allNotes, "at the end"+added)
	}
}

func TestAReadWithoutLocksFailsIfTheFileChangesUnderIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.db")
	must(t, open(t, path, first).Close())
	var reader *sql.DB
	asReader(func() { reader = open(t, path, first) })
	err := Read(t.Context(), reader, func(*sql.Tx) error {
		writer := open(t, path, first)
		run(t, writer, `INSERT INTO notes VALUES (zeroblob(20000))`)
		return writer.Close()
	})
	if err == nil || !strings.Contains(errtext.Of(err), "was changed while it was read") {
		t.Errorf("got %v", err)
	}
	expect(t, reader, `SELECT count(*) FROM notes`, "2")
}
