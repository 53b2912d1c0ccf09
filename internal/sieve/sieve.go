// Package sieve tests on this machine the part of a query that a repository cannot answer.
package sieve

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/internal/condition"
	"kartotek/internal/facets"
	"kartotek/schema"
)

// Sieve is that part. A nil one lets everything through.
type Sieve struct {
	repository client.Repository
	types      schema.Types
	filters    facets.Filters
	where      condition.All
}

// Split gives the query that the repository is to be sent, and the sieve for its hits.
func Split(ctx context.Context, repository client.Repository, query client.Query) (client.Query, *Sieve, error) {
	if _, tests := repository.(client.ConditionTester); tests {
		return query, nil, nil
	}
	rest, own := query, client.Query{Without: query.Without}
	rest.Filters, rest.Without = nil, nil
	rest.Where, own.Where = condition.Indexed(repository, query.Where)
	_, takesFilters := repository.(client.Faceter)
	for _, filter := range query.Filters {
		if takesFilters && !facets.AsksForEmpty(filter) {
			rest.Filters = append(rest.Filters, filter)
		} else {
			own.Filters = append(own.Filters, filter)
		}
	}
	s, err := Whole(ctx, repository, own)
	if narrower, narrows := repository.(client.Narrower); narrows && err == nil && len(query.Where) > 0 {
		rest, err = narrower.Narrow(ctx, rest, query.Where)
	}
	return rest, s, err
}

// Whole is the sieve for all the filters, conditions and words to leave out that a query has.
func Whole(ctx context.Context, repository client.Repository, query client.Query) (_ *Sieve, err error) {
	written := slices.Clone(query.Where)
	for _, word := range query.Without {
		written = append(written, "*!%="+word)
	}
	if len(written)+len(query.Filters) == 0 {
		return nil, nil
	}
	s := &Sieve{repository: repository}
	if s.filters, err = facets.ParseFilters(query.Filters); err != nil {
		return nil, err
	}
	if s.where, err = condition.ParseAll(written); err == nil && len(written) > 0 {
		s.types, err = repository.Types(ctx)
	}
	return s, err
}

// Admit tests a whole record.
func (s *Sieve) Admit(r client.Record) bool {
	return s == nil || s.filters.Admit(r) && (len(s.where) == 0 || s.where.Admit(r, r.TypeIn(s.types)))
}

// Pass gives the hits that get through. Those that are Partial have to be read for that.
func (s *Sieve) Pass(ctx context.Context, hits []client.Record) ([]client.Record, error) {
	if s == nil {
		return hits, nil
	}
	hits = slices.Clone(hits)
	if err := Complete(ctx, s.repository, hits, nil); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(hits, func(hit client.Record) bool { return hit.Partial || !s.Admit(hit) }), nil
}

// Complete reads the hits that are Partial, or only those of them that are wanted unless that is nil. One that has gone or is closed stays as it is.
func Complete(ctx context.Context, repository client.Repository, hits []client.Record, isWanted func(client.Record) bool) error {
	const parallel = 4
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallel)
	for i, hit := range hits {
		if !hit.Partial || isWanted != nil && !isWanted(hit) {
			continue
		}
		group.Go(func() error {
			whole, err := repository.Get(ctx, hit.ID)
			if errors.Is(err, client.ErrNotFound) || errors.Is(err, client.ErrForbidden) {
				return nil
			}
			if err == nil {
				hits[i] = whole
			}
			return err
		})
	}
	return group.Wait()
}

// Page is hits, and how many records were tested on this machine to find them.
type Page struct {
	client.Page
	Tested int
	// IsSorted is set if the hits were put in order here.
	IsSorted bool
}

const (
	// maxBarren is how many pages without a hit one search goes through, before it gives an empty page.
	maxBarren = 10
	// leastPageSize keeps a search for a few hits from making a request for every few records.
	leastPageSize = 100
)

// Search is a repository's Search for any query. A page may hold more than the query's Limit.
func Search(ctx context.Context, repository client.Repository, query client.Query) (page Page, err error) {
	rest, s, err := Split(ctx, repository, query)
	if err != nil {
		return page, err
	}
	if s == nil {
		page.Page, err = repository.Search(ctx, rest)
		return page, err
	}
	rest.Limit = max(rest.Limit, leastPageSize)
	for range maxBarren {
		if page.Page, err = repository.Search(ctx, rest); err != nil {
			return Page{}, err
		}
		page.Tested += len(page.Hits)
		if page.Hits, err = s.Pass(ctx, page.Hits); err != nil {
			return Page{}, err
		}
		client.Report(ctx, client.Progress{Doing: "Testing", Done: int64(page.Tested), Unit: "records"})
		if rest.After = page.Next; len(page.Hits) > 0 || page.Next == "" {
			break
		}
	}
	page.Total = -1
	if query.After == "" && page.Next == "" && !page.IsCut {
		page.Total = len(page.Hits)
	}
	return page, nil
}
