package cordratest

import (
	"io"
	"log"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strings"

	"kartotek/internal/testing/coratest/tap"
)

const proxyPath = "/cordra"

// Proxy stands in front of a Server, to show what a program sends and to inject faults.
type Proxy struct {
	*tap.Tap
	// URL ends in /cordra, and so the path of every request starts with it.
	URL string
}

// Request is one exchange with a Proxy.
type Request = tap.Request

// Proxy starts a reverse proxy on loopback that serves the server under the path /cordra.
func (s *Server) Proxy() *Proxy {
	s.t.Helper()
	target, err := url.Parse(s.URL)
	if err != nil {
		s.t.Fatal(err)
	}
	front, origin := tap.Start(s.t, forwarder(target, s.client.Transport))
	return &Proxy{Tap: front, URL: origin + proxyPath}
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
