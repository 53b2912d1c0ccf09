package backup

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/fsutil"
	"kartotek/internal/sqlite"
	"kartotek/internal/testing/need"
)

var (
	older = sqlite.Format{Name: "catalogue", ApplicationID: 7, Migrations: []string{
		`CREATE TABLE clock (revision); INSERT INTO clock VALUES (1); CREATE TABLE counters (prefix PRIMARY KEY, last); CREATE TABLE notes (body)`}}
	newer = sqlite.Format{Name: "catalogue", ApplicationID: 7, Migrations: []string{older.Migrations[0], `CREATE TABLE added (x)`}}

	cards, theStore, theConfiguration = Part{Catalogue, "cards"}, Part{Kind: Store}, Part{Kind: Configuration}
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func emptyHome(t *testing.T, format sqlite.Format) Home {
	root := t.TempDir()
	return Home{Dirs: config.Dirs{Config: root, Data: filepath.Join(root, "data"), State: filepath.Join(root, "state")},
		UpgradeCatalogue: func(ctx context.Context, path string) error {
			db, err := sqlite.Open(ctx, path, format)
			if err != nil {
				return err
			}
			return db.Close()
		}}
}

func newHome(t *testing.T, format sqlite.Format, note string) Home {
	h := emptyHome(t, format)
	must(t, fsutil.Replace(h.path(theConfiguration), []byte("# "+note+"\n[profiles.cards]\nkind = 'local'\n")))
	must(t, errors.Join(h.create(t.Context(), theStore), h.create(t.Context(), cards)))
	ask(t, h, cards, `INSERT INTO notes VALUES ('`+note+`') RETURNING 1`)
	return h
}

func ask(t *testing.T, h Home, part Part, query string) (answer string) {
	t.Helper()
	must(t, sqlite.Use(t.Context(), h.path(part), func(tx *sql.Tx) error { return tx.QueryRow(query).Scan(&answer) }))
	return answer
}

func expect(t *testing.T, h Home, part Part, query, want string) {
	t.Helper()
	if got := ask(t, h, part, query); got != want {
		t.Errorf("%s gave %q, want %q", query, got, want)
	}
}

const allNotes = `SELECT group_concat(body) FROM notes`

func backUp(t *testing.T, h Home) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "backup.zip")
	parts, _, err := h.Parts()
	must(t, err)
	_, err = h.Write(t.Context(), file, parts)
	must(t, err)
	return file
}

func restore(t *testing.T, h Home, file string) (*Restore, Outcome) {
	t.Helper()
	r, err := h.Prepare(t.Context(), file)
	must(t, err)
	defer r.Close()
	outcome, err := r.Apply(t.Context())
	must(t, err)
	return r, outcome
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return content
}

func TestARestoreCanBeUndone(t *testing.T) {
	then, now := newHome(t, older, "then"), newHome(t, older, "now")
	before := read(t, now.path(theConfiguration))
	_, outcome := restore(t, now, backUp(t, then))
	expect(t, now, cards, allNotes, "then")
	if got := read(t, now.path(theConfiguration)); !bytes.Equal(got, read(t, then.path(theConfiguration))) {
		t.Errorf("the configuration is %s", got)
	}
	restore(t, now, outcome.Safety)
	expect(t, now, cards, allNotes, "now")
	if got := read(t, now.path(theConfiguration)); !bytes.Equal(got, before) {
		t.Errorf("the configuration is %s", got)
	}
}

func TestAnOlderFormatIsUpgradedBeforeOthersSeeIt(t *testing.T) {
	h := emptyHome(t, newer)
	if _, outcome := restore(t, h, backUp(t, newHome(t, older, "old"))); outcome.Safety != "" {
		t.Errorf("backed up nothing to %s", outcome.Safety)
	}
	expect(t, h, cards, `SELECT count(*) FROM added`, "0")
}

