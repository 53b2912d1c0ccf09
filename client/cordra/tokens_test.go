package cordra

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/credentials"
	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
)

// laterRuns gives a client for each run of a program that keeps its types and, if there is a keyring, its token.
func laterRuns(t *testing.T, url string, keyring credentials.Keyring) func(given string) *Client {
	types := filepath.Join(t.TempDir(), "types")
	return func(given string) *Client {
		source := &credentials.Source{Account: credentials.Account{URL: url, User: cordratest.User}, Given: given, Keyring: keyring}
		return open(t, url, client.Login{User: cordratest.User, Secret: source.Secret}).KeepingTypesIn(types).With(Options{Tokens: credentials.Tokens{Source: source}})
	}
}

func expectOneRequest(t *testing.T, proxy *cordratest.Proxy, do func()) {
	t.Helper()
	before := len(proxy.Requests())
	if do(); len(proxy.Requests())-before != 1 {
		t.Errorf("want one request, got %+v", proxy.Requests()[before:])
	}
}

func TestAKeptTokenMakesAReadOneRequest(t *testing.T) {
	s, keyring := startSite(t, "2.0"), &credentials.MemoryKeyring{}
	must(t, keyring.Set(t.Context(), credentials.Account{URL: s.proxy.URL, User: cordratest.User}, cordratest.Password))
	id, run := s.note(t, `{}`).ID, laterRuns(t, s.proxy.URL, keyring)
	first := run("")
	get(t, first, id)
	expectOneRequest(t, s.proxy, func() { get(t, run(""), id) })

	expireToken(t, s.Server, first)
	if who, err := run("").Whoami(t.Context()); err != nil || who.Name != cordratest.User {
		t.Errorf("got %+v, %v", who, err)
	}
	last := run("")
	expectOneRequest(t, s.proxy, func() { get(t, last, id) })
	// A password that is given is the one that counts.
	_, err := run("wrong").Get(t.Context(), id)
	expectError(t, err, client.ErrSignIn)

	token := last.session.pass.token
	if owner, err := s.c.Introspect(t.Context(), token); err != nil || owner.UserID != cordratest.User {
		t.Errorf("got %+v, %v", owner, err)
	}
	must(t, run("").SignOut(t.Context()))
	if owner, err := s.c.Introspect(t.Context(), token); err != nil || !owner.IsGuest() || run("").keptPass(t.Context(), cordratest.User).isKept {
		t.Errorf("after signing out, got %+v, %v", owner, err)
	}
}

func TestWithoutAKeyringAReadIsOneRequestToo(t *testing.T) {
	s := startSite(t, "2.0")
	id, run := s.note(t, `{}`).ID, laterRuns(t, s.proxy.URL, nil)
	_, err := run(cordratest.Password).Types(t.Context())
	must(t, err)
	expectOneRequest(t, s.proxy, func() { get(t, run(cordratest.Password), id) })
	wrong := run("wrong")
	expectOneRequest(t, s.proxy, func() {
		for range 2 {
			_, err := wrong.Get(t.Context(), id)
			expectError(t, err, client.ErrSignIn, "did not accept the password")
		}
	})
}

func TestKeysInEveryForm(t *testing.T) {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	must(t, err)
	pkcs8, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	jwk := record.NewObject(member("kty", "RSA"))
	for name, n := range map[string]*big.Int{"n": key.N, "e": big.NewInt(int64(key.E)), "d": key.D, "p": key.Primes[0], "q": key.Primes[1]} {
		jwk = jwk.WithMember(name, record.NewString(base64.RawURLEncoding.EncodeToString(n.Bytes())))
	}
	s, path := startSite(t, "2.0"), filepath.Join(t.TempDir(), "key")
	withKey := func(user, source string) *Client {
		must(t, os.WriteFile(path, []byte(source), 0o600))
		return open(t, s.URL, client.Login{User: user}).With(Options{KeyFile: path})
	}
	public, err := withKey("", jwk.JSON()).PublicKey()
	must(t, err)
	id := s.Create(s.AddType("Robot", `{"properties":{"name":{"type":"string","cordra":{"auth":"username"}},"key":{"cordra":{"auth":"publicKey"}}}}`), "", `{"name":"robot","key":`+public.JSON()+`}`)
	asPEM := string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: pkcs8}))
	for _, source := range []string{asPEM, "\uFEFF" + strings.ReplaceAll(asPEM, "\n", "\r\n"), jwk.Indented()} {
		if who, err := withKey(id, source).Whoami(t.Context()); err != nil || who.UserID != id {
			t.Errorf("got %+v, %v", who, err)
		}
	}
	for source, want := range map[string]string{"": "no private RSA key", "{}": "no private RSA key", "-----BEGIN ENCRYPTED PRIVATE KEY-----": "passphrase"} {
		_, err = withKey(id, source).Whoami(t.Context())
		expectError(t, err, client.ErrSignIn, want)
	}
	_, err = withKey("robot", asPEM).Whoami(t.Context())
	expectError(t, err, client.ErrSignIn, "by the user's id")
}
