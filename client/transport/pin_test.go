package transport

import (
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"sync/atomic"
	"testing"

	"kartotek/client"
	"kartotek/internal/testing/selfsigned"
)

func TestASelfSignedCertificateWorksOnlyWhileItIsThePinnedOne(t *testing.T) {
	t.Parallel()
	var requests atomic.Int32
	s := selfsigned.Start(t, http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	first := Fingerprint(s.Certificate())
	_, err := connect(t, Options{URL: s.URL}).Do(t.Context(), Request{})
	expectSentence(t, err, client.ErrUnreachable, "self-signed and names no host", "archive fingerprint="+first)
	if offered, is := errors.AsType[*SelfSignedError](err); !is || offered.Fingerprint() != first {
		t.Errorf("%v offers nothing to pin", err)
	}

	pinned := connect(t, Options{URL: s.URL, Fingerprint: first})
	if _, err := pinned.Do(t.Context(), Request{}); err != nil {
		t.Fatal(err)
	}
	pinned.Close()
	s.Renew()
	_, err = pinned.Do(t.Context(), Request{Method: http.MethodPost, Secret: true})
	expectSentence(t, err, client.ErrUnreachable, "not the one that is pinned", "archive fingerprint="+Fingerprint(s.Certificate()))
	if _, is := errors.AsType[*SelfSignedError](err); is || requests.Load() != 1 {
		t.Errorf("offered to be pinned: %v; requests: %d", is, requests.Load())
	}
}

func TestAPinHoldsAgainstACertificateThatIsTrusted(t *testing.T) {
	t.Parallel()
	s := serveTLS(t, answering(200, ""))
	other := Fingerprint(selfsigned.Start(t, nil).Certificate())
	_, err := connect(t, Options{URL: s.URL, CAFile: caFile(t, s), Fingerprint: other}).Do(t.Context(), Request{})
	expectSentence(t, err, client.ErrUnreachable, "not the one that is pinned")
	s.expectRequests(t, 0)

	_, err = New(Options{URL: "http://localhost", Fingerprint: other})
	expectSentence(t, err, nil, "plain HTTP has no certificate")
}

func TestAPinIsForTheServerAlone(t *testing.T) {
	t.Parallel()
	trusted, untrusted := serveTLS(t, answering(200, "")), selfsigned.Start(t, nil)
	s := selfsigned.Start(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, map[string]string{"/trusted": trusted.URL, "/untrusted": untrusted.URL}[r.URL.Path], http.StatusFound)
	}))
	c := connect(t, Options{URL: s.URL, CAFile: caFile(t, trusted), Fingerprint: Fingerprint(s.Certificate())})
	if _, err := c.Do(t.Context(), Request{Path: "trusted"}); err != nil {
		t.Error(err)
	}
	_, err := c.Do(t.Context(), Request{Path: "untrusted"})
	if _, isOffered := errors.AsType[*SelfSignedError](err); err == nil || isOffered {
		t.Errorf("got %v", err)
	}
}

func TestAPinnedServerIsReachedThroughAProxyThatSpeaksHTTPS(t *testing.T) {
	t.Parallel()
	s := selfsigned.Start(t, answering(200, "behind"))
	proxy := unstarted(t, func(w http.ResponseWriter, r *http.Request) {
		behind, err := net.Dial("tcp", r.Host)
		if err != nil {
			t.Error(err)
			return
		}
		t.Cleanup(func() { _ = behind.Close() })
		front, _, _ := http.NewResponseController(w).Hijack()
		t.Cleanup(func() { _ = front.Close() })
		write(front, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(behind, front) }()
		_, _ = io.Copy(front, behind)
	})
	proxy.StartTLS()
	c := connect(t, Options{URL: s.URL, CAFile: caFile(t, proxy), Fingerprint: Fingerprint(s.Certificate())})
	c.pool.Proxy = func(*http.Request) (*url.URL, error) { return url.Parse(proxy.URL) }
	c.pinned, _ = c.pinnedPool()
	if reply, err := c.Do(t.Context(), Request{}); err != nil || string(reply.Body) != "behind" {
		t.Fatalf("got %+v, %v", reply, err)
	}
	proxy.expectRequests(t, 1)

	c.Close()
	s.Renew()
	_, err := c.Do(t.Context(), Request{})
	expectSentence(t, err, client.ErrUnreachable, "not the one that is pinned")
}