func TestRestoredSavesAreInDoubt(t *testing.T) {
	h := newHome(t, older, "note")
	kept := store.In(h.Dirs.State)
	for _, state := range []store.State{store.Queued, store.Unknown} {
		sending := kept.NewSending()
		sending.State = state
		must(t, sending.Put(t.Context()))
		sending.Close()
	}
	must(t, kept.Close())
	if r, _ := restore(t, h, backUp(t, h)); r.Unsent != 2 {
		t.Errorf("counted %d saves", r.Unsent)
	}
	expect(t, h, theStore, `SELECT group_concat(state || restored) FROM outbox`, "unknown1,unknown1")
}

func TestARestoredStoreGivesOutNoNumberTwice(t *testing.T) {
	h := newHome(t, older, "note")
	ask(t, h, theStore, `CREATE TABLE rows (number INTEGER PRIMARY KEY AUTOINCREMENT); SELECT 1`)
	const add = `INSERT INTO rows DEFAULT VALUES RETURNING number`
	for _, next := range []string{"2", "4"} {
		file := backUp(t, h)
		ask(t, h, theStore, add)
		restore(t, h, file)
		expect(t, h, theStore, add, next)
	}
}

func TestDamagedFilesStopABackupButNotARestore(t *testing.T) {
	for name, damage := range map[string]func([]byte) []byte{
		"overwritten":     func([]byte) []byte { return bytes.Repeat([]byte("junk "), 2000) },
		"one byte":        func([]byte) []byte { return []byte("x") },
		"two bytes short": func(content []byte) []byte { return content[:len(content)-2] },
		"cut short":       func(content []byte) []byte { return content[:len(content)/2-1] },
		"at the end": func(content []byte) []byte {
			return append(content[:max(0, len(content)-4096)], bytes.Repeat([]byte{0xFF}, 4096)...)
		},
	} {
		parts := []Part{cards, theStore, theConfiguration}
		if name != "overwritten" {
			parts = need.Size(parts[:1], parts)
		}
		for _, part := range parts {
			t.Run(name+"/"+string(part.Kind), func(t *testing.T) {
				h := newHome(t, older, "note")
				file := backUp(t, h)
				good, broken := read(t, file), damage(read(t, h.path(part)))
				must(t, os.WriteFile(h.path(part), broken, 0o600))
				if _, err := h.Write(t.Context(), file, []Part{part}); err == nil || !strings.Contains(err.Error(), h.path(part)) || !bytes.Equal(good, read(t, file)) {
					t.Fatalf("a backup gave %v", err)
				}
				_, outcome := restore(t, h, file)
				if len(outcome.Damaged) != 1 || !bytes.HasSuffix(read(t, outcome.Damaged[0]), broken[max(0, len(broken)-100):]) {
					t.Errorf("the damaged file was not kept: %v", outcome)
				}
				expect(t, h, cards, allNotes, "note")
				backUp(t, h)
				restore(t, h, outcome.Safety)
			})
		}
	}
}

func TestPresentProfilesOutliveARestore(t *testing.T) {
	then, now := newHome(t, older, "then"), newHome(t, older, "now")
	must(t, fsutil.Replace(then.path(theConfiguration), []byte("[profiles.a]\nkind = 'cora'\nurl = 'https://a.example'\nsecret_command = 'pass a'\n")))
	must(t, fsutil.Replace(now.path(theConfiguration), []byte("default = 'b'\n[profiles.a]\nkind = 'local'\n[profiles.b]\nkind = 'cora'\nurl = 'https://b.example'\n")))
	must(t, now.upgrade(t.Context(), Part{Catalogue, "lost"}))
	r, _ := restore(t, now, backUp(t, then))
	if want := (Profiles{Kept: []string{"b", "lost"}, Displaced: []string{"a"}, Commands: []string{"a"}}); !reflect.DeepEqual(r.Profiles, want) {
		t.Errorf("got %+v", r.Profiles)
	}
	loaded, err := config.Load(now.Dirs)
	must(t, err)
	if b, _ := loaded.Find("b"); b.URL != "https://b.example" || len(loaded.Profiles()) != 4 || loaded.DefaultName() != config.Sample {
		t.Errorf("got %+v", loaded)
	}
}

