package transport

import (
	"context"
	"crypto/tls"
	"encoding/pem"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"kartotek/client"
)

func saved(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "ca.crt")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func asPEM(s *server) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: s.Certificate().Raw}))
}

func caFile(t *testing.T, s *server) string { return saved(t, asPEM(s)) }

func TestCAFile(t *testing.T) {
	s := serveTLS(t, answering(200, "trusted"))
	_, err := connect(t, Options{URL: s.URL}).Do(t.Context(), Request{})
	expectSentence(t, err, client.ErrUnreachable, "not signed by an authority", "archive ca_file=")

	for form, content := range map[string]string{
		"PEM": asPEM(s), "BOM and CRLF": "\uFEFF" + strings.ReplaceAll(asPEM(s), "\n", "\r\n"), "DER": string(s.Certificate().Raw),
	} {
		if reply, err := connect(t, Options{URL: s.URL, CAFile: saved(t, content)}).Do(t.Context(), Request{}); err != nil || string(reply.Body) != "trusted" {
			t.Errorf("%s gave %+v, %v", form, reply, err)
		}
	}
	_, err = New(Options{URL: s.URL, CAFile: saved(t, "some notes")})
	expectSentence(t, err, nil, "holds no certificate", "profile set archive ca_file=")
	_, err = New(Options{URL: s.URL, CAFile: filepath.Join(t.TempDir(), "absent")})
	expectSentence(t, err, os.ErrNotExist, "cannot read the CA file")
}

func TestWrongHostName(t *testing.T) {
	s := serveTLS(t, answering(200, ""))
	c := connect(t, Options{URL: "https://direct.invalid", CAFile: caFile(t, s)})
	c.pool.DialContext = func(context.Context, string, string) (net.Conn, error) {
		return net.Dial("tcp", s.Listener.Addr().String())
	}
	_, err := c.Do(t.Context(), Request{})
	expectSentence(t, err, client.ErrUnreachable, "certificate of direct.invalid is for "+s.Certificate().DNSNames[0])
}

func TestServerThatWantsAClientCertificate(t *testing.T) {
	s := unstarted(t, answering(200, ""))
	s.TLS = &tls.Config{ClientAuth: tls.RequireAnyClientCert, MaxVersion: tls.VersionTLS12}
	s.StartTLS()
	_, err := connect(t, Options{URL: s.URL, CAFile: caFile(t, s)}).Do(t.Context(), Request{})
	expectSentence(t, err, client.ErrUnreachable, "client certificate")
}

func TestNoConnectionFailsAtOnce(t *testing.T) {
	noName := func(context.Context, string, string) (net.Conn, error) {
		return nil, &net.OpError{Op: "dial", Err: &net.DNSError{Name: "direct.invalid", IsNotFound: true}}
	}
	for _, c := range []struct {
		url, want string
		dial      func(context.Context, string, string) (net.Conn, error)
	}{
		{"https://direct.invalid", "no server named direct.invalid", noName},
		{"https://direct.invalid", "direct.invalid refused the connection", closedPort},
		{"https://archive.invalid", "the proxy on the way to archive.invalid", closedPort},
	} {
		var dials atomic.Int32
		remote := connect(t, Options{URL: c.url})
		remote.pool.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
			dials.Add(1)
			return c.dial(ctx, network, address)
		}
		_, err := remote.Do(t.Context(), Request{})
		if expectSentence(t, err, client.ErrUnreachable, c.want); dials.Load() != 1 {
			t.Errorf("%q took %d tries", err, dials.Load())
		}
	}
}

func TestSilence(t *testing.T) {
	c := connect(t, Options{URL: serve(t, staySilent).URL, Timeout: 50 * time.Millisecond})
	_, err := c.Do(t.Context(), Request{})
	expectSentence(t, err, client.ErrUnreachable, "within 50ms", "archive timeout=")
}

func TestWrongScheme(t *testing.T) {
	plain := serve(t, answering(200, ""))
	_, err := connect(t, Options{URL: "https://" + plain.Listener.Addr().String()}).Do(t.Context(), Request{})
	expectSentence(t, err, client.ErrUnreachable, "does not speak HTTPS")

	secure := serveTLS(t, answering(200, ""))
	c := connect(t, Options{URL: "http://" + secure.Listener.Addr().String()})
	reply, err := c.Do(t.Context(), Request{})
	if err != nil {
		t.Fatal(err)
	}
	expectSentence(t, c.Unexpected(reply, ""), client.ErrUnreachable, "expects HTTPS", "url="+secure.URL)

	// Jetty answers plain HTTP with a TLS alert.
	alert := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		if connection, _, err := http.NewResponseController(w).Hijack(); err == nil {
			write(connection, "\x15\x03\x03\x00\x02\x02\x50")
			_ = connection.Close()
		}
	})
	_, err = connect(t, Options{URL: alert.URL}).Do(t.Context(), Request{})
	expectSentence(t, err, client.ErrUnreachable, "try https://")
}

func TestWebPageBecomesItsTitle(t *testing.T) {
	const page = "<!DOCTYPE html>\n<html><head><title>Down for\n  \x1b[2Jrepair &amp; paint</title></head><body><h1>Sorry</h1></body></html>"
	for status, want := range map[int]string{200: "url=URL", 404: "url=URL", 500: "administrator", 503: "try again later"} {
		c := connect(t, Options{URL: serve(t, answering(status, page)).URL})
		reply, err := c.Do(t.Context(), Request{})
		if err != nil {
			t.Fatal(err)
		}
		expectSentence(t, c.Unexpected(reply, ""), nil, `a web page titled "Down for ␛[2Jrepair & paint"`, want)
	}
	c := connect(t, Options{URL: serve(t, answering(200, page)).URL})
	if reply, err := c.Do(t.Context(), aWrite); err != nil || !inDoubt(c.Unexpected(reply, "")) {
		t.Errorf("a write that was answered with a page is not in doubt: %v", err)
	}
}
