// Package tap listens in front of a handler, to show what a program sends and to inject faults.
package tap

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
)

// Tap is a server on loopback that notes its exchanges.
type Tap struct {
	mutex     sync.Mutex
	requests  []*Request
	intercept func(w http.ResponseWriter, r *http.Request, forward http.Handler)
}

// Request is one exchange with a Tap.
type Request struct {
	Method string
	// Target is the path and query as they were sent.
	Target string
	Header http.Header
	Body   string
	// Status is 0 until the reply has begun.
	Status int
	Reply  string
}

// Start listens until the test ends. The origin has no trailing slash.
func Start(tb testing.TB, forward http.Handler) (t *Tap, origin string) {
	t = &Tap{}
	listener := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { t.serve(w, r, forward) }))
	tb.Cleanup(func() {
		listener.CloseClientConnections() // frees an interceptor that waits for its client to leave
		listener.Close()
	})
	return t, listener.URL
}

// Requests lists the exchanges so far, in the order of arrival.
func (t *Tap) Requests() []Request {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	requests := make([]Request, len(t.requests))
	for i, request := range t.requests {
		requests[i] = *request
	}
	return requests
}

// Intercept hands every later request to handle, which may answer it, pass it to
// forward, or both. Nil ends the interception.
func (t *Tap) Intercept(handle func(w http.ResponseWriter, r *http.Request, forward http.Handler)) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.intercept = handle
}

func (t *Tap) serve(w http.ResponseWriter, r *http.Request, forward http.Handler) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	r.Body = io.NopCloser(bytes.NewReader(body))
	noted := &Request{Method: r.Method, Target: r.RequestURI, Header: r.Header.Clone(), Body: string(body)}
	t.mutex.Lock()
	t.requests = append(t.requests, noted)
	intercept := t.intercept
	t.mutex.Unlock()

	w = &notingWriter{ResponseWriter: w, mutex: &t.mutex, noted: noted}
	if intercept != nil {
		intercept(w, r, forward)
	} else {
		forward.ServeHTTP(w, r)
	}
}

// notingWriter notes a reply before it passes it on, so that Requests is never behind the client.
type notingWriter struct {
	http.ResponseWriter
	mutex *sync.Mutex
	noted *Request
	// reply grows in place: adding to a string would copy a long reply once for each of its pieces.
	reply strings.Builder
}

func (w *notingWriter) note(status int, reply []byte) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.noted.Status < http.StatusOK {
		w.noted.Status = status
	}
	w.reply.Write(reply)
	w.noted.Reply = w.reply.String()
}

func (w *notingWriter) WriteHeader(status int) {
	w.note(status, nil)
	w.ResponseWriter.WriteHeader(status)
}

func (w *notingWriter) Write(reply []byte) (int, error) {
	w.note(http.StatusOK, reply)
	return w.ResponseWriter.Write(reply)
}

func (w *notingWriter) Flush() {
	_ = http.NewResponseController(w.ResponseWriter).Flush() // the client may have gone
}

func (w *notingWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	return http.NewResponseController(w.ResponseWriter).Hijack()
}
