// Package forgiving gives client.Query.Forgiving to servers whose Lucene index ignores case
// but not accents. It asks for more than is wanted, with wildcards, and drops what is unrelated.
package forgiving

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// Window is how many hits of a widened query are looked at. The server puts first
// those that match the most patterns, so the rest are seldom related.
const Window = 100

// Applies reports whether a query has anything to forgive.
func Applies(query client.Query) bool {
	return query.Forgiving && !query.Raw && query.Form == nil && len(Patterns(query.Text)) > 0
}

// Searcher is a repository's two ways to search. Both get the query without Forgiving.
type Searcher struct {
	Exact func(context.Context, client.Query) (client.Page, error)
	// Widened gives the hits for the Patterns of the query's text that are Related to it.
	Widened func(context.Context, client.Query) ([]client.Record, error)
}

// Search gives the exact hits and then, if there is room, the widened ones. A later
// page goes through the earlier ones again, so as to give no record twice.
func (s Searcher) Search(ctx context.Context, query client.Query) (client.Page, error) {
	given, err := strconv.ParseUint("0"+query.After, 10, 24)
	if err != nil {
		return client.Page{}, errors.New("that page does not belong to this search; start the search again")
	}
	start := int(given)
	end := start + max(1, query.Limit)
	query.Forgiving, query.After, query.Limit = false, "", end
	hits, err := s.gather(ctx, query)
	if err != nil {
		return client.Page{}, err
	}
	page := client.Page{Hits: hits[min(start, len(hits)):min(end, len(hits))], Total: -1}
	if len(hits) >= end {
		page.Next = strconv.Itoa(end)
	}
	return page, nil
}

// maxExactPages ends a search whose hits the user may not read.
const maxExactPages = 5

func (s Searcher) gather(ctx context.Context, query client.Query) ([]client.Record, error) {
	var hits []client.Record
	exact := query
	for range maxExactPages {
		page, err := s.Exact(ctx, exact)
		hits = append(hits, page.Hits...)
		if err != nil || len(hits) >= query.Limit {
			return hits, err
		}
		exact.After = page.Next
		if page.Next == "" {
			break
		}
	}
	widened, err := s.Widened(ctx, query)
	if errors.Is(err, client.ErrQuery) {
		// The query was not the user's, who can do nothing about it.
		return hits, nil
	}
	for _, found := range widened {
		if !slices.ContainsFunc(hits, func(hit client.Record) bool { return hit.ID == found.ID }) {
			hits = append(hits, found)
		}
	}
	return hits, err
}

// Related reports whether each typed word starts a word among a record's values,
// leaving out the parts with the given names.
func Related(typed string, content *record.Node, without ...string) bool {
	var values strings.Builder
	var gather func(*record.Node)
	gather = func(node *record.Node) {
		values.WriteString(node.Text() + " ")
		for _, child := range node.Children() {
			if !slices.Contains(without, child.Name()) {
				gather(child)
			}
		}
	}
	gather(content)
	return text.StartsWords(values.String(), text.Shorten(typed, maxTyped))
}
