//go:build unix

package main

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"maps"
	"net/http"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/testing/alveotest"
	"kartotek/internal/testing/coratest/tap"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/alveo"
	"kartotek/internal/testing/terminal"
)

// signedIn is a machine with secrets for a server, and commands that use them.
type signedIn struct {
	*machine
	proxy    *tap.Tap
	url      string
	secrets  []string
	commands [][]string
}

func (s *site) withSecrets(more ...[]string) signedIn {
	id := s.create("Ada")
	return signedIn{s.machine, s.proxy, s.url, []string{s.secret}, append(more,
		[]string{"whoami"}, []string{"search", s.word}, []string{"set", id, s.dates + "=1859"}, []string{"files", "list", id}, s.creating("Bo"))}
}

var waysToSignIn = map[string]func(*testing.T) signedIn{
	"Cordra by password": func(t *testing.T) signedIn {
		t.Parallel()
		return cordraSite(t).withSecrets([]string{"cordra", "rights"})
	},
	"Cora by app token": func(t *testing.T) signedIn { t.Parallel(); return coraSite(t).withSecrets([]string{"logout"}) },
	"Cordra by key": func(t *testing.T) signedIn {
		m, server := newMachine(t), cordratest.Start(t).Needs(cordratest.Keys)
		key, err := rsa.GenerateKey(rand.Reader, 2048)
		if err != nil {
			t.Fatal(err)
		}
		private, proxy := string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)})), server.Proxy()
		m.run(exitDone, "profile", "add", "archive", proxy.URL)
		m.run(exitDone, "profile", "set", "archive", "key_file="+writeFile(t, filepath.Join(m.home, "key.pem"), private))
		public, _ := m.run(exitDone, "cordra", "key")
		robot := server.AddType("Robot", `{"properties":{"name":{"type":"string","cordra":{"auth":"username"}},"key":{"cordra":{"auth":"publicKey"}}}}`)
		m.run(exitDone, "profile", "set", "archive", "user="+server.Create(robot, "", `{"name":"robot","key":`+public+`}`))
		return signedIn{m, proxy.Tap, proxy.URL, strings.Split(private, "\n")[1:3], [][]string{{"whoami"}, {"search", "robot"}}}
	},
	"Alveo by API key": func(t *testing.T) signedIn {
		m, server := newMachine(t).with("KARTOTEK_SECRET="+alveo.OwnerKey), alveotest.Start(t, alveo.Options{})
		m.run(exitDone, "profile", "add", "lab", server.URL, "--kind", "alveo")
		return signedIn{m, server.Tap, server.URL, []string{alveo.OwnerKey}, [][]string{
			{"whoami"}, {"search", "harbour"}, {"get", "letters/l-001"}, {"files", "get", "letters/l-001", "l-001-plain.txt", "-o", "-"},
		}}
	},
}

// debug runs a command, whatever comes of it, and gives all that it has written.
func (s signedIn) debug(args []string) string {
	command := exec.Command(terminal.Build(s.t), append(args[:len(args):len(args)], "--debug")...)
	command.Env, command.Dir = s.env, s.home
	output, _ := command.CombinedOutput()
	return string(output)
}

// wantNoSecret also looks for the tokens that have gone to the server.
func (s signedIn) wantNoSecret(where, text string) {
	s.t.Helper()
	secrets := s.secrets[:len(s.secrets):len(s.secrets)]
	for _, request := range s.proxy.Requests() {
		for _, name := range []string{"Authorization", "Authtoken", "X-Api-Key"} {
			if words := strings.Fields(request.Header.Get(name)); len(words) > 0 {
				secrets = append(secrets, words[len(words)-1])
			}
		}
	}
	if len(secrets) == len(s.secrets) {
		s.t.Fatal("no request was signed")
	}
	for _, secret := range secrets {
		if strings.Contains(text, secret) {
			s.t.Fatalf("%s has the secret %q:\n%s", where, secret, text)
		}
	}
}

func TestNoSecretIsLoggedOrSentToAnotherOrigin(t *testing.T) {
	t.Parallel()
	for _, name := range need.Sample(2, slices.Sorted(maps.Keys(waysToSignIn))) {
		start := waysToSignIn[name]
		t.Run(name, func(t *testing.T) {
			s := start(t)
			other, otherOrigin := tap.Start(t, http.NotFoundHandler())
			var log strings.Builder
			for _, command := range s.commands {
				before := len(s.proxy.Requests())
				log.WriteString(s.debug(command))
				// Each of the command's requests is redirected in turn.
				for _, sent := range s.proxy.Requests()[before:] {
					s.proxy.Intercept(redirecting(sent, otherOrigin))
					log.WriteString(s.debug(command))
				}
				s.proxy.Intercept(linkingTo(otherOrigin))
				log.WriteString(s.debug(command))
				s.proxy.Intercept(nil)
			}
			if !strings.Contains(log.String(), "debug: GET "+s.url) || !strings.Contains(log.String(), "redirects to "+otherOrigin) {
				t.Fatalf("no request or no redirect in\n%s", &log)
			}
			s.wantNoSecret("the output", log.String())
			s.wantNoSecret("the other origin", fmt.Sprint(other.Requests()))
		})
	}
}

func redirecting(sent tap.Request, origin string) interceptor {
	path, _, _ := strings.Cut(sent.Target, "?")
	return func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if r.Method == sent.Method && r.URL.EscapedPath() == path {
			http.Redirect(w, r, origin+r.RequestURI, http.StatusTemporaryRedirect)
		} else {
			forward.ServeHTTP(w, r)
		}
	}
}

// linkingTo has every address in a reply lead to another origin.
func linkingTo(origin string) interceptor {
	return rewriting(func(r *http.Request, body []byte) []byte {
		return bytes.ReplaceAll(body, []byte("http://"+r.Host), []byte(origin))
	})
}

func rewriting(change func(r *http.Request, body []byte) []byte) interceptor {
	return func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		r.Header.Del("Accept-Encoding")
		reply := heldReply(r, forward)
		reply.Header().Del("Content-Length")
		reply.Body = bytes.NewBuffer(change(r, reply.Body.Bytes()))
		passOn(w, reply)
	}
}
