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

// quickGet reads a secret that is unlocked in two round trips, where the library takes seven: most of the time of a `get`.
// Whatever else is the case, it leaves to the library.
func quickGet(entry string) (secret string, found bool) {
	const name, methods = "org.freedesktop.secrets", "org.freedesktop.Secret."
	bus, err := dbus.SessionBus()
	if err != nil {
		return "", false
	}
	secrets := bus.Object(name, "/org/freedesktop/secrets")
	opening := secrets.Go(methods+"Service.OpenSession", 0, make(chan *dbus.Call, 1), "plain", dbus.MakeVariant(""))
	var (
		unlocked, locked []dbus.ObjectPath
		output           dbus.Variant
		session          dbus.ObjectPath
	)
	err = secrets.Call(methods+"Service.SearchItems", 0, map[string]string{"service": service, "username": entry}).Store(&unlocked, &locked)
	if (<-opening.Done).Store(&output, &session) != nil {
		return "", false
	}
	defer bus.Object(name, session).Go(methods+"Session.Close", dbus.FlagNoReplyExpected, nil)
	if err != nil || len(unlocked) != 1 || len(locked) > 0 {
		return "", false
	}
	var stored struct {
		Session           dbus.ObjectPath
		Parameters, Value []byte
		ContentType       string
	}
	err = bus.Object(name, unlocked[0]).Call(methods+"Item.GetSecret", 0, session).Store(&stored)
	return string(stored.Value), err == nil
}
