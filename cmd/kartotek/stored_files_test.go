//go:build unix

package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"kartotek/internal/testing/need"
	"kartotek/internal/testing/terminal"
)

const sampleFile, storeFile = "data/catalogues/sample.db", "state/store.db"

func (m *machine) succeeds(err error) {
	m.t.Helper()
	if err != nil {
		m.t.Fatal(err)
	}
}

func (m *machine) contentOf(path string) []byte {
	m.t.Helper()
	content, err := os.ReadFile(path)
	m.succeeds(err)
	return content
}

func (m *machine) backUp() (file string) {
	m.t.Helper()
	file = filepath.Join(m.t.TempDir(), "backup.zip")
	m.run(exitDone, "backup", file)
	return file
}

func (m *machine) createPerson() (id string) {
	m.t.Helper()
	m.write("person.json", []byte(`{"name":"Quagga"}`))
	id, _ = m.run(exitDone, "create", "Person", filepath.Join(m.home, "person.json"), "--force")
	return id
}

func TestAFileCutToNothingIsDamagedUntilItIsRestored(t *testing.T) {
	for file, reads := range map[string]string{sampleFile: "search", storeFile: "history"} {
		t.Run(reads, func(t *testing.T) {
			m := newMachine(t)
			m.run(exitDone, "set", "book/1", "title=Zebra")
			backup := m.backUp()
			good := m.contentOf(backup)
			m.write(file, nil)
			m.fails(exitFailed, "is damaged; restore a backup with `kartotek backup --restore`", reads)
			m.wantTold(exitFailed, "is damaged", "doctor")
			m.wantTold(exitFailed, "no backup was written", "backup", backup, "--yes")
			if !bytes.Equal(good, m.contentOf(backup)) {
				t.Error("the backup was replaced")
			}
			m.run(exitDone, "backup", "--restore", backup, "--yes")
			m.wantTold(exitDone, "Zebra", reads)
		})
	}
}

func TestAnOfflineCopyCutToNothingIsDamaged(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		s.create("Selma")
		s.run(exitDone, "pull", "--query", s.word)
		copies, _ := filepath.Glob(filepath.Join(s.home, "data", "copies", "*.db"))
		s.succeeds(os.Truncate(copies[0], 0))
		s.wantTold(exitFailed, "is damaged; remove it with", "--offline", "search")
		s.wantTold(exitFailed, "is damaged", "doctor", "--offline")
		s.run(exitDone, "pull", "--discard", "--yes")
		s.run(exitDone, "pull", "--query", s.word)
	})
}

func TestABackupThatWouldLoseAPartAsksFirst(t *testing.T) {
	for name, lose := range map[string]func(*machine){
		"catalogue gone": func(m *machine) { m.succeeds(os.Remove(filepath.Join(m.home, sampleFile))) },
		"catalogue made anew": func(m *machine) {
			m.succeeds(os.Remove(filepath.Join(m.home, sampleFile)))
			m.run(exitDone, "search")
		},
		"store made anew": func(m *machine) {
			m.succeeds(os.Remove(filepath.Join(m.home, storeFile)))
			m.run(exitDone, "set", "book/1", "title=Okapi")
		},
		"configuration empty": func(m *machine) { m.write("config.toml", nil) },
	} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t)
			m.write("config.toml", []byte("# mine\n"))
			m.run(exitDone, "set", "book/1", "title=Zebra")
			m.run(exitDone, "set", "book/2", "title=Quagga")
			backup := m.backUp()
			good := m.contentOf(backup)
			lose(m)
			m.wantTold(exitUsage, "holds more of the "+strings.Fields(name)[0], "backup", backup)
			if !bytes.Equal(good, m.contentOf(backup)) {
				t.Error("the backup was replaced")
			}
			m.run(exitDone, "backup", backup, "--yes")
			m.run(exitDone, "backup", backup)
		})
	}
}

