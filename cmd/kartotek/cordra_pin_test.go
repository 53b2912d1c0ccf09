//go:build unix

package main

import (
	"testing"

	"kartotek/client/transport"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/selfsigned"
	"kartotek/internal/testing/standin/cordra"
)

// selfSignedCordra also gives the start of its fingerprint.
func selfSignedCordra(t *testing.T) (*selfsigned.Server, string) {
	t.Helper()
	server := selfsigned.Start(t, cordra.New(cordra.Options{HTTPSOnly: true}))
	return server, transport.Fingerprint(server.Certificate())[:47]
}

func TestACommandPinsASelfSignedCertificateAndRefusesTheNext(t *testing.T) {
	m := newMachine(t).with("KARTOTEK_SECRET=" + cordratest.Password)
	server, shown := selfSignedCordra(t)
	add := []string{"profile", "add", "archive", server.URL, "--user", cordratest.User}
	m.fails(exitFailed, "--fingerprint "+shown, add...)
	ends(t, m.open(add...).Sees(shown, "[y/N]").Type("\r"), exitFailed)
	ends(t, m.open(add...).Sees(shown, "[y/N]").Type("y\r"), exitDone)
	m.run(exitDone, "whoami")

	server.Renew()
	renewed := transport.Fingerprint(server.Certificate())
	m.fails(exitFailed, "profile set archive fingerprint="+renewed, "whoami")
	ends(t, m.open("login").Sees("not the one that is pinned").Lacks("[y/N]"), exitFailed)
	m.run(exitDone, "profile", "add", "script", server.URL, "--fingerprint", renewed)
	m.run(exitDone, "-p", "script", "types")

	m.run(exitDone, "profile", "set", "archive", "fingerprint=")
	ends(t, m.open("login").Sees(renewed[:47], "[y/N]").Type("y\r").Sees("Signed in"), exitDone)
	m.run(exitDone, "whoami")
}

func TestTheWorkbenchPinsASelfSignedCertificate(t *testing.T) {
	m := newMachine(t)
	server, shown := selfSignedCordra(t)
	screen := m.open().Sees("48 records").Press("f2").Type("add\r").Sees("Add a profile").Type("archive\r" + server.URL + "\r\r\r")
	ends(t, screen.Sees("self-signed", shown).Type("y").Sees("archive · guest").Press("ctrl+c"), exitDone)
	m.run(exitDone, "types")

	m.run(exitDone, "profile", "set", "archive", "fingerprint=")
	screen = m.open().Sees(shown, "y pin it").Type("n").Sees("names no host")
	m.run(exitFailed, "types")
	screen.Press("f5").Sees("y pin it").Type("y").Sees("archive · guest")
	m.run(exitDone, "types")
}
