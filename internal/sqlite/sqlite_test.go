package sqlite

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"kartotek/internal/testing/errtext"
)

var (
	first  = Format{Name: "notebook", ApplicationID: 7, Migrations: []string{`CREATE TABLE notes (body); INSERT INTO notes VALUES ('one')`}}
	second = Format{Name: "notebook", ApplicationID: 7, Migrations: []string{first.Migrations[0], `INSERT INTO notes VALUES ('two')`}}
)

// TestMain lets the test binary stand in for another kartotek, which opens a store when its input ends.
func TestMain(m *testing.M) {
	path := os.Getenv("KARTOTEK_TEST_STORE")
	if path == "" {
		os.Exit(m.Run())
	}
	_, _ = io.Copy(io.Discard, os.Stdin)
	counts := os.Getenv("KARTOTEK_TEST_REMOTE") != ""
	if counts {
		onNetwork = func(string) bool { return true }
	}
	db, err := Open(context.Background(), path, second)
	if err == nil && counts {
		err = count(db)
	}
	if err == nil {
		err = db.Close()
	}
	if err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, path string, format Format) *sql.DB {
	t.Helper()
	db, err := Open(t.Context(), path, format)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

func expect(t *testing.T, db *sql.DB, query, want string) {
	t.Helper()
	var got string
	must(t, db.QueryRow(query).Scan(&got))
	if got != want {
		t.Errorf("%s gave %q, want %q", query, got, want)
	}
}

func run(t *testing.T, db *sql.DB, script string) {
	t.Helper()
	_, err := db.Exec(script)
	must(t, err)
}

const allNotes = `SELECT group_concat(body) FROM notes`

func TestNewStoreIsPrivateAndDurable(t *testing.T) {
	folder := "Åsa's 100%41 #1 &x=y"
	if runtime.GOOS != "windows" {
		folder += "?mode=memory"
	}
	path := filepath.Join(t.TempDir(), folder, "notes.db")
	db := open(t, path, first)
	expect(t, db, "PRAGMA journal_mode", "wal")
	expect(t, db, "PRAGMA synchronous", "3")
	for name, want := range map[string]os.FileMode{filepath.Dir(path): 0o700, path: 0o600, path + "-wal": 0o600, path + "-shm": 0o600} {
		info, err := os.Stat(name)
		must(t, err)
		if runtime.GOOS != "windows" && info.Mode().Perm() != want {
			t.Errorf("%s has the mode %v", name, info.Mode())
		}
	}
	must(t, db.Close())
	must(t, Remove(path))
	must(t, Remove(path))
	if left, _ := os.ReadDir(filepath.Dir(path)); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestMigrationsRunOnceAndWhole(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.db")
	expect(t, open(t, path, first), allNotes, "one")
	broken := first
	broken.Migrations = []string{first.Migrations[0], `INSERT INTO notes VALUES ('lost')`, `INSERT INTO nowhere VALUES (1)`}
	if _, err := Open(t.Context(), path, broken); err == nil {
		t.Fatal("a broken migration passed")
	}
	expect(t, open(t, path, second), allNotes, "one,two")
	expect(t, open(t, path, second), allNotes, "one,two")
}

func TestProcessesStartAtOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "notes.db")
	runAtOnce(t, path)
	expect(t, open(t, path, second), allNotes, "one,two")
}

const processCount = 6

func runAtOnce(t *testing.T, path string, env ...string) {
	t.Helper()
	gate, opener, err := os.Pipe()
	must(t, err)
	defer gate.Close()
	var processes []*exec.Cmd
	for range processCount {
		process := exec.Command(os.Args[0])
		process.Env = append(append(os.Environ(), env...), "KARTOTEK_TEST_STORE="+path)
		process.Stdin, process.Stdout = gate, new(bytes.Buffer)
		must(t, process.Start())
		processes = append(processes, process)
	}
	must(t, opener.Close())
	for _, process := range processes {
		if err := process.Wait(); err != nil {
			t.Errorf("%v: %s", err, process.Stdout)
		}
	}
}

func TestRefusedFilesAreLeftAlone(t *testing.T) {
	t.Run("local", func(t *testing.T) { refuseFiles(t, false) })
	t.Run("remote", func(t *testing.T) { refuseFiles(t, true) })
}

