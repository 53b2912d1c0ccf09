package transport

import (
	"bytes"
	"crypto/tls"
	"errors"
	"io"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"

	"kartotek/client"
)

// serveFrames is an HTTP/2 server that leaves each whole request to handle, which is told its number from 1 on.
func serveFrames(t *testing.T, handle func(framer *http2.Framer, stream uint32, request, connection int32)) (*Client, *atomic.Int32) {
	var requests, connections atomic.Int32
	s := unstarted(t, answering(http.StatusHTTPVersionNotSupported, ""))
	s.EnableHTTP2 = true
	s.Config.TLSNextProto = map[string]func(*http.Server, *tls.Conn, http.Handler){"h2": func(_ *http.Server, conn *tls.Conn, _ http.Handler) {
		connection, framer := connections.Add(1), http2.NewFramer(conn, conn)
		_, err := io.CopyN(io.Discard, conn, int64(len(http2.ClientPreface)))
		for err = errors.Join(err, framer.WriteSettings()); err == nil; {
			var frame http2.Frame
			frame, err = framer.ReadFrame()
			if part, isOfRequest := frame.(interface{ StreamEnded() bool }); isOfRequest && part.StreamEnded() {
				handle(framer, frame.Header().StreamID, requests.Add(1), connection)
			}
		}
	}}
	s.StartTLS()
	c := connect(t, Options{URL: s.URL, Timeout: time.Second})
	c.pool.TLSClientConfig.RootCAs = s.Client().Transport.(*http.Transport).TLSClientConfig.RootCAs
	return c, &requests
}

func answerOK(framer *http2.Framer, stream uint32) {
	var block bytes.Buffer
	_ = hpack.NewEncoder(&block).WriteField(hpack.HeaderField{Name: ":status", Value: "200"})
	_ = framer.WriteHeaders(http2.HeadersFrameParam{StreamID: stream, BlockFragment: block.Bytes(), EndStream: true, EndHeaders: true})
}

var everyKindOfWrite = map[string]Request{
	"with a body": aWrite, "without one": {Method: http.MethodDelete}, "by GET": {Effect: Write},
}

func TestAWriteThatHTTP2ResetsIsNotSentAgain(t *testing.T) {
	for name, request := range everyKindOfWrite {
		c, requests := serveFrames(t, func(framer *http2.Framer, stream uint32, number, _ int32) {
			if number > 1 {
				answerOK(framer, stream)
				return
			}
			_ = framer.WriteRSTStream(stream, http2.ErrCodeProtocol)
		})
		if _, err := c.Do(t.Context(), request); !inDoubt(err) || requests.Load() != 1 {
			t.Errorf("%s: sent %d times, and got %v", name, requests.Load(), err)
		}
	}
}

func TestAWriteThatHTTP2VouchesItHasNotTakenIsSentAgain(t *testing.T) {
	for name, refuse := range map[string]func(*http2.Framer, uint32) error{
		"refused": func(framer *http2.Framer, stream uint32) error {
			return framer.WriteRSTStream(stream, http2.ErrCodeRefusedStream)
		},
		"retired": func(framer *http2.Framer, _ uint32) error { return framer.WriteGoAway(0, http2.ErrCodeNo, nil) },
	} {
		c, requests := serveFrames(t, func(framer *http2.Framer, stream uint32, number, _ int32) {
			if number > 1 {
				answerOK(framer, stream)
				return
			}
			_ = refuse(framer, stream)
		})
		if reply, err := c.Do(t.Context(), aWrite); err != nil || !reply.OK() || requests.Load() != 2 {
			t.Errorf("%s: sent %d times, and got %v", name, requests.Load(), err)
		}
	}
}

func TestTheCheckAfterSilenceTakesANewConnection(t *testing.T) {
	t.Parallel()
	c, _ := serveFrames(t, func(framer *http2.Framer, stream uint32, _, connection int32) {
		if connection > 1 {
			answerOK(framer, stream)
		}
	})
	if _, err := c.Do(t.Context(), aWrite); !inDoubt(err) {
		t.Fatalf("got %v", err)
	}
	if _, err := c.Do(t.Context(), Request{}); err != nil {
		t.Error(err)
	}
}

func TestAWriteByGETOnAReusedConnectionIsNotSentAgain(t *testing.T) {
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/call" {
			hangUp(w, r)
		}
	})
	c := connect(t, Options{URL: s.URL})
	if _, err := c.Do(t.Context(), Request{}); err != nil {
		t.Fatal(err)
	}
	if _, err := c.Do(t.Context(), Request{Path: "call", Effect: Write}); !inDoubt(err) {
		t.Errorf("got %v", err)
	}
	s.expectRequests(t, 2)
}

func TestA503LeavesAWriteInDoubtAndSaysHowLongToWait(t *testing.T) {
	s := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "7")
		w.WriteHeader(http.StatusServiceUnavailable)
	})
	_, err := connect(t, Options{URL: s.URL}).Do(t.Context(), aWrite)
	if busy, _ := errors.AsType[*client.BusyError](err); !inDoubt(err) || errors.Is(err, client.ErrUnreachable) || busy == nil || busy.Wait != 7*time.Second {
		t.Errorf("got %v", err)
	}
}
