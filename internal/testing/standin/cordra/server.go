// Package cordra is a stand-in for a Cordra 2.0.0 server, for tests. It keeps
// its objects in memory, and is held to recordings of the real server, quirks
// included. It starts as a new server does: with the prefix "test", the stock
// types and access rules, and the administrator.
//
// It runs no JavaScript and takes no key pairs. Routes that the real server has
// and the stand-in lacks (payloads, versions, ACLs, methods) answer 501.
package cordra

import (
	"io"
	"net/http"
	"strings"
	"sync"

	"kartotek/internal/record"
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
	// HookRounding rounds numbers to doubles in a type whose Schema object has
	// "javascript" that names beforeSchemaValidation, as any such hook does on the
	// real server. No script is run: nothing else that the hook says will happen.
	HookRounding bool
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

	adminPassword string
}

// New starts a repository.
func New(options Options) *Server {
	options.BasePath = strings.TrimSuffix("/"+strings.Trim(options.BasePath, "/"), "/")
	s := &Server{options: options, objects: map[string]*object{}, types: map[string]objectType{}, sessions: map[string]caller{}}
	s.adminPassword = AdminPassword
	s.installStock()
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, record.MaxBytes))
	if err != nil {
		errorPage(http.StatusBadRequest).send(w)
		return
	}
	s.answer(r, body, w.Header()).send(w)
}

func (s *Server) answer(r *http.Request, body []byte, replyHeader http.Header) reply {
	path, isOurs := strings.CutPrefix(r.URL.EscapedPath()+"/", s.options.BasePath+"/")
	if !isOurs {
		return errorPage(http.StatusNotFound)
	}
	c, err := newCall(r, strings.TrimSuffix(path, "/"), body, replyHeader)
	if err != nil {
		return errorPage(http.StatusBadRequest)
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.options.Legacy {
		return s.routeLegacy(c)
	}
	result := s.route(c)
	if result.status == http.StatusUnauthorized && replyHeader.Get("WWW-Authenticate") == "" {
		replyHeader.Set("WWW-Authenticate", challenge)
	}
	return result
}
