// Package secretservice gives a test a keyring of its own, working or broken, so
// that no test touches the user's. Each function returns the variables to add to
// a child process's environment; a process keeps the first bus that it reaches.
package secretservice

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/godbus/dbus/v5"
)

const (
	serviceName = "org.freedesktop.secrets"
	servicePath = "/org/freedesktop/secrets"
	loginPath   = dbus.ObjectPath(servicePath + "/collection/login")
)

// Start runs GNOME Keyring, unlocked and empty, on a private bus until the test ends.
func Start(t testing.TB) (env []string) {
	t.Helper()
	return startKeyring(t).env()
}

// Locked is Start with a keyring that is locked and has no way to show a prompt.
func Locked(t testing.TB) (env []string) {
	t.Helper()
	b := startKeyring(t)
	call := b.connect().Object(serviceName, servicePath).Call("org.freedesktop.Secret.Service.Lock", 0, []dbus.ObjectPath{loginPath})
	must(t, "lock the keyring", call.Err)
	return b.env()
}

// Absent is a machine with no bus, as over SSH.
func Absent(t testing.TB) (env []string) {
	t.Helper()
	return []string{"DBUS_SESSION_BUS_ADDRESS=", "XDG_RUNTIME_DIR=" + t.TempDir()}
}

// Stale is the address of a bus that has gone, as in an old tmux session.
func Stale(t testing.TB) (env []string) {
	t.Helper()
	return (&bus{dir: shortTempDir(t)}).env()
}

// BusOnly is a bus on which nothing offers a keyring.
func BusOnly(t testing.TB) (env []string) {
	t.Helper()
	return startBus(t).env()
}

func startKeyring(t testing.TB) *bus {
	t.Helper()
	b := startBus(t)
	daemon := b.command("gnome-keyring-daemon", "--foreground", "--unlock", "--components=secrets",
		"--control-directory="+filepath.Join(b.dir, "keyring"))
	daemon.Stdin = strings.NewReader("test-password")
	b.run(daemon)

	keyring := b.connect().Object(serviceName, servicePath)
	for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		var collections []dbus.ObjectPath
		if keyring.StoreProperty("org.freedesktop.Secret.Service.Collections", &collections) == nil && slices.Contains(collections, loginPath) {
			return b
		}
	}
	t.Fatalf("the keyring did not start:\n%s", b.log())
	return nil
}

func must(t testing.TB, action string, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("cannot %s: %v", action, err)
	}
}
