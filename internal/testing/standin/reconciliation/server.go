// Package reconciliation stands in for a service of the Reconciliation API 0.2, over a list of names.
package reconciliation

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"sync"
	"testing"

	"kartotek/internal/text"
)

// WikidataSpace makes a service's ids Wikidata's.
const WikidataSpace = "http://www.wikidata.org/entity/"

// Entity is one name. Its Properties are what extend gives.
type Entity struct {
	ID, Name, Description string
	Properties            map[string]string
}

// Options describe a service.
type Options struct {
	Entities        []Entity
	IdentifierSpace string
	// BatchSize is in the manifest unless it is 0. A larger batch gets 413.
	BatchSize int
	// Intercept sees each request first, and reports whether it has answered it.
	Intercept func(http.ResponseWriter, *http.Request) bool
}

// Request is one that has come.
type Request struct {
	Header      http.Header
	Query, Form url.Values
}

// Server listens on loopback.
type Server struct {
	URL string

	options  Options
	mutex    sync.Mutex
	requests []Request
}

// Start ends the server with the test.
func Start(t testing.TB, options Options) *Server {
	s := &Server{options: options}
	listening := httptest.NewServer(s)
	t.Cleanup(listening.Close)
	s.URL = listening.URL + "/reconcile"
	return s
}

// Requests are in the order in which they came.
func (s *Server) Requests() []Request {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.requests)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	_ = r.ParseForm() // a form that cannot be read is an empty one
	s.mutex.Lock()
	s.requests = append(s.requests, Request{r.Header, r.URL.Query(), r.PostForm})
	s.mutex.Unlock()
	switch {
	case s.options.Intercept != nil && s.options.Intercept(w, r):
	case r.Form.Has("queries"):
		s.match(w, r.Form.Get("queries"))
	case r.Form.Has("extend"):
		s.extend(w, r.Form.Get("extend"))
	default:
		space := cmp.Or(s.options.IdentifierSpace, "https://names.example/")
		answer(w, struct {
			Versions        []string          `json:"versions"`
			Name            string            `json:"name"`
			IdentifierSpace string            `json:"identifierSpace"`
			View            map[string]string `json:"view"`
			BatchSize       int               `json:"batchSize,omitempty"`
		}{[]string{"0.2"}, "Names", space, map[string]string{"url": space + "{{id}}"}, s.options.BatchSize})
	}
}

func answer(w http.ResponseWriter, body any) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(body) // the client may have gone
}

type candidate struct {
	ID          string `json:"id"`
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	Score       int    `json:"score"`
	Match       bool   `json:"match"`
}

// match calls every candidate a match, as real services do with namesakes.
func (s *Server) match(w http.ResponseWriter, encoded string) {
	var queries map[string]struct{ Query string }
	if err := json.Unmarshal([]byte(encoded), &queries); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	if s.options.BatchSize > 0 && len(queries) > s.options.BatchSize {
		http.Error(w, "too many queries", http.StatusRequestEntityTooLarge)
		return
	}
	results := map[string]map[string][]candidate{}
	for key, query := range queries {
		found := []candidate{}
		for _, e := range s.options.Entities {
			if text.StartsWords(e.Name, query.Query) {
				found = append(found, candidate{e.ID, e.Name, e.Description, 100, true})
			}
		}
		results[key] = map[string][]candidate{"result": found}
	}
	answer(w, results)
}

func (s *Server) extend(w http.ResponseWriter, encoded string) {
	var request struct {
		IDs        []string
		Properties []struct{ ID string }
	}
	if err := json.Unmarshal([]byte(encoded), &request); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	type value struct {
		Str string `json:"str"`
	}
	type row map[string][]value
	rows := map[string]row{}
	for _, e := range s.options.Entities {
		if !slices.Contains(request.IDs, e.ID) {
			continue
		}
		rows[e.ID] = row{}
		for _, p := range request.Properties {
			rows[e.ID][p.ID] = []value{}
			if held, has := e.Properties[p.ID]; has {
				rows[e.ID][p.ID] = []value{{held}}
			}
		}
	}
	answer(w, map[string]map[string]row{"rows": rows})
}
