package backup

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"kartotek/internal/fsutil"
)

func TestABackupThatDoesNotCountItsWritesIsProtectedToo(t *testing.T) {
	h := newHome(t, older, "note")
	ask(t, h, cards, `UPDATE clock SET revision = 5 RETURNING 1`)
	file := backUp(t, h)
	uncounted := rewritten(t, file, func(m *manifest, _ map[string][]byte) {
		for i := range m.Entries {
			m.Entries[i].Writes = nil
		}
	})
	must(t, os.WriteFile(file, uncounted, 0o600))
	must(t, errors.Join(os.Remove(h.path(cards)), h.create(t.Context(), cards)))
	_, err := h.Write(t.Context(), file, []Part{cards, theStore, theConfiguration})
	if worse, is := errors.AsType[*WorseError](err); !is || !reflect.DeepEqual(worse.Lacking, []Part{cards}) {
		t.Errorf("got %v", err)
	}
}

func TestAnEmptyFileInABackupReplacesNothing(t *testing.T) {
	h := newHome(t, older, "note")
	file := backUp(t, h)
	blank := rewritten(t, file, func(m *manifest, entries map[string][]byte) {
		m.Entries[0] = entry{Part: cards, SHA256: fmt.Sprintf("%x", sha256.Sum256(nil))}
		entries[cards.entryName()] = nil
	})
	must(t, os.WriteFile(file, blank, 0o600))
	if r, outcome := restore(t, h, file); !reflect.DeepEqual(r.Blank, []Part{cards}) || len(outcome.Restored) != 2 {
		t.Errorf("restored %v, and not %v", outcome.Restored, r.Blank)
	}
	expect(t, h, cards, allNotes, "note")
}

func TestCountersReadEverySpellingOfAnID(t *testing.T) {
	given := counters{}
	for _, id := range []string{"book/12", "book/3", "binary/binary:7", "image/000040", "person/strindberg", "test/99999999999999999999", ""} {
		given.see(id)
	}
	if want := (counters{"book": 12, "binary": 7, "image": 40}); !reflect.DeepEqual(given, want) {
		t.Errorf("got %v", given)
	}
}

func TestBackupAndRestoreClearAwayHalfWrittenBackups(t *testing.T) {
	h := newHome(t, older, "note")
	file := backUp(t, h)
	for name, do := range map[string]func(){
		"backup":  func() { _, _ = h.Write(t.Context(), file, []Part{cards, theStore, theConfiguration}) },
		"restore": func() { restore(t, h, file) },
	} {
		const partial = ".kartotek-0123456789abcdef.tmp"
		left := []string{filepath.Join(filepath.Dir(file), partial), filepath.Join(h.safetyFolder(), partial)}
		for _, path := range left {
			must(t, fsutil.Replace(path, []byte("PK")))
		}
		do()
		for _, path := range left {
			if _, err := os.Stat(path); err == nil {
				t.Errorf("a %s left %s", name, path)
			}
		}
	}
}
