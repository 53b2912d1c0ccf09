// Package alveotest starts a stand-in Alveo for a test, and reads the recordings of real ones.
package alveotest

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"kartotek/internal/testing/coratest/tap"
	"kartotek/internal/testing/standin/alveo"
)

// Server is a stand-in with its sample, behind a tap.
type Server struct {
	*alveo.Server
	*tap.Tap
	URL string
}

// Start serves until the test ends.
func Start(t testing.TB, options alveo.Options) *Server {
	s := &Server{Server: alveo.New(options)}
	s.AddSample()
	s.Tap, s.URL = tap.Start(t, s.Server)
	return s
}

// EachVersion runs a test for 3.3 and for 3.6.
func EachVersion(t *testing.T, run func(t *testing.T, version string)) {
	for _, version := range []string{alveo.V33, alveo.V36} {
		t.Run(version, func(t *testing.T) { run(t, version) })
	}
}

// Stored gives the stored values of one predicate of an item, or of the collection if item is "".
func (s *Server) Stored(collection, item, predicate string) (values []string) {
	s.Inspect(collection, func(c *alveo.Collection) {
		if found := c.Item(item); found != nil {
			values = found.Values[predicate]
		} else if c != nil && item == "" {
			values = c.Values[predicate]
		}
	})
	return values
}

// Writes lists the requests so far that were no GET.
func (s *Server) Writes() (writes []tap.Request) {
	for _, request := range s.Requests() {
		if request.Method != http.MethodGet {
			writes = append(writes, request)
		}
	}
	return writes
}

// LoseReplies breaks the connection of every later write, after it is carried out or before.
func (s *Server) LoseReplies(carriedOut bool) {
	s.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if r.Method == http.MethodGet {
			forward.ServeHTTP(w, r)
			return
		}
		if carriedOut {
			forward.ServeHTTP(httptest.NewRecorder(), r)
		}
		panic(http.ErrAbortHandler)
	})
}
