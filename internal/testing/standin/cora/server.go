// Package cora is a stand-in for a Cora server: its REST and login routes, over
// records that are kept in memory. It refuses what Cora refuses, in Cora's words.
//
// It makes no thumbnails, serves no IIIF and has no web login. Its rules know
// actions and record types but no permission terms, and its searches follow no links.
package cora

import (
	"cmp"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"

	"kartotek/internal/testing/standin/cora/solr"
)

// Options say what a Server holds and how it is deployed.
type Options struct {
	// State is what it holds at the start. It is not changed.
	State *State
	// Secrets are by login id. The users themselves are records.
	Secrets map[string]Secret
	// BasePath puts every route under a path, such as /diva/.
	BasePath string
	// LoginBase is the base that the login addresses are named under, which on a real server is a
	// fixed setting. It ends in a slash. If it is empty they follow the request's host.
	LoginBase string
	// TokenLife is ten minutes if it is zero.
	TokenLife time.Duration
	// Old answers as a server from before May 2025: vnd.uub media types, and no deploymentInfo.
	Old bool
	// Gzip compresses replies on request, as the standard proxy does.
	Gzip bool
	// NoRoles is for a pool that comes without rules: the guest may read, list and
	// search everything, and other users may do anything. Units still count.
	NoRoles bool
	// Operator is Solr's default one.
	Operator solr.Operator
	// Now is the clock, time.Now if nil.
	Now func() time.Time
}

// Secret is what a user signs in with. An empty one never works.
type Secret struct{ AppToken, Password string }

// Server is an http.Handler.
type Server struct {
	options Options

	mutex    sync.Mutex
	state    *State
	tokens   map[string]token
	files    map[string][]byte // masters, by the id of their binary
	lastTime time.Time

	indexIsDown bool
}

// New starts from a copy of options.State.
func New(options Options) *Server {
	options.BasePath = strings.TrimSuffix(path.Join("/", options.BasePath), "/") + "/"
	options.TokenLife = cmp.Or(options.TokenLife, 10*time.Minute)
	if options.Now == nil {
		options.Now = time.Now
	}
	return &Server{options: options, state: cmp.Or(options.State, NewState()).clone(), tokens: map[string]token{}, files: map[string][]byte{}}
}

// Put adds or replaces records as they are, unchecked, while the server runs.
// Definitions, rules and users take effect at once.
func (s *Server) Put(records ...Record) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.state.putAll(records)
}

// SetIndexDown has saves end in a 500 after they are stored, so that no search finds them.
func (s *Server) SetIndexDown(isDown bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.indexIsDown = isDown
}

// Get returns a copy of a record as it is stored, hidden parts included.
func (s *Server) Get(recordType, id string) (record Record, found bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	stored := s.state.get(recordType, id)
	if stored == nil {
		return Record{}, false
	}
	return Record{recordType, id, stored.Clone()}, true
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	c := &call{Server: s, request: r}
	answer, err := c.dispatch()
	if err != nil {
		answer = c.explain(err)
	}
	answer.write(w, s.options.Gzip && strings.Contains(r.Header.Get("Accept-Encoding"), "gzip"))
}

// tick never gives the same microsecond twice, so that every save moves the lock.
func (s *Server) tick() time.Time {
	now := s.options.Now().UTC().Truncate(time.Microsecond)
	if !now.After(s.lastTime) {
		now = s.lastTime.Add(time.Microsecond)
	}
	s.lastTime = now
	return now
}

func (s *Server) timestamp() string { return s.tick().Format("2006-01-02T15:04:05.000000Z") }
