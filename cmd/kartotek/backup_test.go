//go:build unix

package main

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/testing/need"
	"kartotek/internal/testing/terminal"
)

func (m *machine) querySample(query string) (answer string) {
	m.t.Helper()
	db, err := sql.Open("sqlite", filepath.Join(m.home, "data", "catalogues", "sample.db"))
	if err == nil {
		err = errors.Join(db.QueryRow(query).Scan(&answer), db.Close())
	}
	if err != nil {
		m.t.Fatal(err)
	}
	return answer
}

// keepWriting has other processes change two records until stop is called. Each must succeed.
func (m *machine) keepWriting() (wrote <-chan struct{}, stop func()) {
	binary, written, stopping, stopped := terminal.Build(m.t), make(chan struct{}), make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for n := 0; ; n++ {
			command := exec.Command(binary, "set", fmt.Sprint("book/", 11+n%2), fmt.Sprint("title=Written ", n))
			command.Env = m.env
			// A restore between its read and its write is a conflict like any other.
			if output, err := command.CombinedOutput(); err != nil && command.ProcessState.ExitCode() != exitConflict {
				m.t.Errorf("a writer failed: %v: %s", err, output)
			}
			select {
			case <-stopping:
				return
			case written <- struct{}{}:
			default:
			}
		}
	}()
	return written, func() { close(stopping); <-stopped }
}

func TestBackupAndRestoreWhileOthersWrite(t *testing.T) {
	for _, journal := range []string{"wal", "delete"} {
		t.Run(journal, func(t *testing.T) {
			m := newMachine(t)
			file := filepath.Join(t.TempDir(), "backup.zip")
			m.run(exitDone, "types")
			m.querySample("PRAGMA journal_mode = " + journal)
			func() {
				wrote, stop := m.keepWriting()
				defer stop()
				for round := range need.Size(1, 3) {
					m.run(exitDone, "set", "book/1", fmt.Sprint("title=Round ", round))
					<-wrote
					m.run(exitDone, "backup", file)
					m.run(exitDone, "set", "book/1", "title=Spoilt")
					m.run(exitDone, "backup", "--restore", file, "--yes")
					m.wantValue("book/1", "title", fmt.Sprint("Round ", round))
				}
			}()
			if got := m.querySample("PRAGMA integrity_check") + " " + m.querySample("PRAGMA journal_mode"); got != "ok "+journal {
				t.Errorf("the catalogue is %s", got)
			}
			if ids, _ := m.run(exitDone, "search", "", "--all", "--ids"); strings.Count(ids, "/") != 48 {
				t.Errorf("found %s", ids)
			}
			if info, err := os.Stat(file); err != nil || info.Mode().Perm() != 0o600 {
				t.Errorf("the backup is %v, %v", info, err)
			}
		})
	}
}

func TestAnOpenWorkbenchFollowsARestore(t *testing.T) {
	for _, journal := range []string{"wal", "delete"} {
		t.Run(journal, func(t *testing.T) {
			m := newMachine(t)
			file := filepath.Join(t.TempDir(), "backup.zip")
			m.run(exitDone, "set", "book/12", "title=Zebra before")
			m.querySample("PRAGMA journal_mode = " + journal)
			screen := m.open().Sees("48 records")
			m.run(exitDone, "backup", file)
			m.run(exitDone, "set", "book/12", "title=Quagga after")
			screen.Type("quagga").Sees("Quagga after", "1 record")

			ends(t, m.open("backup", "--restore", file).Sees("[y/N]").Type("n\r"), exitFailed)
			m.wantValue("book/12", "title", "Quagga after")
			ends(t, m.open("backup", "--restore", file).Sees("[y/N]").Type("y\r"), exitDone)

			screen.Press("ctrl+u").Type("zebra").Sees("Zebra before", "1 record").Press("ctrl+e").Sees("Subtitle")
			screen.Type(" again").Press("ctrl+s").Sees("+ Zebra before again").Press("enter").Sees("Saved book/12").Press("ctrl+c")
			ends(t, screen, exitDone)
			m.wantValue("book/12", "title", "Zebra before again")
		})
	}
}

func TestARestoredCatalogueGivesOutNoVersionTwice(t *testing.T) {
	m := newMachine(t)
	const version = `SELECT revision FROM records WHERE id = 'book/12'`
	file := filepath.Join(t.TempDir(), "backup.zip")
	m.run(exitDone, "types")
	m.run(exitDone, "backup", file)
	seen := map[string]bool{}
	for round := range 3 {
		m.run(exitDone, "set", "book/12", fmt.Sprint("title=Round ", round))
		seen[m.querySample(version)] = true
		m.run(exitDone, "backup", "--restore", file, "--yes")
	}
	if len(seen) != 3 {
		t.Errorf("three saves got the versions %v", seen)
	}
}
