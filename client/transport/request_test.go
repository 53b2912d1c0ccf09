package transport

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"kartotek/client"
)

var aWrite = Request{Method: http.MethodPost, Body: []byte("{}")}

func TestRequestGoesBelowTheBasePath(t *testing.T) {
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		write(w, strings.Join([]string{r.Method, r.RequestURI, r.UserAgent(), r.Header.Get("Accept"), string(body)}, " "))
	})
	reply, err := connect(t, Options{URL: s.URL + "/repo/", UserAgent: "kartotek/1"}).Do(t.Context(), Request{
		Method: http.MethodPut, Path: "a/" + EscapeSegment("é +/?#;"), Query: url.Values{"q": {"a+b"}},
		Header: http.Header{"Accept": {"text/xml"}}, Body: []byte("sent"),
	})
	if want := "PUT /repo/a/%C3%A9%20%2B%2F%3F%23%3B?q=a%2Bb kartotek/1 text/xml sent"; err != nil || string(reply.Body) != want {
		t.Errorf("got %+v, %v; want %s", reply, err, want)
	}
}

func TestOnlyReadsAreTriedAgain(t *testing.T) {
	for name, trouble := range map[string]http.HandlerFunc{
		"reset": hangUp, "cut short": cutShort(200), "429": answering(429, ""), "502": answering(502, ""), "503": answering(503, ""),
	} {
		t.Run(name, func(t *testing.T) {
			for _, c := range []struct {
				request Request
				want    int32
			}{
				{Request{}, int32(retryPolicy.Tries)}, {Request{Method: http.MethodPost, Effect: Read}, int32(retryPolicy.Tries)},
				{aWrite, 1}, {Request{Method: http.MethodDelete}, 1}, {Request{Method: http.MethodPost, Effect: Harmless}, 1},
			} {
				s := serve(t, trouble)
				if reply, err := connect(t, Options{URL: s.URL}).Do(t.Context(), c.request); err == nil && reply.OK() {
					t.Errorf("%+v succeeded", c.request)
				}
				s.expectRequests(t, c.want)
			}
		})
	}
}

func TestRetryAfter(t *testing.T) {
	var s *server
	s = serve(t, func(w http.ResponseWriter, r *http.Request) {
		if s.requests.Load() != 2 {
			w.Header().Set("Retry-After", r.URL.Query().Get("wait"))
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	})
	c := connect(t, Options{URL: s.URL})
	var waited time.Duration
	c.sleep = func(_ context.Context, pause time.Duration) error { waited += pause; return nil }
	if reply, err := c.Do(t.Context(), Request{Query: url.Values{"wait": {"7"}}}); err != nil || !reply.OK() || waited != 7*time.Second {
		t.Errorf("got %+v, %v after waiting %v", reply, err, waited)
	}
	reply, err := c.Do(t.Context(), Request{Query: url.Values{"wait": {"3600"}}})
	if err != nil {
		t.Fatal(err)
	}
	s.expectRequests(t, 3)
	expectSentence(t, c.Unexpected(reply, ""), client.ErrUnreachable, "try again in 1h")
}

func TestWriteThatMayHaveArrivedIsInDoubt(t *testing.T) {
	t.Parallel()
	for name, trouble := range map[string]http.HandlerFunc{
		"reset": hangUp, "silence": staySilent, "cut short": cutShort(200),
		"500": answering(500, ""), "502": answering(502, "<html><title>Bad Gateway</title>"), "504": answering(504, ""),
		"too large": answering(200, strings.Repeat("x", 200)),
	} {
		t.Run(name, func(t *testing.T) {
			request := aWrite
			request.Limit = 100
			_, err := connect(t, Options{URL: serve(t, trouble).URL, Timeout: 500 * time.Millisecond}).Do(t.Context(), request)
			if !inDoubt(err) || errors.Is(err, client.ErrUnreachable) {
				t.Errorf("got %v", err)
			}
			expectSentence(t, err, nil, "not known whether")
		})
	}
}

func TestWriteThatSurelyFailedIsNotInDoubt(t *testing.T) {
	for _, refusal := range []http.HandlerFunc{answering(400, ""), answering(429, ""), cutShort(403)} {
		if reply, err := connect(t, Options{URL: serve(t, refusal).URL}).Do(t.Context(), aWrite); err != nil || reply.OK() {
			t.Errorf("got %+v, %v", reply, err)
		}
	}
	untrusted := serveTLS(t, answering(200, ""))
	refused := connect(t, Options{URL: "http://localhost"})
	refused.pool.DialContext = closedPort
	for _, c := range []*Client{refused, connect(t, Options{URL: untrusted.URL})} {
		if _, err := c.Do(t.Context(), aWrite); inDoubt(err) || !errors.Is(err, client.ErrUnreachable) {
			t.Errorf("got %v", err)
		}
	}
}

func inDoubt(err error) bool {
	var doubt *client.UnknownOutcomeError
	return errors.As(err, &doubt)
}

func TestCancelling(t *testing.T) {
	for _, request := range []Request{{}, aWrite} {
		ctx, cancel := context.WithCancel(t.Context())
		s := serve(t, func(w http.ResponseWriter, r *http.Request) { cancel(); staySilent(w, r) })
		c := connect(t, Options{URL: s.URL})
		_, err := c.Do(ctx, request)
		if expectSentence(t, err, context.Canceled); inDoubt(err) != (request.effect() == Write) {
			t.Errorf("%s, cancelled on the way, gave %v", request.method(), err)
		}
		if _, err := c.Do(ctx, request); inDoubt(err) || !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled beforehand, gave %v", request.method(), err)
		}
		s.expectRequests(t, 1)
	}
}