func refuseFiles(t *testing.T, remote bool) {
	holding := func(content string) func(string) {
		return func(path string) { must(t, os.WriteFile(path, []byte(content), 0o600)) }
	}
	store := func(format Format) func(string) {
		return func(path string) { must(t, open(t, path, format).Close()) }
	}
	for name, c := range map[string]struct {
		make func(path string)
		want string
	}{
		"text":          {holding(strings.Repeat("my notes\n", 200)), "is not a kartotek notebook"},
		"one byte":      {holding("x"), "is not a kartotek notebook"},
		"another store": {store(Format{ApplicationID: 8, Migrations: first.Migrations}), "is not a kartotek notebook"},
		"newer":         {store(second), "is in format 2 and this kartotek reads up to format 1; upgrade"},
		"another program's": {func(path string) {
			db, err := sql.Open("sqlite", path)
			must(t, err)
			run(t, db, `CREATE TABLE theirs (x)`)
			must(t, db.Close())
		}, "is not a kartotek notebook"},
		"cut short": {func(path string) {
			store(first)(path)
			must(t, os.Truncate(path, 2000))
		}, "is damaged"},
	} {
		path := filepath.Join(t.TempDir(), "notes.db")
		pretendRemote(t, false)
		c.make(path)
		pretendRemote(t, remote)
		before, _ := os.ReadFile(path)
		_, err := Open(t.Context(), path, first)
		if err == nil || !strings.Contains(errtext.Of(err), c.want) || !strings.Contains(errtext.Of(err), path) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
		after, _ := os.ReadFile(path)
		if beside, _ := os.ReadDir(filepath.Dir(path)); !bytes.Equal(before, after) || len(beside) != 1 {
			t.Errorf("%s was changed; the folder holds %v", name, beside)
		}
	}
}

func TestPathsThatCannotBeStores(t *testing.T) {
	folder := t.TempDir()
	file := filepath.Join(folder, "file")
	must(t, os.WriteFile(file, nil, 0o600))
	for path, want := range map[string]string{folder: "is not a kartotek notebook", filepath.Join(file, "notes.db"): "cannot open the notebook"} {
		if _, err := Open(t.Context(), path, first); err == nil || !strings.Contains(errtext.Of(err), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestExplain(t *testing.T) {
	for setting, want := range map[string]string{"max_page_count = 2": "is full", "query_only = ON": "cannot be written to"} {
		db := open(t, filepath.Join(t.TempDir(), "notes.db"), first)
		db.SetMaxOpenConns(1)
		run(t, db, "PRAGMA "+setting)
		_, err := db.Exec(`INSERT INTO notes VALUES (zeroblob(100000))`)
		if got := Explain("notes.db", err); got == nil || !strings.Contains(got.Error(), "notes.db "+want) || !errors.Is(got, err) {
			t.Errorf("%s: got %v, want %q", setting, got, want)
		}
	}
	if got := Explain("notes.db", io.EOF); got.Error() != io.EOF.Error() || Explain("notes.db", nil) != nil {
		t.Errorf("an error that is not the store's became %v", got)
	}
}

func TestWriteLocksFromItsStartButLetsOthersRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.db")
	mine, theirs := open(t, path, first), open(t, path, first)
	theirs.SetMaxOpenConns(1)
	run(t, theirs, "PRAGMA busy_timeout = 0")
	nothing := func(*sql.Tx) error { return nil }
	must(t, Write(t.Context(), mine, func(*sql.Tx) error {
		if err := Explain(path, Write(t.Context(), theirs, nothing)); err == nil || !strings.Contains(errtext.Of(err), "is locked by another program") {
			t.Errorf("a second writer got %v", err)
		}
		return Read(t.Context(), theirs, func(tx *sql.Tx) error { return tx.QueryRow(allNotes).Scan(new(string)) })
	}))
}

func TestCancelledWriteKeepsNothing(t *testing.T) {
	db := open(t, filepath.Join(t.TempDir(), "notes.db"), first)
	ctx, cancel := context.WithCancel(t.Context())
	err := Write(ctx, db, func(tx *sql.Tx) error {
		defer cancel()
		_, err := tx.Exec(`DELETE FROM notes`)
		return err
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	expect(t, db, allNotes, "one")
}
