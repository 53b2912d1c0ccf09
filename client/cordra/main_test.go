package cordra

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/conformance"
	"kartotek/client/transport"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/errtext"
	"kartotek/internal/testing/generate"
)

func TestMain(m *testing.M) { generate.Main(m) }

func TestConformance(t *testing.T) {
	conformance.Run(t, func(t *testing.T) conformance.Subject {
		server := cordratest.Start(t)
		return subjectAt(t, server, server.Proxy().URL)
	})
}

func subjectAt(t *testing.T, server *cordratest.Server, url string) conformance.Subject {
	t.Helper()
	subject := conformance.Subject{Repository: open(t, url, admin), AddType: server.AddType}
	if !server.Has(cordratest.SortByID) {
		subject.Lacks = []conformance.Ability{conformance.TiesByID}
	}
	return subject
}

func TestConformanceOfOtherReleases(t *testing.T) {
	for _, name := range []string{"1.0.7", "later"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			conformance.Run(t, func(t *testing.T) conformance.Subject {
				server := cordratest.StartStandIn(t, cordratest.Releases()[name])
				return subjectAt(t, server, server.URL)
			})
		})
	}
}

var (
	admin = as(cordratest.User, cordratest.Password)
	guest client.Login
	write client.WriteOptions
)

func as(user, password string) client.Login {
	return client.Login{User: user, Secret: func(context.Context) (string, error) { return password, nil }}
}

func reach(t *testing.T, url string) *transport.Client {
	t.Helper()
	// A server named for the tests may be on another machine.
	remote, err := transport.New(transport.Options{URL: url, Profile: "archive", AllowHTTP: true})
	must(t, err)
	t.Cleanup(remote.Close)
	return remote
}

func open(t *testing.T, url string, login client.Login) *Client {
	t.Helper()
	return New(reach(t, url), login)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func get(t *testing.T, c *Client, id string) client.Record {
	t.Helper()
	found, err := c.Get(t.Context(), id)
	must(t, err)
	return found
}

// expectError checks an error's kind, unless that is nil, and its words.
func expectError(t *testing.T, err, kind error, parts ...string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) {
		t.Fatalf("got %v, want an error of the kind %v", err, kind)
	}
	for _, part := range parts {
		if !strings.Contains(errtext.Of(err), part) {
			t.Errorf("%q does not say %q", err, part)
		}
	}
}

// sent lists the requests that start with a method and a path, such as "POST /auth/token".
func sent(proxy *cordratest.Proxy, start string) []cordratest.Request {
	var matching []cordratest.Request
	for _, request := range proxy.Requests() {
		if strings.HasPrefix(request.Method+" "+strings.TrimPrefix(request.Target, "/cordra"), start) {
			matching = append(matching, request)
		}
	}
	return matching
}

func expectSent(t *testing.T, proxy *cordratest.Proxy, start string, want int) {
	t.Helper()
	if got := sent(proxy, start); len(got) != want {
		t.Errorf("%d requests start with %q, want %d: %+v", len(got), start, want, got)
	}
}

// answerWith has the proxy answer the requests that start with a method and a path.
func answerWith(proxy *cordratest.Proxy, start string, status int, body string) {
	proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if !strings.HasPrefix(r.Method+" "+strings.TrimPrefix(r.URL.Path, "/cordra"), start) {
			forward.ServeHTTP(w, r)
			return
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	})
}

const webPage = "<html><head><title>Welcome</title></head></html>"

// site is a server, watched for harmful requests, and a client that is signed in to it as admin.
type site struct {
	*cordratest.Server
	proxy   *cordratest.Proxy
	c       *Client
	release string
}

func startSite(t *testing.T, release string) site {
	t.Helper()
	server := cordratest.StartStandIn(t, cordratest.Releases()[release])
	proxy := server.HarmlessProxy()
	return site{server, proxy, open(t, proxy.URL, admin), release}
}

func onEveryRelease(t *testing.T, test func(t *testing.T, s site)) {
	for release := range cordratest.Releases() {
		t.Run(release, func(t *testing.T) { test(t, startSite(t, release)) })
	}
}

// note makes a record of a type that takes anything.
func (s site) note(t *testing.T, content string) client.Record {
	t.Helper()
	return get(t, s.c, s.Create(s.AddType("Note", `{}`), "", content))
}
