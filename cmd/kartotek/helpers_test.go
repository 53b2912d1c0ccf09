//go:build unix

package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"

	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/secretservice"
	"kartotek/internal/testing/terminal"
)

// machine is one user's computer: a home for kartotek, and no keyring unless one is added.
type machine struct {
	t    *testing.T
	home string
	env  []string
}

func newMachine(t *testing.T) *machine {
	t.Helper()
	t.Parallel()
	home := t.TempDir()
	return &machine{t, home, append(secretservice.Absent(t), "KARTOTEK_HOME="+home, "PATH="+os.Getenv("PATH"))}
}

func (m *machine) with(env ...string) *machine {
	return &machine{m.t, m.home, append(append([]string{}, m.env...), env...)}
}

// signedInTo adds a server as the default profile.
func (m *machine) signedInTo(url string) *machine {
	m.t.Helper()
	m.run(exitDone, "profile", "add", "archive", url, "--user", cordratest.User)
	return m.with("KARTOTEK_SECRET=" + cordratest.Password)
}

func (m *machine) run(wantCode int, args ...string) (stdout, stderr string) {
	m.t.Helper()
	var out, errOut bytes.Buffer
	command := exec.Command(terminal.Build(m.t), args...)
	command.Env, command.Stdout, command.Stderr = m.env, &out, &errOut
	if err := command.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		m.t.Fatal(err)
	}
	if code := command.ProcessState.ExitCode(); code != wantCode {
		m.t.Fatalf("kartotek %q: exit code %d, want %d\n%s", args, code, wantCode, &errOut)
	}
	return strings.TrimSuffix(out.String(), "\n"), errOut.String()
}

// fails wants one sentence that holds a text.
func (m *machine) fails(wantCode int, want string, args ...string) {
	m.t.Helper()
	if _, stderr := m.run(wantCode, args...); !strings.Contains(stderr, want) || strings.Count(stderr, "\n") != 1 || strings.Contains(stderr, "<") {
		m.t.Errorf("kartotek %q says %q, want one sentence with %q", args, stderr, want)
	}
}

func (m *machine) open(args ...string) *terminal.Terminal {
	m.t.Helper()
	return terminal.Start(m.t, terminal.Options{Env: m.env}, terminal.Build(m.t), args...)
}

func (m *machine) wantValue(id, path, want string) {
	m.t.Helper()
	if got, _ := m.run(exitDone, "get", id, "--path", path); got != want {
		m.t.Errorf("%s of %s is %q, want %q", path, id, got, want)
	}
}

func ends(t *testing.T, screen *terminal.Terminal, wantCode int) {
	t.Helper()
	if code := screen.Wait(); code != wantCode || !screen.Restored() {
		t.Errorf("exit code %d, want %d; terminal restored: %v\n%s", code, wantCode, screen.Restored(), screen.Screen())
	}
}
