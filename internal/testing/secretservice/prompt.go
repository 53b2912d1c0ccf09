package secretservice

import (
	"testing"

	"github.com/godbus/dbus/v5"
)

// Unanswered is a locked keyring whose prompt nobody answers, as when it appears
// on the desktop of a machine reached by SSH. Calling crash ends its bus; prompted
// gets a value whenever a prompt has been asked for.
func Unanswered(t testing.TB) (env []string, prompted <-chan struct{}, crash func()) {
	t.Helper()
	const promptPath = dbus.ObjectPath(servicePath + "/prompt/unlock")
	b := startBus(t)
	connection, prompts := b.connect(), make(chan struct{}, 16)
	must(t, "offer the keyring", connection.ExportMethodTable(map[string]any{
		"OpenSession": func(string, dbus.Variant) (dbus.Variant, dbus.ObjectPath, *dbus.Error) {
			return dbus.MakeVariant(""), servicePath + "/session/plain", nil
		},
		"Unlock": func([]dbus.ObjectPath) ([]dbus.ObjectPath, dbus.ObjectPath, *dbus.Error) {
			return nil, promptPath, nil
		},
	}, servicePath, "org.freedesktop.Secret.Service"))
	must(t, "offer the prompt", connection.ExportMethodTable(map[string]any{
		"Prompt": func(string) *dbus.Error {
			select {
			case prompts <- struct{}{}:
			default:
			}
			return nil
		},
	}, promptPath, "org.freedesktop.Secret.Prompt"))
	_, err := connection.RequestName(serviceName, dbus.NameFlagDoNotQueue)
	must(t, "name the keyring", err)
	return b.env(), prompts, func() { _ = b.daemon.Process.Kill() }
}
