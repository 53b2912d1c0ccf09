package cora

import (
	"context"
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/forgiving"
)

// maxWidenedQuery is counted as in an address, and leaves room within maxSearchData.
const maxWidenedQuery = 5000

// searchWidened finds the records that have the words with other accents or punctuation.
func (c *Client) searchWidened(ctx context.Context, query client.Query) ([]client.Record, error) {
	open, err := c.findOutlook(ctx)
	if err != nil {
		return nil, err
	}
	as, err := c.currentPass(ctx, nil)
	if err != nil {
		return nil, err
	}
	query.Limit = forgiving.Window
	h := hunt{Client: c, outlook: open, query: query, scope: open.scopeOf(query, c.typeOptions()), phrase: widenedQuery}
	if h.sources, err = open.sourcesFor(query, h.scope, as); err != nil {
		return nil, err
	}
	// A list is filtered here, and so has been forgiven already.
	h.sources = slices.DeleteFunc(h.sources, func(from source) bool { return from.search == "" })
	firsts := make([]*window, len(h.sources))
	if err := h.fetchFirsts(ctx, firsts); err != nil {
		return nil, err
	}
	var hits []client.Record
	for i, first := range firsts {
		for _, read := range h.wanted(first, cursor{source: i}) {
			if hit := c.toRecord(open.definitions, read); forgiving.Related(query.Text, hit.Content, "recordInfo", "linkedRecordType") {
				hits = append(hits, hit)
			}
		}
	}
	return hits, nil
}

// widenedQuery asks for as many of the words as fit. Where a search's definition allows no
// brackets, or little text, that is some of the patterns of the longest word; "" if none.
func widenedQuery(typed string, accepts func(query string) bool) string {
	fits := func(query string) bool { return len(url.QueryEscape(query)) <= maxWidenedQuery && accepts(query) }
	words := forgiving.Patterns(typed)
	clauses := make([]string, len(words))
	for i, patterns := range words {
		clauses[i] = "(" + anyOf(patterns) + ")"
	}
	for count := len(clauses); count > 0; count-- {
		if query := strings.Join(clauses[:count], " AND "); fits(query) {
			return query
		}
	}
	var taken []string
	for _, pattern := range slices.Concat(words[:min(1, len(words))]...) {
		pattern = mask(pattern, accepts)
		if !slices.Contains(taken, pattern) && fits(anyOf(append(taken, pattern))) {
			taken = append(taken, pattern)
		}
	}
	return anyOf(taken)
}
