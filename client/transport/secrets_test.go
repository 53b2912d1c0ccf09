package transport

import (
	"context"
	"net"
	"net/http"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/testing/errtext"
)

var signed = Request{Header: http.Header{"Authorization": {"Bearer hemlig"}}}

func TestSecretsNeedEncryptionOrLoopback(t *testing.T) {
	c := connect(t, Options{URL: "http://archive.invalid"})
	c.pool.DialContext = func(context.Context, string, string) (net.Conn, error) {
		t.Error("a connection was asked for")
		return nil, net.ErrClosed
	}
	for _, request := range []Request{signed, {Method: http.MethodPost, Secret: true}} {
		_, err := c.Do(t.Context(), request)
		expectSentence(t, err, client.ErrForbidden, "`kartotek profile set archive allow_http=true`")
	}
	for _, address := range []string{"http://localhost:8080", "http://127.0.0.2", "http://[::1]", "https://archive.invalid"} {
		if err := connect(t, Options{URL: address}).CheckSecrets(); err != nil {
			t.Errorf("%s gave %v", address, err)
		}
	}
}

func TestProxyComesFromTheEnvironment(t *testing.T) {
	reply, err := connect(t, Options{URL: "http://archive.invalid"}).Do(t.Context(), Request{Path: "open"})
	if err != nil || string(reply.Body) != "proxied http://archive.invalid/open " {
		t.Errorf("a guest got %+v, %v", reply, err)
	}
	reply, err = connect(t, Options{URL: "http://archive.invalid", AllowHTTP: true}).Do(t.Context(), signed)
	if err != nil || string(reply.Body) != "proxied http://archive.invalid/ Bearer hemlig" {
		t.Errorf("with AllowHTTP, got %+v, %v", reply, err)
	}
	_, err = connect(t, Options{URL: "https://archive.invalid"}).Do(t.Context(), aWrite)
	expectSentence(t, err, client.ErrUnreachable, "the proxy 127.0.0.1", "403", "HTTPS_PROXY")
}

func redirecting(status int, target string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/moved" {
			write(w, r.Header.Get("Authorization"))
			return
		}
		http.Redirect(w, r, target, status)
	}
}

func TestSecretsStayAtTheirOrigin(t *testing.T) {
	home := connect(t, Options{URL: serve(t, redirecting(302, "/moved")).URL})
	if reply, err := home.Do(t.Context(), signed); err != nil || string(reply.Body) != "Bearer hemlig" {
		t.Errorf("within the origin, got %+v, %v", reply, err)
	}
	// Another port is another origin, although net/http would send the header there.
	other := serve(t, answering(200, "elsewhere"))
	away := connect(t, Options{URL: serve(t, redirecting(307, other.URL+"/there?ticket=hemlig")).URL})
	for _, request := range []Request{signed, {Secret: true}} {
		_, err := away.Do(t.Context(), request)
		if expectSentence(t, err, nil, other.URL+"/there", "url=URL"); strings.Contains(errtext.Of(err), "hemlig") {
			t.Errorf("%q repeats the ticket", err)
		}
	}
	other.expectRequests(t, 0)
	if reply, err := away.Do(t.Context(), Request{}); err != nil || string(reply.Body) != "elsewhere" {
		t.Errorf("without a secret, got %+v, %v", reply, err)
	}
}

func TestWritesFollowNoRedirect(t *testing.T) {
	for _, status := range []int{301, 302, 303, 307, 308} {
		s := serve(t, redirecting(status, "/moved"))
		_, err := connect(t, Options{URL: s.URL}).Do(t.Context(), aWrite)
		if expectSentence(t, err, nil, s.URL+"/moved"); inDoubt(err) != (status == http.StatusSeeOther) {
			t.Errorf("%d gave %v", status, err)
		}
		s.expectRequests(t, 1)
	}
}

func TestRedirectsNeitherLoopNorDropEncryption(t *testing.T) {
	_, err := connect(t, Options{URL: serve(t, redirecting(302, "/")).URL}).Do(t.Context(), Request{})
	expectSentence(t, err, nil, "again and again")

	plain := serve(t, answering(200, ""))
	secure := serveTLS(t, redirecting(302, plain.URL))
	_, err = connect(t, Options{URL: secure.URL, CAFile: caFile(t, secure)}).Do(t.Context(), Request{})
	expectSentence(t, err, nil, "not encrypted")
	plain.expectRequests(t, 0)
}
