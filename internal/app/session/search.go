package session

import (
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/facets"
	"kartotek/internal/record"
	"kartotek/internal/sieve"
)

// Results is a page of hits.
type Results struct {
	sieve.Page
	// Note says that the copy stood in for the server, and how old it is; else it is "".
	Note string
}

// Counts is the facets of a search.
type Counts struct {
	Facets []client.Facet
	// Note is as in Results.
	Note string
}

// Describe gives the repository's facts, less the shortcomings that the copy makes up for in Search.
func (s *Session) Describe(ctx context.Context) (client.Facts, error) {
	facts, err := s.Repository.Describe(ctx)
	if err == nil && (facts.Unsorted || facts.Unsearchable) {
		if _, has := s.CopyFacts(ctx); has {
			facts.Unsorted, facts.Unsearchable = false, false
		}
	}
	return facts, err
}

// inCopy starts the Next of a page from the copy, so that a pull meanwhile does not move a search there or back.
const inCopy = "copy:"

// Search asks the repository if it can answer, and else the copy, whose hits are then Partial since they may be old.
// What neither can answer is tested here, so a page may hold more than the Limit.
func (s *Session) Search(ctx context.Context, query client.Query) (Results, error) {
	_, counts := s.Repository.(client.Faceter)
	after, wasInCopy := strings.CutPrefix(query.After, inCopy)
	if wasInCopy || query.After == "" && (len(query.Filters) > 0 && !counts || s.lacksMeans(ctx, query)) {
		if note := s.standIn(ctx, query); note != "" {
			query.After = after
			page, err := sieve.Search(ctx, s.Copy, query)
			for i := range page.Hits {
				page.Hits[i].Partial = true
			}
			if page.Next != "" {
				page.Next = inCopy + page.Next
			}
			return Results{page, note}, err
		}
	}
	page, err := sieve.SearchInOrder(ctx, s.Repository, query)
	return Results{Page: page}, err
}

// Respell gives other words for a search without hits, or "". They are known to find something.
func (s *Session) Respell(ctx context.Context, query client.Query) string {
	speller, spells := s.Repository.(client.Speller)
	if !spells && s.standIn(ctx, query) != "" {
		speller, spells = s.Copy.(client.Speller)
	}
	if !spells || query.Raw || query.Text == "" {
		return ""
	}
	words, err := speller.Respell(ctx, query.Text)
	if err != nil || words == "" {
		return "" // the search itself has been answered, and this is only a help
	}
	query.Text, query.Limit, query.After = words, 1, ""
	if found, err := s.Search(ctx, query); err != nil || len(found.Hits) == 0 {
		return ""
	}
	return words
}

// lacksMeans reports whether the repository cannot find by the query's words, or sort by its order.
func (s *Session) lacksMeans(ctx context.Context, query client.Query) bool {
	if s.Copy == nil {
		return false
	}
	facts, _ := s.Repository.Describe(ctx) // the search tells of a failure
	return facts.Unsearchable && strings.TrimSpace(query.Text) != "" || facts.Unsorted && (query.Sort.By != client.ByRelevance || query.Sort.Descending)
}

// standIn gives the note on an answer from the copy, or "" if the copy cannot take the query.
func (s *Session) standIn(ctx context.Context, query client.Query) string {
	if s.NeedsServer(query) {
		return ""
	}
	if facts, has := s.CopyFacts(ctx); has {
		return "from the " + DescribeCopy(facts)
	}
	return ""
}

// Complete is sieve.Complete on the repository.
func (s *Session) Complete(ctx context.Context, hits []client.Record, isWanted func(client.Record) bool) error {
	return sieve.Complete(ctx, s.Repository, hits, isWanted)
}

// Facets counts values in the repository if it can, else in the copy, and else among the first hits.
func (s *Session) Facets(ctx context.Context, query client.Query, paths []record.Path) (counts Counts, err error) {
	query.After, query.Sort = "", client.Sort{}
	faceter, can := s.Repository.(client.Faceter)
	_, tests := s.Repository.(client.ConditionTester)
	needsTesting := !tests && (len(query.Where)+len(query.Without) > 0 || slices.ContainsFunc(query.Filters, facets.AsksForEmpty))
	if !can && !needsTesting {
		counts.Note = s.standIn(ctx, query)
	}
	switch {
	case can && !needsTesting:
		counts.Facets, err = faceter.Facets(ctx, query, paths)
	case counts.Note != "":
		counts.Facets, err = s.Copy.Facets(ctx, query, paths)
	default:
		counts.Facets, err = s.countFirstHits(ctx, query, paths)
	}
	return counts, err
}

// The first hits are those on so many pages of such a size. If each has to be read as well, it is one page.
const countedPages, countedPageSize = 5, 100

func (s *Session) countFirstHits(ctx context.Context, query client.Query, paths []record.Path) ([]client.Facet, error) {
	query, own, err := sieve.Split(ctx, s.Repository, query)
	if err != nil {
		return nil, err
	}
	tallies, counted := facets.NewTallies(paths), 0
	query.Limit = countedPageSize
	for range countedPages {
		page, err := s.Repository.Search(ctx, query)
		isCostly := slices.ContainsFunc(page.Hits, func(hit client.Record) bool { return hit.Partial })
		if err == nil {
			err = s.Complete(ctx, page.Hits, nil)
		}
		if err != nil {
			return nil, err
		}
		for _, hit := range page.Hits {
			if own.Admit(hit) {
				tallies.Add(hit)
				counted++
			}
		}
		query.After = page.Next
		if page.Next == "" && !page.IsCut {
			return tallies.Facets(0), nil
		} else if isCostly || page.IsCut {
			break
		}
	}
	return tallies.Facets(counted), nil
}
