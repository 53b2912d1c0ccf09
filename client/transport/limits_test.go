package transport

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
)

func packed(plain string) string {
	var buffer bytes.Buffer
	packer := gzip.NewWriter(&buffer)
	write(packer, plain)
	_ = packer.Close()
	return buffer.String()
}

// The server would send a gigabyte. What it gets rid of before the client hangs up shows how soon that was.
func TestEndlessReplyIsRefusedSoonAfterTheLimit(t *testing.T) {
	const limit, inFlight = 1 << 20, 32 << 20
	for name, c := range map[string]struct{ encoding, piece string }{
		"plain":                 {"", strings.Repeat("x", 1<<16)},
		"inflating a lot":       {"gzip", packed(strings.Repeat("x", 1<<24))},
		"inflating to nothing":  {"gzip", strings.Repeat(packed(""), 1<<11)},
		"in a foreign encoding": {"br", strings.Repeat("x", 1<<16)},
	} {
		t.Run(name, func(t *testing.T) {
			var sent atomic.Int64
			s := serve(t, func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Content-Encoding", c.encoding)
				for err := error(nil); err == nil && sent.Add(int64(len(c.piece))) < 1<<30; {
					_, err = io.WriteString(w, c.piece)
				}
			})
			_, err := connect(t, Options{URL: s.URL}).Do(t.Context(), Request{Limit: limit})
			expectSentence(t, err, nil, "limit of 1 MB")
			if s.expectRequests(t, 1); sent.Load() > limit+inFlight {
				t.Errorf("the client took %d bytes", sent.Load())
			}
		})
	}
}

func TestAnnouncedSizeIsRefusedUnread(t *testing.T) {
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Length", "1000000000")
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})
	_, err := connect(t, Options{URL: s.URL}).Do(t.Context(), Request{})
	expectSentence(t, err, nil, "limit of 64 MB")
}

func TestHugeHeadersAreRefused(t *testing.T) {
	s := serve(t, func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("X-Padding", strings.Repeat("x", 2<<20)) })
	_, err := connect(t, Options{URL: s.URL}).Do(t.Context(), Request{})
	expectSentence(t, err, nil, "headers", "limit of 1 MB")
	s.expectRequests(t, 1)
}

func TestOnlyTheCompressionThatWeAskedForIsUndone(t *testing.T) {
	body := packed("plain")
	c := connect(t, Options{URL: serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		w.Header().Set("X-Asked", r.Header.Get("Accept-Encoding"))
		write(w, body)
	}).URL})
	for _, want := range []struct {
		header      http.Header
		asked, body string
	}{{nil, "gzip", "plain"}, {http.Header{"Range": {"bytes=0-"}}, "", body}, {http.Header{"Accept-Encoding": {"gzip"}}, "gzip", body}} {
		reply, err := c.Do(t.Context(), Request{Header: want.header})
		if err != nil || reply.Header.Get("X-Asked") != want.asked || string(reply.Body) != want.body {
			t.Errorf("with %v, got %+v, %v", want.header, reply, err)
		}
	}
}