// rewritten gives a backup whose manifest and entries have been changed.
func rewritten(t *testing.T, file string, change func(*manifest, map[string][]byte)) []byte {
	source := read(t, file)
	archive, err := zip.NewReader(bytes.NewReader(source), int64(len(source)))
	must(t, err)
	contents, err := readManifest(archive, file)
	must(t, err)
	entries := map[string][]byte{}
	for _, e := range contents.Entries {
		entries[e.entryName()], err = fs.ReadFile(archive, e.entryName())
		must(t, err)
	}
	change(&contents, entries)
	entries[manifestName], err = json.Marshal(contents)
	must(t, err)
	var output bytes.Buffer
	writer := zip.NewWriter(&output)
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		to, err := writer.Create(name)
		must(t, err)
		_, err = to.Write(entries[name])
		must(t, err)
	}
	must(t, writer.Close())
	return output.Bytes()
}

func TestBadBackupsAreRefused(t *testing.T) {
	h := newHome(t, older, "note")
	file := backUp(t, h)
	good := read(t, file)
	holding := func(part Part, content []byte) []byte {
		return rewritten(t, file, func(m *manifest, entries map[string][]byte) {
			m.Entries = []entry{{part, int64(len(content)), fmt.Sprintf("%x", sha256.Sum256(content)), nil, 0}}
			entries[part.entryName()] = content
		})
	}
	catalogue, flipped := read(t, h.path(cards)), slices.Clone(good)
	flipped[len(flipped)/2] ^= 0xFF
	const damaged, foreign = "is damaged or cut short", "is not a kartotek backup"
	for name, c := range map[string]struct {
		content []byte
		want    string
	}{
		"empty":               {nil, foreign},
		"a database":          {catalogue, foreign},
		"another zip":         {append([]byte("PK\x05\x06"), make([]byte, 18)...), foreign},
		"cut short":           {good[:len(good)-30], damaged},
		"a flipped byte":      {flipped, damaged},
		"newer":               {rewritten(t, file, func(m *manifest, _ map[string][]byte) { m.Format = 3 }), "is in format 3"},
		"a changed entry":     {rewritten(t, file, func(_ *manifest, e map[string][]byte) { e["config.toml"][2] = 'v' }), damaged},
		"a missing entry":     {rewritten(t, file, func(_ *manifest, e map[string][]byte) { delete(e, "store.db") }), damaged},
		"an entry twice":      {rewritten(t, file, func(m *manifest, _ map[string][]byte) { m.Entries = append(m.Entries, m.Entries[0]) }), damaged},
		"a path for a name":   {holding(Part{Catalogue, "up/cards"}, catalogue), damaged},
		"an unknown kind":     {holding(Part{Kind: "plugin"}, nil), damaged},
		"the wrong database":  {holding(theStore, catalogue), damaged},
		"a damaged database":  {holding(cards, catalogue[:5000]), damaged},
		"a newer catalogue":   {read(t, backUp(t, newHome(t, newer, "note"))), "holds a catalogue in a newer format"},
		"newer configuration": {holding(theConfiguration, []byte("version = 2")), "the configuration has version 2"},
	} {
		bad := filepath.Join(t.TempDir(), "bad.zip")
		must(t, os.WriteFile(bad, c.content, 0o600))
		if _, err := h.Prepare(t.Context(), bad); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), bad) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func FuzzManifestNamesNoOtherPath(f *testing.F) {
	f.Add(`{"format":1,"entries":[{"kind":"catalogue","profile":"cards"},{"kind":"store"}]}`)
	f.Add(`{"format":1,"entries":[{"kind":"catalogue","profile":"../../cards"}]}`)
	f.Fuzz(func(t *testing.T, source string) {
		contents, _ := readManifest(fstest.MapFS{manifestName: {Data: []byte(source)}}, "backup")
		for _, e := range contents.Entries {
			if folder := filepath.Dir(Home{}.path(e.Part)); folder != "." && folder != "catalogues" {
				t.Errorf("%v would be written in %s", e, folder)
			}
		}
	})
}
