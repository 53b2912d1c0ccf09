//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"kartotek/internal/testing/terminal"
)

const lacking = 20

// fillsInATable finds the people who lack a value and types one for each, through a kill and a colleague's save.
type fillsInATable struct {
	*machine
	// search finds them, and value gives the text for a row.
	search    string
	value     func(row int) string
	colleague func(id string)
	// stored reads the field, and colleagues the one that the colleague changes.
	stored, colleagues func(id string) string
}

func (f fillsInATable) run(t *testing.T) {
	screen := f.open().Sees("Search").Type(f.search).Sees("20 ").Press("right")
	for row := range lacking - 1 {
		screen.Type(f.value(row)).Press("enter")
	}
	screen.Type(f.value(lacking-1)).Sees("20 changed, draft kept", f.value(lacking-1))
	f.awaitDraft(t, f.value(lacking-1))
	screen.Signal(syscall.SIGKILL).Wait()

	words, where, _ := strings.Cut(f.search, " ")
	listed, _ := f.machine.run(exitDone, "search", words, "--where", where, "--all", "--ids")
	ids := strings.Fields(listed)
	if len(ids) != lacking {
		t.Fatalf("before the save, %d records lack the value", len(ids))
	}
	screen = f.open().Sees("You have unsaved edits", "20 records").Press("enter").Sees("20 changed").Press("ctrl+s").Sees("Preview", "save 20")
	f.colleague(ids[3])
	screen.Press("ctrl+s").Sees("Run ", "20 changed")
	values := map[string]bool{}
	for _, id := range ids {
		values[f.stored(id)] = true
	}
	for row := range lacking {
		if !values[f.value(row)] {
			t.Errorf("no record has %s; they have %v", f.value(row), values)
		}
	}

	screen.Press("ctrl+z").Sees("Undo run").Press("y").Sees("undo run", "20 changed")
	for _, id := range ids {
		if left := f.stored(id); left != "" {
			t.Errorf("after the undo %s has %s", id, left)
		}
	}
	if theirs := f.colleagues(ids[3]); theirs != "Poetry" {
		t.Errorf("the colleague's value has become %s", theirs)
	}
	ends(t, screen.Press("ctrl+c"), exitDone)
	if drafts, _ := f.machine.run(exitDone, "drafts"); drafts != "" {
		t.Errorf("a draft is left: %s", drafts)
	}
}

// awaitDraft waits for the last key to be on disk. How soon that is, is the kill test's matter.
func (f fillsInATable) awaitDraft(t *testing.T, value string) {
	t.Helper()
	for range 200 {
		if drafts, _ := f.machine.run(exitDone, "drafts", "--json"); strings.Contains(drafts, value) {
			return
		}
		time.Sleep(25 * time.Millisecond)
	}
	t.Fatalf("no draft has %s", value)
}

func year(row int) string { return fmt.Sprint(1901 + row) }

func TestATableIsFilledInThroughAKillOnTheSample(t *testing.T) {
	m, rows := newMachine(t), "name,occupations\n"
	for i := range lacking {
		rows += fmt.Sprintf("Svensson %d,Novels\n", i)
	}
	m.run(exitDone, "import", writeFile(t, filepath.Join(t.TempDir(), "people.csv"), rows), "--type", "Person", "--apply")
	at := func(path string) func(string) string {
		return func(id string) string {
			table, _ := m.run(exitDone, "search", "--where", "_id="+id, "--columns", path)
			return table[strings.LastIndexByte(table+"\t", '\n')+1:]
		}
	}
	last := func(read func(string) string) func(string) string {
		return func(id string) string { return append(strings.Split(read(id), "\t"), "")[2] }
	}
	fillsInATable{
		machine: m, search: "svensson born=", value: year, stored: last(at("born")), colleagues: last(at("occupations")),
		colleague: func(id string) { m.run(exitDone, "set", id, "occupations/0=Poetry") },
	}.run(t)
}

func TestATableIsFilledInThroughAKillOnAServer(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.create("Dated")
		rows := ""
		for i := range lacking {
			undated := strings.NewReplacer(`"dates":"1858",`, "", `{"name":"personInfo","children":[{"name":"displayDate","value":"1858"}]},`, "", "\n", "")
			rows += undated.Replace(s.person(fmt.Sprint("Undated ", i), "")) + "\n"
		}
		s.run(exitDone, "import", writeFile(t, filepath.Join(t.TempDir(), "people.jsonl"), rows), "--type", s.personType, "--apply")
		at := func(path string) func(string) string {
			return func(id string) string { return strings.Join(s.stored(id, path), "") }
		}
		fillsInATable{
			machine: s.machine, search: s.word + " " + s.dates + "=", value: year, stored: at(s.dates), colleagues: at(s.subjects),
			colleague: func(id string) { s.replaceOnServer(id, "Novels", "Poetry") },
		}.run(t)
	})
}

func TestLittleIsSentForAKeyInATable(t *testing.T) {
	screen := newMachine(t).open().Sees("48 records").Type("isbn=").Sees("12 records", "Dumas").Press("right").Type("9").Sees("draft kept")
	most := 0
	for _, key := range []string{"7", "8", "enter", "down", "right", "up", "left", "1", "2", "esc", "down", "down", "1", "8", "enter"} {
		sent := sentFor(screen, func() { pressOrType(screen, key) })
		if most = max(most, len(sent)); len(sent) > 400 {
			t.Errorf("%d bytes for %s: %q", len(sent), key, sent)
		}
	}
	t.Logf("a key in a table: most %d", most)
}

func pressOrType(screen *terminal.Terminal, key string) {
	if len(key) == 1 {
		screen.Type(key)
	} else {
		screen.Press(key)
	}
}