func TestTimeoutSparesAReplyThatKeepsComing(t *testing.T) {
	t.Parallel()
	const parts, gap = 30, 50 * time.Millisecond
	s := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		for range parts {
			write(w, "x")
			_ = http.NewResponseController(w).Flush()
			time.Sleep(gap)
		}
	})
	reply, err := connect(t, Options{URL: s.URL, Timeout: parts * gap * 2 / 3}).Do(t.Context(), Request{})
	if err != nil || len(reply.Body) != parts {
		t.Errorf("got %+v, %v", reply, err)
	}
}

func TestStream(t *testing.T) {
	t.Parallel()
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/missing" {
			answering(404, "gone")(w, r)
			return
		}
		write(w, "start")
		_ = http.NewResponseController(w).Flush()
		staySilent(w, r)
	})
	c := connect(t, Options{URL: s.URL, Timeout: time.Second})
	if reply, stream, err := c.Stream(t.Context(), Request{Path: "missing"}); err != nil || stream != nil || string(reply.Body) != "gone" {
		t.Errorf("got %+v, %v, %v", reply, stream, err)
	}
	_, stream, err := c.Stream(t.Context(), Request{})
	if err != nil {
		t.Fatal(err)
	}
	defer stream.Close()
	read, err := io.ReadAll(stream)
	if expectSentence(t, err, client.ErrUnreachable, "within 1s"); string(read) != "start" {
		t.Errorf("read %q", read)
	}
}

func TestReplyLimitCountsDecompressedBytes(t *testing.T) {
	const size = 2 << 20
	s := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		packer := gzip.NewWriter(w)
		write(packer, strings.Repeat("x", size))
		_ = packer.Close()
	})
	c := connect(t, Options{URL: s.URL})
	if reply, err := c.Do(t.Context(), Request{Limit: size}); err != nil || len(reply.Body) != size {
		t.Errorf("a reply at the limit gave %v", err)
	}
	_, err := c.Do(t.Context(), Request{Limit: 1 << 20})
	expectSentence(t, err, nil, "limit of 1 MB")
	s.expectRequests(t, 2)
}
