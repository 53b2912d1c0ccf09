package tui

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"testing"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/internal/config"
	"kartotek/internal/testing/cordratest"
	"kartotek/tui/internal/account"
	"kartotek/tui/internal/shell"
)

func TestAPasswordIsChangedWhenTheServerDemandsItAndAtWill(t *testing.T) {
	t.Parallel()
	server := cordratest.Start(t).Needs(cordratest.AccountStates)
	newcomer := func(base string) string {
		name := server.TypeName(base)
		server.Create("User", server.ID(base), `{"id":"","username":"`+name+`","password":"first password","requirePasswordChange":true}`)
		return name
	}
	wantPassword := func(user, password string) {
		t.Helper()
		_, err := cordra.New(reachServer(t, server.URL), client.Login{}).SignIn(t.Context(), user, password)
		noError(t, err)
	}

	anna := newcomer("anna")
	d := driveOn(t, cordraSession(t, "archive", server.URL, client.Login{User: anna}))
	d.press("'first password", "enter").sees("wants a new password").lacks("Current password")
	d.press("'second password", "enter", "'secnod password", "enter").sees("The two differ")
	d.press("'short", "enter", "'short", "enter").sees("! ", "New password")
	d.press("'second password", "enter", "'second password", "enter").sees("The password is changed", "archive · "+anna).lacks("second")
	wantPassword(anna, "second password")
	d.command("my password").press("'wrong", "enter", "'third password", "enter", "'third password", "enter").sees("did not accept")
	d.press("'second password", "enter", "'third password", "enter", "'third password", "enter").sees("The password is changed")
	wantPassword(anna, "third password")

	// This one's password comes from the keyring, and so was never typed.
	bo := newcomer("bo")
	d = driveOn(t, cordraSession(t, "archive", server.URL, loginWith(bo, "first password"))).sees("wants a new password", "Current password")
	d.press("'first password", "enter", "'second password", "enter", "'second password", "enter").sees("archive · " + bo)
	wantPassword(bo, "second password")
}

func TestAKeySignsInWithoutAQuestion(t *testing.T) {
	t.Parallel()
	server := cordratest.Start(t).Needs(cordratest.Keys)
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	noError(t, err)
	path := fileWith(t, t.TempDir(), "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)})))
	withKey := func(user string) *cordra.Client {
		return cordra.New(reachServer(t, server.URL), client.Login{User: user}).With(cordra.Options{KeyFile: path})
	}
	open := func(user string) *driver {
		return driveOn(t, sessionOn(t, config.Profile{Name: "archive", Kind: "cordra", URL: server.URL, User: user, KeyFile: path}, withKey(user)))
	}
	public, err := withKey("").PublicKey()
	noError(t, err)
	robots := server.AddType("Robot", `{"properties":{"name":{"type":"string","cordra":{"auth":"username"}},"key":{"cordra":{"auth":"publicKey"}}}}`)
	name := server.TypeName("robot")
	id := server.Create(robots, "", `{"name":"`+name+`","key":`+public.JSON()+`}`)

	d := open(id).sees("archive · " + id)
	d.deliver(shell.Event(func() { account.SignOut(d) }))
	d.settle().sees("archive · guest").press("f4").sees("with the profile's key", "archive · "+id)
	open(server.ID("stranger")).sees("did not accept the key").lacks("Password")
}
