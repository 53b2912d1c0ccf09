//go:build unix

package credentials

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/testing/errtext"
)

func TestTheSecretIsTheFirstLine(t *testing.T) {
	for command, want := range map[string]string{
		`printf 'lösen\nuser: anna\n'`:    "lösen",
		`printf '\357\273\277 a b \r\nc'`: " a b ",
		`printf abc | tr a-c x-z`:         "xyz",
	} {
		gives(t, &Source{Command: command}, want, FromCommand)
	}
}

func TestAFailingCommandNeverShowsItsOutput(t *testing.T) {
	for command, want := range map[string]string{
		"echo hunter2; echo hunter2 >&2; exit 3": "exit code 3",
		"no-such-program-here hunter2":           "not found",
		"echo; echo hunter2":                     "printed no secret",
		"echo hunter2; kill $$":                  "could not run to its end",
		"yes hunter2":                            "more than 1 MB",
	} {
		_, err := (&Source{Command: command}).Secret(t.Context())
		if !errors.Is(err, client.ErrSignIn) || !strings.Contains(errtext.Of(err), want) || strings.Contains(errtext.Of(err), "hunter2") {
			t.Errorf("%s: %v", command, err)
		}
	}
}

func TestACommandThatHangsIsEnded(t *testing.T) {
	_, err := runCommand(t.Context(), "exec sleep 3600", nil, 20*time.Millisecond)
	if !errors.Is(err, client.ErrSignIn) || !strings.Contains(errtext.Of(err), "in time") {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(20*time.Millisecond, cancel)
	if _, err := runCommand(ctx, "exec sleep 3600", nil, time.Hour); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAnAgentThatKeepsTheOutputOpenIsNotAwaited(t *testing.T) {
	// The agent lasts until the test's folder is removed.
	t.Setenv("WHILE_THERE", t.TempDir())
	gives(t, &Source{Command: `while [ -d "$WHILE_THERE" ]; do sleep 0.1; done & echo printed`}, "printed", FromCommand)
}

func TestACommandRunsOnceEvenIfItFails(t *testing.T) {
	runs := filepath.Join(t.TempDir(), "runs")
	t.Setenv("RUNS", runs)
	source := Source{Command: `echo run >> "$RUNS"; false`}
	for range 2 {
		if _, err := source.Secret(t.Context()); !errors.Is(err, client.ErrSignIn) {
			t.Errorf("got %v", err)
		}
	}
	if got, _ := os.ReadFile(runs); string(got) != "run\n" {
		t.Errorf("got %q", got)
	}
}

func TestACommandGetsTheTerminalButNotOurInput(t *testing.T) {
	tt := onTerminal(t, `echo record | { "$0" command 'stty -echo; echo "PIN on $(tty)" >&2; read pin; echo "$pin"'; "$0" stdin; }`).
		Sees("PIN on /dev/").Lacks("/dev/tty\n").Type("1879\r").Sees(`"1879" <nil>`, `"record\n" <nil>`)
	endsRestored(t, tt)
}
