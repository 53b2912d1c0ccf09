package cordratest

import (
	"net/http"
	"net/url"
	"strings"
)

// HarmlessProxy is a Proxy that fails the test, at its end, if it has carried one of the requests that destroy data in silence.
func (s *Server) HarmlessProxy() *Proxy {
	s.t.Helper()
	proxy := s.Proxy()
	s.t.Cleanup(func() {
		for _, request := range proxy.Requests() {
			if IsHarmful(request, s.isLegacy) {
				s.t.Errorf("%s %s %.200s destroys data", request.Method, request.Target, request.Body)
			}
		}
	})
	return proxy
}

// IsHarmful reports whether a Cordra would take a request for something else than it says.
func IsHarmful(request Request, legacy bool) bool {
	path, rawQuery, _ := strings.Cut(strings.TrimPrefix(request.Target, proxyPath), "?")
	query, _ := url.ParseQuery(rawQuery)
	switch {
	case request.Method == http.MethodGet:
		return false
	case query.Has("dryRun"):
		return legacy || request.Method == http.MethodDelete || !strings.HasPrefix(path, "/objects")
	case strings.HasPrefix(path, "/acls"):
		return strings.Contains(request.Body, `"readers"`) == legacy && strings.Contains(request.Body, `"read`) ||
			strings.Contains(request.Body, `"writers"`) == legacy && strings.Contains(request.Body, `"write`)
	}
	return legacy && query.Has("jsonPointer")
}
