package transport

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"kartotek/client"
)

func streaming(length int64, content io.Reader) Request {
	return Request{Method: http.MethodPost, Source: &Source{Length: length, Open: func() (io.Reader, error) { return content, nil }}}
}

func TestSourceIsSentWithItsLength(t *testing.T) {
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		n, _ := io.Copy(io.Discard, r.Body)
		fmt.Fprint(w, r.ContentLength, n)
	})
	reply, err := connect(t, Options{URL: s.URL}).Do(t.Context(), streaming(1<<20, strings.NewReader(strings.Repeat("a", 1<<20))))
	if err != nil || string(reply.Body) != "1048576 1048576" {
		t.Errorf("got %v, %v", reply, err)
	}
}

func TestUnreadableSourceLeavesNoDoubt(t *testing.T) {
	s, broken := serve(t, staySilent), errors.New("the disk is broken")
	_, err := connect(t, Options{URL: s.URL}).Do(t.Context(), streaming(10, io.MultiReader(strings.NewReader("half"), iotest.ErrReader(broken))))
	if _, inDoubt := errors.AsType[*client.UnknownOutcomeError](err); inDoubt || !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func TestPatienceAddsToTheTimeout(t *testing.T) {
	c := connect(t, Options{URL: serve(t, staySilent).URL, Timeout: 10 * time.Millisecond})
	_, err := c.Do(t.Context(), Request{Patience: 20 * time.Millisecond})
	expectSentence(t, err, client.ErrUnreachable, "within 30ms")
}

func TestSecretHeaderFollowsNoRedirect(t *testing.T) {
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("authToken") == "secret" {
			http.Redirect(w, r, "/moved", http.StatusFound)
		}
	})
	_, err := connect(t, Options{URL: s.URL}).Do(t.Context(), Request{SecretHeader: http.Header{"authToken": {"secret"}}})
	expectSentence(t, err, nil, "/moved", "credentials were not sent")
	s.expectRequests(t, 1)
}

func TestWholeAddressIsFollowedOnlyOnTheOrigin(t *testing.T) {
	own, other := serve(t, func(w http.ResponseWriter, r *http.Request) { write(w, r.URL.Path) }), serve(t, answering(http.StatusOK, ""))
	c := connect(t, Options{URL: own.URL + "/base"})
	if reply, err := c.Do(t.Context(), Request{URL: own.URL + "/login"}); err != nil || string(reply.Body) != "/login" {
		t.Errorf("got %v, %v", reply, err)
	}
	for _, address := range []string{other.URL, "/login", strings.Replace(own.URL, "http", "https", 1), strings.Replace(own.URL, "//", "//user@", 1)} {
		_, err := c.Do(t.Context(), Request{URL: address})
		expectSentence(t, err, client.ErrForbidden, "another server")
	}
	own.expectRequests(t, 1)
	other.expectRequests(t, 0)
}
