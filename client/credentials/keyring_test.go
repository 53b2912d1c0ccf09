//go:build unix

package credentials

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/zalando/go-keyring"

	"kartotek/internal/testing/errtext"
	"kartotek/internal/testing/secretservice"
)

const awkwardSecret = " lösen\tord \"1\" "

// useKeyring takes a time limit and then the operations to report on.
func useKeyring(ctx context.Context, args []string) {
	timeout, _ := time.ParseDuration(args[0])
	system := systemKeyring{timeout}
	for _, operation := range args[1:] {
		switch operation {
		case "get":
			report(system.Get(ctx, anna))
		case "other":
			report(system.Get(ctx, Account{URL: anna.URL, User: "admin"}))
		case "set":
			report("", system.Set(ctx, anna, awkwardSecret))
		case "delete":
			report("", system.Delete(ctx, anna))
		case "source":
			report((&Source{Account: anna, Keyring: system, Ask: answering("typed")}).Secret(ctx))
		}
	}
}

var noKeyring = `"" ` + ErrNoKeyring.Error()

func TestARealKeyringKeepsASecretBetweenRuns(t *testing.T) {
	env := secretservice.Start(t)
	const none, done = `"" no secret`, `"" <nil>`
	found := fmt.Sprintf("%q <nil>", awkwardSecret)
	for _, step := range [][2]string{
		{"get", none}, {"set", done}, {"set", done}, {"get", found}, {"source", found}, {"other", none}, {"delete", done}, {"get", none}, {"delete", none},
	} {
		if got := runChild(t, env, "keyring", "1m", step[0]); got != step[1] {
			t.Fatalf("%s: got %s, want %s", step[0], got, step[1])
		}
	}
	if got := runChild(t, append(env, "DBUS_SESSION_BUS_ADDRESS="), "keyring", "1m", "set"); got != done {
		t.Errorf("with the bus only in XDG_RUNTIME_DIR: %s", got)
	}
}

func skipUnlessSecretService(t *testing.T) {
	if runtime.GOOS == "darwin" {
		t.Skip("the environment cannot hide the user's keychain")
	}
}

func TestEveryBrokenKeyringIsNoKeyring(t *testing.T) {
	skipUnlessSecretService(t)
	want := strings.Repeat(noKeyring+"\n", 3) + `"typed" <nil>`
	for name, c := range map[string]struct {
		start   func(testing.TB) []string
		timeout string
	}{
		"no bus":        {secretservice.Absent, "1h"},
		"stale address": {secretservice.Stale, "1h"},
		"no service":    {secretservice.BusOnly, "1h"},
		"locked":        {secretservice.Locked, "3s"},
		"never answers": {func(t testing.TB) []string { env, _, _ := secretservice.Unanswered(t); return env }, "100ms"},
	} {
		t.Run(name, func(t *testing.T) {
			if got := runChild(t, c.start(t), "keyring", c.timeout, "get", "set", "delete", "source"); got != want {
				t.Errorf("got:\n%s", got)
			}
		})
	}
}

func TestABusThatEndsDuringAPromptIsNoKeyring(t *testing.T) {
	env, prompted, crash := secretservice.Unanswered(t)
	go func() {
		select {
		case <-prompted:
			time.Sleep(50 * time.Millisecond) // lets the reply through, so that the library waits for the prompt's end
			crash()
		case <-t.Context().Done():
		}
	}()
	if got := runChild(t, env, "keyring", "1h", "get"); got != noKeyring {
		t.Errorf("got %s", got)
	}
}

func TestNoBusIsEverLaunched(t *testing.T) {
	skipUnlessSecretService(t)
	dir := t.TempDir()
	launcher := filepath.Join(dir, "dbus-launch")
	if err := os.WriteFile(launcher, []byte("#!/bin/sh\n: > \"$0.ran\"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	for _, address := range []string{"", "autolaunch:"} {
		got := runChild(t, append(secretservice.Absent(t), "PATH="+dir, "DBUS_SESSION_BUS_ADDRESS="+address), "keyring", "1h", "get")
		if _, err := os.Stat(launcher + ".ran"); err == nil || got != noKeyring {
			t.Errorf("address %q: launched %v, got %s", address, err == nil, got)
		}
	}
}

func TestASecretTooBigForTheKeyringSaysSo(t *testing.T) {
	if err := plain(keyring.ErrSetDataTooBig); errors.Is(err, ErrNoKeyring) || !errors.Is(err, ErrTooLong) || !strings.Contains(errtext.Of(err), "secret_command") {
		t.Errorf("got %v", err)
	}
}
