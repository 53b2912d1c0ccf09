//go:build unix

package main

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"kartotek/internal/testing/cordratest"
)

var testKey = sync.OnceValue(func() []byte {
	key, _ := rsa.GenerateKey(rand.Reader, 2048)
	return pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)})
})

// TestCordraCommands runs each folder of scripts on the releases that it is for, and watches all that is sent.
func TestCordraCommands(t *testing.T) {
	for release, folders := range map[string][]string{"1.0.7": {"every", "legacy"}, "2.0": {"every", "modern", "2.0"}, "later": {"every", "modern", "later"}} {
		for _, folder := range folders {
			t.Run(release+" "+folder, func(t *testing.T) {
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
