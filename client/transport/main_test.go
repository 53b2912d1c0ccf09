package transport

import (
	"context"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"kartotek/internal/testing/errtext"
)

// TestMain puts a proxy on loopback into the environment, which net/http reads only
// once. It forwards nothing, so no test can leave this machine.
func TestMain(m *testing.M) {
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodConnect {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		write(w, "proxied "+r.URL.String()+" "+r.Header.Get("Authorization"))
	}))
	for name, value := range map[string]string{"HTTP_PROXY": proxy.URL, "HTTPS_PROXY": proxy.URL, "NO_PROXY": "direct.invalid"} {
		if err := os.Setenv(name, value); err != nil {
			panic(err)
		}
	}
	code := m.Run()
	proxy.Close()
	os.Exit(code)
}

func write(w io.Writer, body string) { _, _ = io.WriteString(w, body) }

// server counts the requests that reach it.
type server struct {
	*httptest.Server
	requests atomic.Int32
}

func unstarted(t *testing.T, handle http.HandlerFunc) *server {
	s := &server{}
	s.Server = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.requests.Add(1)
		handle(w, r)
	}))
	s.Config.ErrorLog = log.New(io.Discard, "", 0)
	t.Cleanup(s.Close)
	return s
}

func serve(t *testing.T, handle http.HandlerFunc) *server {
	s := unstarted(t, handle)
	s.Start()
	return s
}

func serveTLS(t *testing.T, handle http.HandlerFunc) *server {
	s := unstarted(t, handle)
	s.EnableHTTP2 = true
	s.StartTLS()
	return s
}

func (s *server) expectRequests(t *testing.T, want int32) {
	t.Helper()
	if got := s.requests.Load(); got != want {
		t.Errorf("the server got %d requests, want %d", got, want)
	}
}

func answering(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		write(w, body)
	}
}

func hangUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func staySilent(_ http.ResponseWriter, r *http.Request) {
	_, _ = io.Copy(io.Discard, r.Body)
	<-r.Context().Done()
}

func cutShort(status int) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "100")
		w.WriteHeader(status)
		write(w, `{"id":`)
	}
}

// connect makes a client that does not wait between tries.
func connect(t *testing.T, options Options) *Client {
	t.Helper()
	options.Profile = "archive"
	c, err := New(options)
	if err != nil {
		t.Fatal(err)
	}
	c.sleep = func(context.Context, time.Duration) error { return nil }
	t.Cleanup(c.Close)
	return c
}

// closedPort is a dialer's answer when nothing listens, without a port that another test could take.
func closedPort(context.Context, string, string) (net.Conn, error) {
	return nil, &net.OpError{Op: "dial", Net: "tcp", Err: os.NewSyscallError("connect", syscall.ECONNREFUSED)}
}

// expectSentence checks an error's kind, unless that is nil, and its words.
func expectSentence(t *testing.T, err, kind error, parts ...string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) {
		t.Fatalf("got %v, want an error of the kind %v", err, kind)
	}
	for _, part := range parts {
		if !strings.Contains(errtext.Of(err), part) {
			t.Errorf("%q does not say %q", err, part)
		}
	}
	for _, jargon := range []string{"\n", "\x1b", "<", "x509", "tls:", "dial tcp", "EOF", "context ", "net/http"} {
		if strings.Contains(errtext.Of(err), jargon) {
			t.Errorf("%q holds %q", err, jargon)
		}
	}
}