func TestARestoredCatalogueGivesOutNoIDTwice(t *testing.T) {
	for name, harm := range map[string]func(home string) error{
		"nothing":        func(string) error { return nil },
		"store gone":     func(home string) error { return os.Remove(filepath.Join(home, storeFile)) },
		"catalogue gone": func(home string) error { return os.Remove(filepath.Join(home, sampleFile)) },
		"catalogue empty": func(home string) error {
			return os.Truncate(filepath.Join(home, sampleFile), 0)
		},
		"store gone and catalogue cut short": func(home string) error {
			return errors.Join(os.Remove(filepath.Join(home, storeFile)), os.Truncate(filepath.Join(home, sampleFile), 100_000))
		},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t)
			seen := map[string]bool{m.createPerson(): true}
			backup := m.backUp()
			seen[m.createPerson()], seen[m.createPerson()] = true, true
			m.succeeds(harm(m.home))
			for range 2 {
				m.run(exitDone, "backup", "--restore", backup, "--yes")
			}
			if id := m.createPerson(); seen[id] {
				t.Errorf("%s was given out again", id)
			}
		})
	}
}

func TestABackupDuringAnImportIsOfOneMoment(t *testing.T) {
	m := newMachine(t)
	m.createPerson()
	people := func(m *machine) int {
		count, _ := strconv.Atoi(m.querySample(`SELECT count(*) FROM records WHERE type = 'Person'`))
		return count
	}
	before := people(m) - 1
	var rows strings.Builder
	for i := range need.Size(1500, 5000) {
		fmt.Fprintf(&rows, "{\"name\":\"Person %d\"}\n", i)
	}
	m.write("people.jsonl", []byte(rows.String()))
	importing := exec.Command(terminal.Build(t), "import", filepath.Join(m.home, "people.jsonl"), "--type", "Person", "--apply", "--force")
	importing.Env = m.env
	m.succeeds(importing.Start())
	ended := make(chan error, 1)
	go func() { ended <- importing.Wait() }()
	t.Cleanup(func() { _ = importing.Process.Kill() })
	for seen := 0; seen < need.Size(2, 5) && len(ended) == 0; {
		archive, err := zip.OpenReader(m.backUp())
		m.succeeds(err)
		copied := &machine{t, t.TempDir(), nil}
		copied.env = m.with("KARTOTEK_HOME=" + copied.home).env
		for name, entry := range map[string]string{sampleFile: "catalogues/sample.db", storeFile: "store.db"} {
			content, err := fs.ReadFile(archive, entry)
			m.succeeds(errors.Join(err, os.MkdirAll(filepath.Dir(filepath.Join(copied.home, name)), 0o700)))
			copied.write(name, content)
		}
		m.succeeds(archive.Close())
		history, _ := copied.run(exitDone, "history", "--json", "--limit", "10000")
		outbox, _ := copied.run(exitDone, "outbox", "--json")
		logged, inDoubt, stored := strings.Count(history, `"id":"person/`), len(strings.FieldsFunc(outbox, func(r rune) bool { return r == '\n' })), people(copied)-before
		if stored < logged || stored > logged+inDoubt {
			t.Fatalf("the backup has %d new records, %d in the history and %d in the outbox", stored, logged, inDoubt)
		}
		if stored > 1 {
			seen++
		}
	}
}

func TestASignalLeavesNoTemporaryCopies(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGHUP, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			temporary := t.TempDir()
			m := newMachine(t).with("TMPDIR=" + temporary)
			m.run(exitDone, "types")
			backup := m.backUp()
			screen := m.open("backup", "--restore", backup).Sees("[y/N]")
			m.backUp()
			if staged, _ := os.ReadDir(temporary); len(staged) != 1 {
				t.Errorf("beside a restore that waits, there is %v", staged)
			}
			code := screen.Signal(signal).Wait()
			if signal == syscall.SIGKILL {
				m.backUp()
			} else if code != exitFailed {
				t.Errorf("exit code %d", code)
			}
			if left, _ := os.ReadDir(temporary); len(left) > 0 {
				t.Errorf("left behind: %v", left)
			}
		})
	}
}

func TestNohupIsHonoured(t *testing.T) {
	m := newMachine(t)
	m.run(exitDone, "types")
	screen := terminal.Start(t, terminal.Options{Env: m.env}, "sh", "-c", `trap '' HUP; exec "$0" backup --restore "$1"`, terminal.Build(t), m.backUp())
	ends(t, screen.Sees("[y/N]").Signal(syscall.SIGHUP).Type("y").Sees("[y/N] y").Type("\r"), exitDone)
}

