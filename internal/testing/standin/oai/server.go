// Package oai is a stand-in for an OAI-PMH 2.0 provider. It keeps to the protocol, and refuses what
// that refuses, until it is given faults. It can generate a million records without holding any.
package oai

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync"
	"time"
)

// The formats. Every record has both.
const (
	DublinCore = "oai_dc"
	MARC       = "marcxml"
)

// Options describe a provider. The zero value has no records.
type Options struct {
	// Generated is the number of made-up records that it starts with; see ID.
	Generated int
	// PageSize is 100 by default.
	PageSize int
	// Repository is the middle of the generated identifiers; example.org by default.
	Repository string
	// DaysOnly gives datestamps without a time of day, and refuses a time in from and until.
	DaysOnly bool
	// ForgetsDeletions leaves no trace of a deleted record.
	ForgetsDeletions bool
	NoSets           bool
	// Now is the provider's clock; time.Now by default.
	Now func() time.Time
}

// Element is one statement in Dublin Core.
type Element struct{ Name, Text, Language string }

// Record is one item of the provider's.
type Record struct {
	ID        string
	Datestamp time.Time
	Sets      []string
	Elements  []Element
	Deleted   bool
}

// Server is an http.Handler that answers on any path.
type Server struct {
	options Options

	mutex sync.Mutex
	// stored holds what has been put, by its place in the list. Places from Generated on are new records.
	stored  map[int]Record
	places  map[string]int
	length  int
	faults  []Fault
	struck  map[Fault]int
	era     int
	handles map[string]token
	// latestPage is the one that was last asked for.
	latestPage int
	requests   []url.Values
	buffers    sync.Pool
}

// New makes a provider that has no faults.
func New(options Options) *Server {
	options.PageSize, options.Repository = cmp.Or(options.PageSize, 100), cmp.Or(options.Repository, "example.org")
	if options.Now == nil {
		options.Now = time.Now
	}
	return &Server{options: options, stored: map[int]Record{}, places: map[string]int{}, struck: map[Fault]int{}, length: options.Generated}
}

// Put adds a record at the end of the list, or replaces one in its place. Without a datestamp it gets the present.
func (s *Server) Put(r Record) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if r.Datestamp.IsZero() {
		r.Datestamp = s.options.Now()
	}
	place, known := s.placeOf(r.ID)
	if !known {
		place, s.places[r.ID] = s.length, s.length
		s.length++
	}
	r.Datestamp = r.Datestamp.UTC().Truncate(time.Second)
	s.stored[place] = r
}

// PutTitled is Put for a record that has only a title.
func (s *Server) PutTitled(id, title string, sets ...string) {
	s.Put(Record{ID: id, Sets: sets, Elements: []Element{{Name: "title", Text: title}}})
}

// Delete marks a record as deleted now. It stays in its sets.
func (s *Server) Delete(id string) {
	deleted := Record{ID: id, Deleted: true}
	s.mutex.Lock()
	if place, known := s.placeOf(id); known {
		deleted.Sets = s.header(place).Sets
	}
	s.mutex.Unlock()
	s.Put(deleted)
}

// ExpireTokens makes every token that has been given out a bad one.
func (s *Server) ExpireTokens() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.era++
}

// Requests gives the arguments of every request so far.
func (s *Server) Requests() []url.Values {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.requests)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := r.ParseForm(); err != nil || r.Method != http.MethodGet && r.Method != http.MethodPost {
		http.Error(w, "Bad Request", http.StatusBadRequest)
		return
	}
	out, isReused := s.buffers.Get().(*reply)
	if !isReused {
		out = &reply{}
	}
	defer s.buffers.Put(out)
	out.Reset()
	out.status, out.header = http.StatusOK, w.Header()
	out.header.Set("Content-Type", "text/xml; charset=UTF-8")

	s.mutex.Lock()
	s.requests = append(s.requests, r.Form)
	if !s.turnAway(out, r) {
		args := maps.Clone(r.Form)
		if s.has(NeedsQuery) {
			args.Del("mode")
		}
		s.answer(out, "http://"+r.Host+r.URL.Path, args)
		s.damage(out, r.Form)
	}
	s.mutex.Unlock()

	out.header.Set("Content-Length", strconv.Itoa(out.Len()))
	w.WriteHeader(out.status)
	_, _ = w.Write(out.Bytes()) // a harvester may hang up
}
