//go:build unix

package main

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/secretservice"
	"kartotek/internal/testing/standin/cordra"
	"kartotek/internal/testing/terminal"
)

var testKey = sync.OnceValue(func() []byte {
	key, _ := rsa.GenerateKey(rand.Reader, 2048)
	return pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)})
})

// TestCordraCommands runs each folder of scripts on the releases that it is for, and watches all that is sent.
func TestCordraCommands(t *testing.T) {
	t.Parallel()
	eachOnce := map[string][]string{"1.0.7": {"legacy"}, "2.0": {"every", "2.0"}, "later": {"modern", "later"}}
	eachEverywhere := map[string][]string{"1.0.7": {"every", "legacy"}, "2.0": {"every", "modern", "2.0"}, "later": {"every", "modern", "later"}}
	for release, folders := range need.Size(eachOnce, eachEverywhere) {
		for _, folder := range folders {
			t.Run(release+" "+folder, func(t *testing.T) {
				t.Parallel()
				runScripts(t, filepath.Join("cordra", folder), func(t *testing.T, env *testscript.Env) { setUpCordra(t, env, release) })
			})
		}
	}
}

func setUpCordra(t *testing.T, env *testscript.Env, release string) {
	server := cordratest.StartStandIn(t, cordratest.Releases()[release])
	person, book := server.AddType("Person", personSchema), server.AddType("Book", bookSchema)
	server.Create(person, "test/august", `{"name":"Strindberg, August"}`)
	server.Create(book, "test/rummet", `{"id":"","title":"Röda rummet","year":1879,"author":"test/august","genre":"Novel","tags":["satire","Stockholm"]}`)
	server.Create(book, "test/julie", `{"id":"","title":"Fröken Julie","year":1888,"author":"test/august","genre":"Drama","tags":["class"]}`)
	server.Create(book, "test/olof", `{"id":"","title":"Mäster Olof","year":1872,"genre":"Drama, historical","tags":["Stockholm"]}`)
	server.Create("User", "test/anna", `{"id":"","identifier":"","username":"anna","password":"anna-password"}`)
	if release != "1.0.7" {
		env.Setenv("COUNTER", server.AddCounterType("Counter"))
		server.Create(server.TypeName("Counter"), "test/counter", `{"n":1}`)
	} else {
		other := cordratest.StartStandIn(t, cordratest.Releases()["2.0"])
		other.Create(other.AddType("Person", personSchema), "test/far", `{"name":"Far away"}`)
		env.Setenv("OTHER", other.URL)
		server.Create(server.AddType("Pointer", `{"properties":{"to":{"type":"string","cordra":{"type":{"handleReference":{"types":["Person"],"remoteRepository":"`+other.URL+`/"}}}}}}`),
			"test/pointer", `{"to":"test/far"}`)
	}
	if err := os.WriteFile(filepath.Join(env.WorkDir, "key.pem"), testKey(), 0o600); err != nil {
		t.Fatal(err)
	}
	env.Setenv("URL", server.HarmlessProxy().URL)
	env.Setenv("PERSON", person)
	env.Setenv("BOOK", book)
	env.Setenv("KARTOTEK_SECRET", cordratest.Password)
}

func TestOnCordraNewPasswordsReachTheKeyringAndAReadIsOneRequest(t *testing.T) {
	m := newMachine(t)
	m = m.with(secretservice.Start(t)...)
	server := cordratest.StartStandIn(t, cordratest.Releases()["2.0"])
	id := server.Create("User", "", `{"id":"","username":"anna","password":"first-password","requirePasswordChange":true}`)
	proxy := server.Proxy()
	m.run(exitDone, "profile", "add", "archive", proxy.URL, "--user", "anna")
	choose := func(screen *terminal.Terminal, first, second string) *terminal.Terminal {
		return screen.Sees("New password:").Type(first + "\r").Sees("Once more:").Type(second + "\r")
	}
	ends(t, choose(m.open("login").Sees("Password for anna").Type("first-password\r"), "second-password", "second-password").Sees("in your keyring"), exitDone)
	m.run(exitDone, "get", id)
	before := len(proxy.Requests())
	if m.run(exitDone, "get", id); len(proxy.Requests()) != before+1 {
		t.Errorf("a read took %+v", proxy.Requests()[before:])
	}
	ends(t, choose(m.open("cordra", "password"), "third-password", "a slip").Sees("differ"), exitFailed)
	ends(t, choose(m.open("cordra", "password"), "third-password", "third-password"), exitDone)
	// This takes the present password from the keyring.
	ends(t, choose(m.open("cordra", "password"), "fourth-password", "fourth-password"), exitDone)
	m.with("KARTOTEK_SECRET=fourth-password").run(exitDone, "whoami")
}

func TestOnCordraAMethodTakesAFileAsItIs(t *testing.T) {
	m := newMachine(t).with("KARTOTEK_SECRET=" + cordratest.Password)
	options := cordratest.Releases()["later"]
	options.Scripts[0].StaticMethods = []cordra.Method{{Name: "weigh", Run: func(call *cordra.Invocation) (*record.Node, error) {
		return record.NewString(fmt.Sprintf("%s %x", call.MediaType, call.Input)), nil
	}}}
	server := cordratest.StartStandIn(t, options)
	call := []string{"cordra", "call", "--static", server.AddCounterType("Scale"), "weigh", m.wrote("scan", "\xff\x00\r\n")}
	m.signedInTo(server.URL).run(exitInvalid, call...)
	if got, _ := m.run(exitDone, append(call, "--media-type", "image/tiff")...); got != `"image/tiff ff000d0a"` {
		t.Errorf("the method got %s", got)
	}
}

func TestOnCordraTheVersionIsFoundAfterSigningIn(t *testing.T) {
	server := cordratest.StartStandIn(t, cordra.Options{Later: true, GuestsRefusal: http.StatusUnauthorized})
	m := newMachine(t).signedInTo(server.URL)
	for _, command := range [][]string{{"cordra", "status"}, {"doctor"}} {
		if said, _ := m.run(exitDone, command...); !strings.Contains(said, "Cordra 2.1 or later") {
			t.Errorf("%s says\n%s", command, said)
		}
	}
}
