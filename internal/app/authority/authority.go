// Package authority looks names up in outside services, and puts their identifiers where a record wants them.
package authority

import (
	"context"
	"fmt"
	"strings"

	"kartotek/internal/app/service"
	"kartotek/internal/app/session"
	"kartotek/internal/biblio"
)

// Entity is what a name is the name of. "" is anything.
type Entity string

// The entities that services tell apart.
const (
	Person       Entity = "person"
	Organisation Entity = "organisation"
	Place        Entity = "place"
)

const (
	defaultLimit = 10
	// maxQueryLength is in characters. What is longer is no name.
	maxQueryLength = 300
	maxReplyBytes  = 16 << 20
)

// Query is one name to look up.
type Query struct {
	// Text is a name in either order. Life dates after it are not searched for.
	Text   string
	Entity Entity
	// Wanted are the schemes that the record has a place for: see Target.Wanted.
	// If the service's own is not among them, it is asked for the others.
	Wanted []biblio.Scheme
	// Limit is 10 unless given.
	Limit int
}

// Hit is one candidate.
type Hit struct {
	// Agent has the name without its dates, and the Identifiers too.
	Agent biblio.Agent
	// Name and Description are the service's own words.
	Name, Description string
	// Identifiers start with the service's own.
	Identifiers []biblio.Identifier
	// Score has no scale, and IsMatch is only the service's opinion: namesakes may both have it.
	Score   float64
	IsMatch bool
}

// Facts is what tells a hit from its namesakes: its dates and description.
func (h Hit) Facts() string {
	life := h.Agent.Life()
	if life == "" || strings.Contains(h.Name+h.Description, strings.Trim(h.Agent.Born+"-", "-")) && strings.Contains(h.Name+h.Description, h.Agent.Died) {
		return h.Description
	}
	return strings.TrimSuffix(life+" · "+h.Description, " · ")
}

// Client asks one service. It is safe to use from several goroutines, and its errors name the service.
type Client interface {
	Search(ctx context.Context, query Query) ([]Hit, error)
	// SearchAll gives the hits of each query, in as few requests as the service allows.
	SearchAll(ctx context.Context, queries []Query) ([][]Hit, error)
	Describe(ctx context.Context) (Offer, error)
	Close()
}

// Offer is what a service can do.
type Offer struct {
	// Schemes are those that its hits may have, its own first.
	Schemes []biblio.Scheme
	// BatchSize is how many queries it takes at once.
	BatchSize int
}

// Open asks the service nothing yet.
func Open(s service.Service) (Client, error) {
	remote, err := s.Connect()
	switch {
	case err != nil:
		return nil, err
	case s.Kind == service.Reconciliation:
		return &reconciler{endpoint: endpoint{s, remote}}, nil
	case s.Kind == service.Libris:
		return libris{endpoint{s, remote}}, nil
	}
	return nil, fmt.Errorf("the service %s has no names to search; choose another", s.Name)
}

// Kinds are the kinds of service that have names.
var Kinds = []service.Kind{service.Reconciliation, service.Libris}

const purpose = "names"

// Chosen is the service that the user chose last for names, if that still exists.
func Chosen(ctx context.Context, s *session.Session) (service.Service, bool) {
	name, err := s.Store.Service(ctx, purpose)
	if err != nil || name == "" {
		return service.Service{}, false
	}
	chosen, err := service.NamedIn(s, name, Kinds...)
	return chosen, err == nil
}

// Choose remembers a service for Chosen.
func Choose(ctx context.Context, s *session.Session, chosen service.Service) error {
	return s.Store.NoteService(ctx, purpose, chosen.Name)
}
