package profile

import (
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/doi"
	"kartotek/internal/app/fill"
	"kartotek/internal/app/service"
	"kartotek/internal/app/session"
	"kartotek/internal/biblio"
	"kartotek/internal/config"
	"kartotek/internal/text"
)

// Sources lists what can be asked about an ISBN or a DOI. A profile takes the place of the preset of its name.
func (w *Workspace) Sources(scheme biblio.Scheme) (sources []fill.Source, err error) {
	loaded, err := w.Config()
	if err != nil {
		return nil, err
	}
	if scheme == biblio.DOI {
		for _, one := range service.Of(loaded, service.DOI) {
			sources = append(sources, fill.Source{Name: one.Name, Title: one.Title})
		}
		return sources, nil
	}
	profiles, err := w.Profiles()
	for _, p := range profiles {
		if KindOf(p).findsISBN {
			sources = append(sources, fill.Source{Name: p.Name, Title: p.URL, IsOwn: true})
		}
	}
	for _, preset := range Presets() {
		isTaken := slices.ContainsFunc(profiles, func(p config.Profile) bool { return p.Name == preset.Profile.Name })
		if KindOf(preset.Profile).findsISBN && !isTaken {
			sources = append(sources, fill.Source{Name: preset.Profile.Name, Title: preset.Title})
		}
	}
	return sources, err
}

// Find asks one of the Sources.
func (w *Workspace) Find(ctx context.Context, name string, number biblio.Identifier) ([]biblio.Description, error) {
	sources, err := w.Sources(number.Scheme)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(sources, func(source fill.Source) bool { return source.Name == name })
	switch {
	case at < 0:
		return nil, session.Usagef("%s cannot be asked for %s; use %s", name, fill.Words(number), text.Either(fill.NamesOf(sources)))
	case number.Scheme == biblio.DOI:
		return w.findDOI(ctx, name, number.Value)
	}
	if !sources[at].IsOwn {
		if _, err := w.AddPreset(name); err != nil {
			return nil, err
		}
	}
	library, err := w.Open(ctx, name)
	if err != nil {
		return nil, err
	}
	defer library.Repository.Close()
	return findISBN(ctx, library.Repository, number.Value)
}

func findISBN(ctx context.Context, library client.Repository, isbn string) (hits []biblio.Description, err error) {
	finder, finds := library.(client.ISBNFinder)
	if !finds {
		return nil, errors.New("this kind of repository cannot be asked for an ISBN")
	}
	records, err := finder.FindISBN(ctx, isbn)
	for _, r := range records {
		d, err := biblio.FromNode(r.Content)
		if err != nil {
			return nil, err
		}
		hits = append(hits, d)
	}
	return hits, err
}

func (w *Workspace) findDOI(ctx context.Context, name, number string) ([]biblio.Description, error) {
	loaded, err := w.Config()
	if err != nil {
		return nil, err
	}
	resolver, err := service.Named(loaded, name, service.DOI)
	if err != nil {
		return nil, err
	}
	connection, err := resolver.Connect()
	if err != nil {
		return nil, err
	}
	switch d, err := doi.Fetch(ctx, connection, number); {
	case errors.Is(err, client.ErrNotFound):
		return nil, nil
	case err != nil:
		return nil, err
	default:
		return []biblio.Description{d}, nil
	}
}
