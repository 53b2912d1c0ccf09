package cora

import (
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/errtext"
	"kartotek/internal/testing/generate"
	"kartotek/schema"
)

func TestMain(m *testing.M) {
	generate.Main(m)
}

var (
	anna, bo, reader, nobody = coratest.Anna, coratest.Bo, coratest.Reader, coratest.User{}

	forReal client.WriteOptions
	dryRun  = client.WriteOptions{DryRun: true}
)

func reach(t testing.TB, url string) *transport.Client {
	t.Helper()
	// A server named for the tests may be on another machine.
	remote, err := transport.New(transport.Options{URL: url, Profile: "alvin", AllowHTTP: true})
	must(t, err)
	t.Cleanup(remote.Close)
	return remote
}

func loginAs(user coratest.User) client.Login {
	return client.Login{User: user.Login, Secret: func(context.Context) (string, error) { return user.Secret, nil }}
}

func connect(t testing.TB, url string, user coratest.User, options Options) *Client {
	t.Helper()
	if user.Password {
		options.Auth = Password
	}
	c := New(reach(t, url), loginAs(user), options)
	t.Cleanup(func() { must(t, c.Close()) })
	return c
}

var startingPool struct {
	sync.Mutex
	encoded []byte
}

// open connects to a server in the starting state. Only the first test waits for its definitions.
func open(t *testing.T, url string, user coratest.User) *Client {
	t.Helper()
	c := connect(t, url, user, Options{})
	startingPool.Lock()
	defer startingPool.Unlock()
	if startingPool.encoded == nil {
		first := connect(t, url, nobody, Options{})
		_, err := first.Types(t.Context())
		must(t, err)
		startingPool.encoded = first.cache.readPool()
	}
	c.cache.keepPool(startingPool.encoded)
	return c
}

// start gives a client, and the proxy that it goes through.
func start(t *testing.T, user coratest.User) (*Client, *coratest.Server, *coratest.Proxy) {
	t.Helper()
	server := coratest.Start(t)
	open(t, server.URL, nobody) // so that the proxy never sees the first fetch
	proxy := server.Proxy()
	return open(t, proxy.URL, user), server, proxy
}

func cacheFile(t testing.TB) string { return filepath.Join(t.TempDir(), "cache", "definitions") }

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func get(t testing.TB, c *Client, id string) client.Record {
	t.Helper()
	found, err := c.Get(t.Context(), id)
	must(t, err)
	return found
}

func types(t testing.TB, c *Client) schema.Types {
	t.Helper()
	all, err := c.Types(t.Context())
	must(t, err)
	return all
}

// assign takes pairs such as "title/mainTitle=Karta".
func assign(t *testing.T, definition *schema.Type, content *record.Node, pairs ...string) *record.Node {
	t.Helper()
	for _, pair := range pairs {
		at := strings.LastIndex(pair, "=")
		var err error
		content, err = definition.Assign(content, record.ParsePath(pair[:at]), pair[at+1:])
		must(t, err)
	}
	return content
}

func fresh(t *testing.T, c *Client, typeName string, pairs ...string) *record.Node {
	t.Helper()
	definition := types(t, c).Of(typeName).Creating()
	return definition.Prepare(assign(t, definition, definition.New(), pairs...), nil)
}

func create(t *testing.T, c *Client, typeName string, pairs ...string) client.Record {
	t.Helper()
	made, err := c.Create(t.Context(), typeName, fresh(t, c, typeName, pairs...), forReal)
	must(t, err)
	return made
}

func edited(t *testing.T, base client.Record, pairs ...string) *record.Node {
	t.Helper()
	return base.Definition.Prepare(assign(t, base.Definition, base.Content, pairs...), base.Content)
}

const (
	placeName = "authority[lang=swe]/0/geographic="
	title     = "title/mainTitle="
	heldByOne = "physicalLocation/heldBy/location=1"
)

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
	if strings.ContainsAny(errtext.Of(err), "\n<") {
		t.Errorf("%q is not one plain sentence", err)
	}
}

func errorAs[T error](t *testing.T, err error) T {
	t.Helper()
	found, ok := errors.AsType[T](err)
	if !ok {
		t.Fatalf("got %v, want a %T", err, found)
	}
	return found
}

// A route is a method and part of an address, such as "POST /apptoken".
func isRoute(route, method, target string) bool {
	wanted, part, _ := strings.Cut(route, " ")
	return strings.HasPrefix(method, wanted) && strings.Contains(target, part)
}

func sent(proxy *coratest.Proxy, route string) []coratest.Request {
	var matching []coratest.Request
	for _, request := range proxy.Requests() {
		if isRoute(route, request.Method, request.Target) {
			matching = append(matching, request)
		}
	}
	return matching
}

func expectSent(t *testing.T, proxy *coratest.Proxy, route string, want int) {
	t.Helper()
	var got []string
	for _, request := range sent(proxy, route) {
		got = append(got, request.Method+" "+request.Target)
	}
	if len(got) != want {
		t.Errorf("%d requests are %q, want %d: %q", len(got), route, want, got)
	}
}

func intercept(proxy *coratest.Proxy, route string, handle func(http.ResponseWriter, *http.Request, http.Handler)) {
	proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if isRoute(route, r.Method, r.RequestURI) {
			handle(w, r, forward)
		} else {
			forward.ServeHTTP(w, r)
		}
	})
}

func answerWith(proxy *coratest.Proxy, route string, status int, body string) {
	intercept(proxy, route, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	})
}

const webPage = "<html><head><title>Welcome</title></head></html>"

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%s never happened", what)
		}
	}
}

// warnings collects what a client warns of from now on.
func warnings(c *Client) *[]string {
	var heard []string
	c.options.Warn = func(message string) { heard = append(heard, message) }
	return &heard
}
