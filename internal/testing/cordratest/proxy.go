package cordratest

import (
	"bufio"
	"bytes"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
)

const proxyPath = "/cordra"

// Proxy stands in front of a Server, to show what a program sends and to inject faults.
type Proxy struct {
	// URL ends in /cordra.
	URL string

	mutex     sync.Mutex
	requests  []*Request
	intercept func(w http.ResponseWriter, r *http.Request, forward http.Handler)
}

// Request is one exchange with a Proxy.
type Request struct {
	Method string
	// Target is the path and query as they were sent, so it starts with /cordra.
	Target string
	Header http.Header
	Body   string
	// Status is 0 until the reply has begun.
	Status int
	Reply  string
}

// Proxy starts a reverse proxy on loopback that serves the server under the path /cordra.
func (s *Server) Proxy() *Proxy {
	s.t.Helper()
	target, err := url.Parse(s.URL)
	if err != nil {
		s.t.Fatal(err)
	}
	p, forward := &Proxy{}, forwarder(target, s.client.Transport)
	listener := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { p.serve(w, r, forward) }))
	s.t.Cleanup(func() {
		listener.CloseClientConnections() // frees an interceptor that waits for its client to leave
		listener.Close()
	})
	p.URL = listener.URL + proxyPath
	return p
}

func forwarder(target *url.URL, transport http.RoundTripper) http.Handler {
	relay := &httputil.ReverseProxy{
		Transport: transport,
		ErrorLog:  log.New(io.Discard, "", 0), // clients give up on purpose
		Rewrite: func(r *httputil.ProxyRequest) {
			r.SetURL(target)
			r.Out.URL.RawQuery = r.In.URL.RawQuery
		},
	}
	return http.StripPrefix(proxyPath, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "" && !strings.HasPrefix(r.URL.Path, "/") {
			http.NotFound(w, r)
			return
		}
		// A reply without a Content-Type must not be given one on the way.
		w.Header()["Content-Type"] = nil
		relay.ServeHTTP(w, r)
	}))
}

// Requests lists the exchanges so far, in the order of arrival.
func (p *Proxy) Requests() []Request {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	requests := make([]Request, len(p.requests))
	for i, request := range p.requests {
		requests[i] = *request
	}
	return requests
}

// Intercept hands every later request to handle, which may answer it, pass it to
// forward, or both. The request's path starts with /cordra. Nil ends the interception.
func (p *Proxy) Intercept(handle func(w http.ResponseWriter, r *http.Request, forward http.Handler)) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.intercept = handle
}

func (p *Proxy) serve(w http.ResponseWriter, r *http.Request, forward http.Handler) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	r.Body = io.NopCloser(bytes.NewReader(body))
	noted := &Request{Method: r.Method, Target: r.RequestURI, Header: r.Header.Clone(), Body: string(body)}
	p.mutex.Lock()
	p.requests = append(p.requests, noted)
	intercept := p.intercept
	p.mutex.Unlock()

	w = &notingWriter{w, &p.mutex, noted}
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
}

func (w *notingWriter) note(status int, reply []byte) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.noted.Status < http.StatusOK {
		w.noted.Status = status
	}
	w.noted.Reply += string(reply)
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
