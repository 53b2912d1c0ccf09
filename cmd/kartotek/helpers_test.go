//go:build unix

package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/spf13/cobra"

	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/secretservice"
	"kartotek/internal/testing/simulation"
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
	m := &machine{t, home, append(secretservice.Absent(t), "KARTOTEK_HOME="+home, "PATH="+os.Getenv("PATH"))}
	if !need.IsFullSize() {
		m.borrowSample()
	}
	return m
}

// firstSample is the sample catalogue's file, as the first home has filled it.
var firstSample struct {
	sync.Mutex
	content []byte
}

// borrowSample spares every home but the first the filling, which costs more than most tests do.
func (m *machine) borrowSample() {
	m.t.Helper()
	first, path := &firstSample, filepath.Join(m.home, "data", "catalogues", "sample.db")
	first.Lock()
	defer first.Unlock()
	if first.content == nil {
		m.run(exitDone, "types")
		var err error
		first.content, err = os.ReadFile(path)
		m.succeeds(err)
		return
	}
	m.succeeds(os.MkdirAll(filepath.Dir(path), 0o700))
	m.succeeds(os.WriteFile(path, first.content, 0o600))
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
	if code := m.execute(args, &out, &errOut); code != wantCode {
		m.t.Fatalf("kartotek %q: exit code %d, want %d\n%s", args, code, wantCode, &errOut)
	}
	return strings.TrimSuffix(out.String(), "\n"), errOut.String()
}

// execute starts the program. At the small size it spares that where it can, since a start costs more than most commands do.
func (m *machine) execute(args []string, stdout, stderr io.Writer) (code int) {
	m.t.Helper()
	need.OtherProcess(m.t)
	if secret, isPlain := m.secretAlone(); isPlain && !need.IsFullSize() && !slices.ContainsFunc(args, readsMachine) {
		return m.executeInProcess(args, secret, stdout, stderr)
	}
	command := exec.Command(terminal.Build(m.t), args...)
	command.Env, command.Stdout, command.Stderr = m.env, stdout, stderr
	if err := command.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		m.t.Fatal(err)
	}
	return command.ProcessState.ExitCode()
}

func (m *machine) executeInProcess(args []string, secret string, stdout, stderr io.Writer) int {
	m.t.Helper()
	stdin, err := os.Open(os.DevNull)
	m.succeeds(err)
	defer stdin.Close()
	var copying sync.WaitGroup
	defer copying.Wait()
	command := simulation.Command{Args: args, Home: m.home, Secret: secret, Stdin: stdin}
	for stream, to := range map[**os.File]io.Writer{&command.Stdout: stdout, &command.Stderr: stderr} {
		from, into, err := os.Pipe()
		m.succeeds(err)
		defer into.Close()
		*stream = into
		copying.Go(func() {
			defer from.Close()
			_, _ = io.Copy(to, from) // a buffer takes all
		})
	}
	return runInProcess(context.Background(), command)
}

// secretAlone reports whether a secret, or nothing, has been added to a new machine's environment.
func (m *machine) secretAlone() (secret string, isPlain bool) {
	const inNewMachine = 4
	if len(m.env) != inNewMachine+1 {
		return "", len(m.env) == inNewMachine && strings.HasPrefix(m.env[2], "KARTOTEK_HOME=")
	}
	return strings.CutPrefix(m.env[inNewMachine], "KARTOTEK_SECRET=")
}

// asProcess is the machine for a test that needs the program to be started at any size.
func (m *machine) asProcess() *machine { return m.with("LC_ALL=C.UTF-8") }

// readsMachine finds the commands that use the keyring, the terminal or the real standard error.
func readsMachine(arg string) bool {
	return slices.Contains([]string{cobra.ShellCompNoDescRequestCmd, "doctor", "login", "logout", "whoami"}, arg)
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
