//go:build unix

package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"kartotek/internal/testing/terminal"
)

// follow runs the last command that a message suggests, as it is printed.
func (m *machine) follow(message, more string) {
	m.t.Helper()
	suggested := regexp.MustCompile("kartotek [^`\n]*").FindAllString(message, -1)
	if len(suggested) == 0 {
		m.t.Fatalf("no command in %q", message)
	}
	shell := exec.Command("/bin/sh", "-c", suggested[len(suggested)-1]+" "+more)
	shell.Env = m.with("PATH=" + filepath.Dir(terminal.Build(m.t))).env
	if said, err := shell.CombinedOutput(); err != nil {
		m.t.Fatalf("%s: %v\n%s", shell, err, said)
	}
}

func TestASuggestedCommandKeepsItsProfileAndItsRecords(t *testing.T) {
	m := newMachine(t)
	m.run(exitDone, "profile", "add", "other", "--kind", "local")
	sample := m.with("KARTOTEK_PROFILE=sample")
	for id, genre := range map[string]string{"book/1": "It's odd", "book/2": "It's odd", "book/3": "IT'S ODD", "book/4": "IT'S ODD"} {
		sample.run(exitDone, "set", id, "subtitle="+genre)
	}
	_, said := m.run(exitDone, "-p", "sample", "values", "subtitle", "--type", "Book", "--skip", "book/4")
	m.follow(said, "--apply")
	sample.wantValue("book/3", "subtitle", "It's odd")
	sample.wantValue("book/4", "subtitle", "IT'S ODD")

	_, said = m.run(exitDone, "-p", "sample", "fix", "book/1", "--set", "subtitle=New", "--apply")
	m.follow(said, "")
	sample.wantValue("book/1", "subtitle", "It's odd")
}

func TestWhatNeedsAServerOrAKindSaysSoOffline(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		s.create("Selma")
		s.run(exitDone, "pull", "--query", s.word)
		s.fails(exitUsage, "for an OAI-PMH provider", "--offline", "export", "--from", "2999-01-01")
		s.fails(exitUsage, "leave --offline out", "--offline", "cora", "refresh")
	})
}
