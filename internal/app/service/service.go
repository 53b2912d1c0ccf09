// Package service knows the outside services that a user may choose by name: the presets, and those in the configuration.
package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/client/transport"
	"kartotek/internal/app/session"
	"kartotek/internal/biblio"
	"kartotek/internal/config"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// Kind is the protocol that a service speaks.
type Kind string

// The kinds. A service of the user's own is always a Reconciliation.
const (
	DOI            Kind = "doi"
	Reconciliation Kind = "reconciliation"
	Libris         Kind = "libris"
)

// Service is an address to ask. No credentials ever go to it.
type Service struct {
	Name, Title string
	// About says what it has.
	About string
	Kind  Kind
	// URL may have a query of its own.
	URL string
	// Scheme is that of its identifiers, or "" if the service is left to say.
	Scheme biblio.Scheme
	// Type is the type of entity to ask for, if the user has named one.
	Type string
	// IsConfigured is set for the user's own, and for a preset that has been changed.
	IsPreset, IsConfigured bool

	outside transport.Options
}

var presets = []Service{
	{Name: "wikidata", Title: "Wikidata", About: "people, organisations, places, works", Kind: Reconciliation, URL: "https://wikidata.reconci.link/en/api", Scheme: biblio.Wikidata},
	{Name: "gnd", Title: "GND", About: "German-speaking libraries' names and subjects", Kind: Reconciliation, URL: "https://reconcile.gnd.network", Scheme: biblio.GND},
	{Name: "getty", Title: "Getty", About: "artists, places and terms of art", Kind: Reconciliation, URL: "https://services.getty.edu/vocab/reconcile/", Scheme: "getty"},
	{Name: "ror", Title: "ROR", About: "research organisations", Kind: Reconciliation, URL: "https://reconcile.ror.org/reconcile", Scheme: biblio.ROR},
	{Name: "viaf", Title: "VIAF", About: "national libraries' names, through a third party", Kind: Reconciliation, URL: "https://refine.codefork.com/reconcile/viaf", Scheme: biblio.VIAF},
	{Name: "libris", Title: "Libris", About: "Swedish libraries' people and organisations", Kind: Libris, URL: "https://libris.kb.se", Scheme: biblio.Libris},
	{Name: "id.kb.se", Title: "id.kb.se", About: "Swedish subject headings and places", Kind: Libris, URL: "https://id.kb.se", Scheme: "sao"},
	{Name: "doi.org", Title: "doi.org", About: "works, by DOI", Kind: DOI, URL: "https://doi.org", Scheme: biblio.DOI},
}

// Of lists the user's own services and then the presets: those of some kinds, or with none, all.
func Of(cfg config.Config, kinds ...Kind) []Service {
	var own []Service
	known := slices.Clone(presets)
	for at := range known {
		known[at].IsPreset = true
	}
	for _, given := range cfg.Services() {
		if at := slices.IndexFunc(known, func(s Service) bool { return s.Name == given.Name }); at >= 0 {
			known[at] = known[at].with(given)
		} else {
			own = append(own, Service{Name: given.Name, Title: given.Name, About: "your own", Kind: Reconciliation}.with(given))
		}
	}
	return slices.DeleteFunc(append(own, known...), func(s Service) bool { return len(kinds) > 0 && !slices.Contains(kinds, s.Kind) })
}

func (s Service) with(given config.Service) Service {
	s.URL, s.Type, s.IsConfigured = given.URL, given.Type, true
	s.Scheme = cmp.Or(biblio.Scheme(strings.ToLower(given.Scheme)), s.Scheme)
	return s
}

// Named finds one among those that Of lists.
func Named(cfg config.Config, name string, kinds ...Kind) (Service, error) {
	return pick(Of(cfg, kinds...), name)
}

func pick(services []Service, name string) (Service, error) {
	var names []string
	for _, s := range services {
		if strings.EqualFold(s.Name, name) {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return Service{}, hint.With(session.Usagef("there is no service %q for this", text.Shorten(name, 60)),
		"use %s; %s lists them all", text.Either(names), hint.Command("services"))
}

// In is Of for a session: it reads the configuration, and requests carry the program's version and are logged.
func In(s *session.Session, kinds ...Kind) ([]Service, error) {
	cfg, err := config.Load(s.Dirs)
	if err != nil {
		return nil, err
	}
	services := Of(cfg, kinds...)
	for at := range services {
		services[at].outside = s.Outside
	}
	return services, nil
}

// NamedIn is Named for a session, as In is.
func NamedIn(s *session.Session, name string, kinds ...Kind) (Service, error) {
	services, err := In(s, kinds...)
	if err != nil {
		return Service{}, err
	}
	return pick(services, name)
}

// Connect does no network I/O.
func (s Service) Connect() (*transport.Client, error) {
	options := s.outside
	options.URL = s.URL
	remote, err := transport.New(options)
	return remote, s.Failed(err)
}

// Failed names the service in a request's error, with a way out that is not about the profile.
// The result is none of the repository's errors, so nobody offers to sign in or to work offline.
func (s Service) Failed(err error) error {
	if err == nil || errors.Is(err, context.Canceled) {
		return err
	}
	return hint.With(fmt.Errorf("the service %s failed: %s", s.Name, err.Error()),
		"try later or use another; if it has moved, run %s", hint.Command("services add %s URL", s.Name))
}