// readOnly takes the right to write from the home, and gives a command line that runs kartotek without it.
func (m *machine) readOnly() []string {
	m.t.Helper()
	chmod := func(folders, files fs.FileMode) {
		m.succeeds(filepath.WalkDir(m.home, func(path string, entry fs.DirEntry, err error) error {
			if err != nil {
				return err
			}
			if entry.IsDir() {
				return os.Chmod(path, folders)
			}
			return os.Chmod(path, files)
		}))
	}
	chmod(0o500, 0o400)
	m.t.Cleanup(func() { chmod(0o700, 0o600) })
	if os.Geteuid() != 0 {
		return []string{terminal.Build(m.t)}
	}
	// Without its capabilities, root obeys permissions like anyone else.
	line := []string{"setpriv", "--bounding-set=-all", "--inh-caps=-all"}
	if err := exec.Command(line[0], append(line[1:], "true")...).Run(); err != nil {
		m.t.Skip("root cannot give up its rights here:", err)
	}
	return append(line, terminal.Build(m.t))
}

func (m *machine) wantToldBy(program []string, code int, want string, args ...string) {
	m.t.Helper()
	command := exec.Command(program[0], append(program[1:], args...)...)
	command.Env = m.env
	output, _ := command.CombinedOutput()
	if got := command.ProcessState.ExitCode(); got != code || !strings.Contains(string(output), want) {
		m.t.Errorf("kartotek %q exits %d with %q, want %d and %q", args, got, output, code, want)
	}
}

func TestAReadOnlyHomeCanBeRead(t *testing.T) {
	for _, state := range []string{"closed", "killed", "log without index"} {
		t.Run(state, func(t *testing.T) {
			m := newMachine(t)
			m.run(exitDone, "set", "book/1", "title=Quagga")
			if state == "closed" {
				m.run(exitDone, "set", "book/1", "title=Zebra")
			} else {
				holder := m.open().Sees("48 records")
				m.run(exitDone, "set", "book/1", "title=Zebra")
				holder.Signal(syscall.SIGKILL).Wait()
			}
			if state == "log without index" {
				m.succeeds(os.Remove(filepath.Join(m.home, sampleFile+"-shm")))
			}
			program, backup := m.readOnly(), filepath.Join(t.TempDir(), "backup.zip")
			for _, line := range []string{"search zebra", "get book/1", "export --type Book --format jsonl", "values title --type Book", "history"} {
				m.wantToldBy(program, exitDone, "Zebra", strings.Fields(line)...)
			}
			m.wantToldBy(program, exitDone, "", "check", "--type", "Book")
			m.wantToldBy(program, exitDone, "Backed up", "backup", backup)
			for _, line := range []string{"set book/1 title=Okapi", "backup --restore --yes " + backup} {
				m.wantToldBy(program, exitFailed, "permission", strings.Fields(line)...)
			}
			m.wantToldBy(program, exitUsage, "no copy of book/1 can be kept", "delete", "book/1", "--yes")
			screen := terminal.Start(t, terminal.Options{Env: m.env}, program[0], program[1:]...).Sees("48 records")
			ends(t, screen.Type("zebra").Sees("Zebra", "1 record").Press("ctrl+c"), exitDone)

			elsewhere := m.with("KARTOTEK_HOME=" + t.TempDir())
			elsewhere.run(exitDone, "backup", "--restore", backup)
			elsewhere.wantValue("book/1", "title", "Zebra")
		})
	}
}

func TestAnOfflineCopyInAReadOnlyHomeCanBeRead(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		selma := s.create("Selma")
		s.run(exitDone, "pull", "--query", s.word)
		s.run(exitDone, "set", selma, s.dates+"=1858")
		program := s.readOnly()
		s.wantToldBy(program, exitDone, "Selma", "--offline", "search", s.word, "--sort", "title")
		s.wantToldBy(program, exitDone, "Selma", "--offline", "get", selma)
		s.wantToldBy(program, exitFailed, "cannot be written to", "pull")
	})
}
