package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func pretendRemote(t *testing.T, remote bool) {
	onNetwork = func(string) bool { return remote }
	t.Cleanup(func() { onNetwork = isNetworkFolder })
}

const journalMode = "PRAGMA journal_mode"

func TestAStoreOnceSeenOverANetworkKeepsItsRollbackJournal(t *testing.T) {
	for _, madeRemotely := range []bool{false, true} {
		path := filepath.Join(t.TempDir(), "notes.db")
		pretendRemote(t, madeRemotely)
		must(t, open(t, path, first).Close())
		for _, remote := range []bool{true, false} {
			pretendRemote(t, remote)
			db := open(t, path, second)
			expect(t, db, journalMode, "delete")
			expect(t, db, allNotes, "one,two")
		}
		if beside, _ := os.ReadDir(filepath.Dir(path)); len(beside) != 1 {
			t.Errorf("the folder holds %v", beside)
		}
	}
}

func TestALogLeftByACrashIsFoldedInWithoutSharedMemory(t *testing.T) {
	path, crashed := filepath.Join(t.TempDir(), "notes.db"), filepath.Join(t.TempDir(), "notes.db")
	open(t, path, second)
	for _, suffix := range []string{"", "-wal"} {
		content, err := os.ReadFile(path + suffix)
		must(t, err)
		must(t, os.WriteFile(crashed+suffix, content, 0o600))
	}
	must(t, os.Mkdir(crashed+"-shm", 0o700)) // so that using it fails
	pretendRemote(t, true)
	db := open(t, crashed, second)
	expect(t, db, journalMode, "delete")
	expect(t, db, allNotes, "one,two")
}

func TestAClientWaitsWhileTheServerHasTheLogOpen(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.db")
	onServer := open(t, path, first)
	pretendRemote(t, true)
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if _, err := Open(ctx, path, first); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("got %v", err)
	}
	expect(t, onServer, journalMode, "wal")
	must(t, onServer.Close())
	expect(t, open(t, path, first), journalMode, "delete")
}

func TestLinksAreFollowedToTheNetwork(t *testing.T) {
	local := t.TempDir()
	remote, err := filepath.EvalSymlinks(t.TempDir())
	must(t, err)
	pretendRemote(t, false)
	onNetwork = func(folder string) bool { return folder == remote }
	must(t, open(t, filepath.Join(local, "target.db"), first).Close())
	must(t, os.Rename(filepath.Join(local, "target.db"), filepath.Join(remote, "target.db")))
	if err := os.Symlink(remote, filepath.Join(local, "folder")); err != nil {
		t.Skip("no symbolic links:", err)
	}
	must(t, os.Symlink(filepath.Join(remote, "target.db"), filepath.Join(local, "link.db")))
	for name, want := range map[string]string{"folder/notes.db": "delete", "link.db": "delete", "plain.db": "wal"} {
		expect(t, open(t, filepath.Join(local, name), first), journalMode, want)
	}
}

const countsEach = 40

// count reads and then writes, so two writers at once would repeat a number.
func count(db *sql.DB) error {
	for range countsEach {
		err := Write(context.Background(), db, func(tx *sql.Tx) error {
			var next int
			err := tx.QueryRow(`SELECT count(*) FROM notes`).Scan(&next)
			if err == nil {
				_, err = tx.Exec(`INSERT INTO notes VALUES (?)`, next)
			}
			return err
		})
		if err == nil {
			err = db.QueryRow(allNotes).Scan(new(string))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func TestProcessesConvertAndWriteAtOnceWithARollbackJournal(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.db")
	must(t, open(t, path, first).Close())
	runAtOnce(t, path, "KARTOTEK_TEST_REMOTE=1")
	db := open(t, path, second)
	expect(t, db, journalMode, "delete")
	expect(t, db, `SELECT count(DISTINCT body) FROM notes`, fmt.Sprint(2+processCount*countsEach))
	expect(t, db, "PRAGMA integrity_check", "ok")
}

func TestOverwriteReachesOpenConnectionsAndKeepsTheJournal(t *testing.T) {
	for want, remote := range map[string]bool{"wal": false, "delete": true} {
		folder := t.TempDir()
		source, snapshot, live, fresh := filepath.Join(folder, "a"), filepath.Join(folder, "b"), filepath.Join(folder, "c"), filepath.Join(folder, "d")
		pretendRemote(t, false)
		run(t, open(t, source, first), `UPDATE notes SET body = 'copied'`)
		must(t, Snapshot(t.Context(), source, snapshot))
		pretendRemote(t, remote)
		db := open(t, live, first)
		must(t, Overwrite(t.Context(), live, snapshot))
		must(t, Overwrite(t.Context(), fresh, snapshot))
		pretendRemote(t, false)
		for _, db := range []*sql.DB{db, open(t, fresh, first)} {
			expect(t, db, allNotes, "copied")
			expect(t, db, journalMode, want)
		}
	}
}
