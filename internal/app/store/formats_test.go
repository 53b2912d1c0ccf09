package store

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"testing"

	"kartotek/client"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/internal/sqlite"
)

// A store that has had a migration never gets it again, so a change to one would reach only new users.
func TestTheMigrationsThatUsersHaveHadStayAsTheyAre(t *testing.T) {
	for i, want := range []string{"f0a39abb2df6", "e734c46c3fdf", "3ae63813aeff", "7321a5c6f2ee", "0c0e06367fec"} {
		if sum := sha256.Sum256([]byte(format.Migrations[i])); fmt.Sprintf("%x", sum[:6]) != want {
			t.Errorf("migration %d now has the checksum %x; undo that, and add a migration", i+1, sum[:6])
		}
	}
}

func TestWorkInAStoreOfFormat1OpensWhole(t *testing.T) {
	s, ctx := opened(t, t.TempDir()), t.Context()
	first := format
	first.Migrations = format.Migrations[:1]
	db, err := sqlite.Open(ctx, s.path(), first)
	must(t, err)
	const edit = `1, 'p', 'book/1', 'Book', 'Book', 'Nana', 'v1', '', '[{"path":"year","label":"Year","old":"1808","new":"1880"}]', 1000, ?, ?`
	for _, insert := range []string{
		`INSERT INTO draft VALUES (` + edit + `, '["year"]', 'novel')`,
		`INSERT INTO outbox VALUES (` + edit + `, 'queued', '', 1000, 0, 0, 0, 0, 0)`,
		`INSERT INTO history VALUES (` + edit + `, 'update', 'anna', 0)`,
	} {
		_, err := db.ExecContext(ctx, insert, record.Snapshot(record.MustParse(`{"year":1808}`)), record.Snapshot(record.MustParse(`{"year":1880}`)))
		must(t, err)
	}
	must(t, db.Close())

	draft, err := s.Draft(ctx, "p", 1)
	must(t, err)
	entry, err := s.Entry(ctx, "p", 1)
	must(t, err)
	change, err := s.Change(ctx, "p", 1)
	must(t, err)
	for _, e := range []Edit{draft.Edit, entry.Edit, change.Edit} {
		equal(t, []string{e.ID, e.Version, e.Before.Compact(), e.After.Compact(), e.Differences[0].New}, []string{"book/1", "v1", `{"year":1808}`, `{"year":1880}`, "1880"})
	}
	equal(t, []string{draft.Focus.String(), draft.Template, string(entry.State), change.User}, []string{"year", "novel", "queued", "anna"})
}

func TestWorkInAStoreOfFormat2IsTiedToItsServer(t *testing.T) {
	dirs, ctx := config.Dirs{Config: t.TempDir(), State: t.TempDir()}, t.Context()
	must(t, config.Update(dirs, func(c *config.Config) error {
		return c.Add(config.Profile{Name: "p", Kind: "cordra", URL: "https://archive.example/cordra"})
	}))
	s := Of(dirs)
	t.Cleanup(func() { must(t, s.Close()) })
	second := format
	second.Migrations = format.Migrations[:2]
	db, err := sqlite.Open(ctx, s.path(), second)
	must(t, err)
	const edit = `'book/1', 'Book', 'Book', 'Nana', 'v1', '', '[]', 1000, NULL, NULL`
	_, err = db.ExecContext(ctx, `
		INSERT INTO draft VALUES (1, 'p', `+edit+`, '[]', '', '', '', '{}');
		INSERT INTO outbox VALUES (1, 'p', `+edit+`, 'queued', '', 1000, 0, 0, 0, 0, 0, '');
		INSERT INTO history VALUES (7, 'p', `+edit+`, 'update', 'anna', 0, 0, ''), (8, 'sample', `+edit+`, 'update', 'anna', 0, 0, '');
		INSERT INTO run VALUES (3, 'p', 'a fix', 'f', 0, 0, 2000, 1);
		INSERT INTO run_item VALUES (1, 'p', `+edit+`, 3, 0, 'pending', '', 0, 0, '', '')`)
	must(t, errors.Join(err, db.Close()))

	here := ScopeOf("p", "http://ARCHIVE.example:80/cordra/")
	held, err := s.Holdings(ctx, "p")
	must(t, err)
	equal(t, held, []Holding{{Scope: here, Drafts: 1, Unsent: 1, Runs: 1, Changes: 1}})
	run, err := s.Run(ctx, here, 3)
	must(t, err)
	equal(t, []int64{run.AfterChange, int64(run.Tally.Pending)}, []int64{8, 1})
	_, err = s.Change(ctx, "sample", 8)
	must(t, err)
	if _, err := s.Entry(ctx, ScopeOf("p", "https://other.example/cordra"), 1); !errors.Is(err, client.ErrNotFound) {
		t.Errorf("another server has the entry: %v", err)
	}
}

func TestAPrintedVersionOfFormat1IsStillMergedFrom(t *testing.T) {
	s := opened(t, t.TempDir())
	must(t, s.NoteVersion("p", client.Record{ID: "book/1", Version: "v1", Content: record.NewObject()}))
	path := latestFirst(s.versionsOf("p"), "")[0]
	written, err := os.ReadFile(path)
	must(t, err)
	if !bytes.HasPrefix(written, []byte(`{"format":2,`)) {
		t.Errorf("a kartotek that reads only gob would not skip %q", written)
	}
	old, err := os.ReadFile("../../record/testdata/format-1.snapshot")
	must(t, err)
	must(t, os.WriteFile(path, append([]byte(`{"format":1,"id":"book/1","version":"v1"}`+"\n"), old...), 0o600))
	if versions := s.Versions("p", "book/1"); len(versions) != 1 || versions[0].Content.Member("a").Len() != 2 {
		t.Errorf("got %+v", versions)
	}
}
