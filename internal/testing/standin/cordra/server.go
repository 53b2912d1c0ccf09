// Package cordra is a stand-in for a Cordra 2.0.0 or 1.0.7 server, for tests. It keeps
// its objects in memory and large payloads on disk, and is held to recordings of the real servers, quirks
// included. It starts as a new server does: with the prefix "test", the stock
// types and access rules, and the administrator.
//
// It runs no JavaScript: a Script stands in for that. It does not index the text of payloads.
package cordra

import (
	"net/http"
	"strings"
	"sync"
)

// The administrator of a new stand-in.
const (
	Admin         = "admin"
	AdminPassword = "admin-password"
)

// Options say how a stand-in differs from a Cordra 2.0.0 that allows sign-in over plain HTTP.
type Options struct {
	// BasePath is where the API is served, such as "/cordra/".
	BasePath string
	// HTTPSOnly refuses credentials that come over plain HTTP, as a stock server does.
	HTTPSOnly bool
	// Legacy makes it Cordra 1.0.7.
	Legacy bool
	// Later adds what the specification of a late 2.x has and 2.0.0 lacks.
	Later bool
	// Elasticsearch makes that the index, in place of the embedded one. 1.0.7 cannot have it.
	Elasticsearch bool
	// Window is how many hits Elasticsearch pages through: 10,000 if it is zero.
	Window int
	// GuestsRefusal is the status with which a later server's hook turns a guest's search away; 0 if none does.
	GuestsRefusal int
	// Scripts stand in for the JavaScript of types.
	Scripts []Script
	// HookRounding rounds numbers to doubles in a type whose Schema object has
	// "javascript" that names beforeSchemaValidation, as any such hook does on the
	// real server. No script is run: nothing else that the hook says will happen.
	HookRounding bool
	// Suffix gives the end of each id that the server makes up, which is otherwise random.
	Suffix func() string
}

// Server is the stand-in.
type Server struct {
	options Options

	mutex    sync.Mutex
	objects  map[string]*object
	types    map[string]objectType
	design   design
	sessions map[string]caller // by token
	lastTime int64
	// people are the objects that are users or groups.
	people   map[string]*object
	searches map[searchKey][]hit
	// sortable are the fields that any object has ever had.
	sortable map[string]bool
	// unindexedTypes are those that the index of 1.0.7 has yet to take in. A search waits for it.
	unindexedTypes map[string]bool
	handles        handleUpdate

	spentAssertions map[string]bool

	adminPassword string
}

// New starts a repository.
func New(options Options) *Server {
	options.BasePath = strings.TrimSuffix("/"+strings.Trim(options.BasePath, "/"), "/")
	s := &Server{options: options, objects: map[string]*object{}, types: map[string]objectType{}, sessions: map[string]caller{}}
	s.people, s.searches, s.spentAssertions = map[string]*object{}, map[searchKey][]hit{}, map[string]bool{}
	s.sortable, s.unindexedTypes = map[string]bool{}, map[string]bool{}
	s.adminPassword = AdminPassword
	s.installStock()
	return s
}

// Add stores a new object as the administrator, far faster than a request does.
func (s *Server) Add(typeName, id, contentJSON string) error {
	content, err := parseContent(contentJSON)
	if err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	_, err = s.save(change{id: id, typeName: typeName, content: content, by: caller{userID: Admin}})
	return err
}

// ServeHTTP reads and sends payloads outside the lock, so that a slow transfer holds nobody up.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	path, isOurs := strings.CutPrefix(r.URL.EscapedPath()+"/", s.options.BasePath+"/")
	if !isOurs {
		errorPage(http.StatusNotFound).send(w)
		return
	}
	c, err := newCall(r, strings.TrimSuffix(path, "/"), w.Header())
	if err != nil {
		errorPage(http.StatusBadRequest).send(w)
		return
	}
	if result := s.answer(c); c.download != nil {
		sendPayload(w, result, c.download)
	} else {
		result.send(w)
	}
}

func (s *Server) answer(c *call) reply {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.options.Legacy {
		return s.routeLegacy(c)
	}
	result := s.route(c)
	if result.status == http.StatusUnauthorized && c.replyHeader.Get("WWW-Authenticate") == "" {
		c.replyHeader.Set("WWW-Authenticate", challenge)
	}
	return result
}
