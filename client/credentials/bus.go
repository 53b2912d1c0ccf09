//go:build linux || netbsd || openbsd || ((freebsd || dragonfly) && cgo)

package credentials

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/godbus/dbus/v5"
)

// findBus reports whether there is a session bus, and leaves its address where
// the library looks. Given none, the library would launch a bus and leave it running.
func findBus() bool {
	const variable = "DBUS_SESSION_BUS_ADDRESS"
	if address := os.Getenv(variable); address != "" && address != "autolaunch:" {
		return true
	}
	socket := filepath.Join(cmp.Or(os.Getenv("XDG_RUNTIME_DIR"), fmt.Sprintf("/run/user/%d", os.Getuid())), "bus")
	if _, err := os.Stat(socket); err != nil {
		return false
	}
	return os.Setenv(variable, "unix:path="+dbus.EscapeBusAddressValue(socket)) == nil
}

// keyringIsLocked asks about the collection that the library uses: login, or else the default one.
func keyringIsLocked(ctx context.Context) (locked bool, err error) {
	bus, err := dbus.SessionBus()
	if err != nil {
		return false, err
	}
	for _, path := range []dbus.ObjectPath{"/org/freedesktop/secrets/collection/login", "/org/freedesktop/secrets/aliases/default"} {
		err = bus.Object("org.freedesktop.secrets", path).
			CallWithContext(ctx, "org.freedesktop.DBus.Properties.Get", 0, "org.freedesktop.Secret.Collection", "Locked").Store(&locked)
		if err == nil {
			break
		}
	}
	return locked, err
}
