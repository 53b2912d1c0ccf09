package cordra

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/forgiving"
	"kartotek/internal/record"
)

// maxQueryInURL is well below the 8 kB that servers allow for a request's head.
const maxQueryInURL = 2000

const searchPath = "search"

// Search implements client.Repository.
func (c *Client) Search(ctx context.Context, query client.Query) (client.Page, error) {
	if forgiving.Applies(query) {
		return forgiving.Searcher{Exact: c.Search, Widened: c.searchWidened}.Search(ctx, query)
	}
	after, wasIDGiven := strings.CutPrefix(query.After, idGiven)
	at, err := parseCursor(after, query.Limit)
	if err != nil {
		return client.Page{}, err
	}
	if !query.Raw {
		query.Text = c.ResolveID(strings.TrimSpace(query.Text))
	}
	if found, ok := c.unsearchableID(ctx, query); ok {
		return client.Page{Hits: []client.Record{found}, Total: 1}, nil
	}
	parameters, err := c.searchParameters(ctx, query)
	if err != nil {
		return client.Page{}, err
	}
	if sortsHere, err := c.mustSortByID(ctx, query.Sort); err != nil {
		return client.Page{}, err
	} else if sortsHere {
		return c.pageByID(ctx, parameters, query.Sort, at)
	}
	got, err := c.page(ctx, parameters, at)
	switch page := c.toPage(ctx, got); {
	case err == nil && wasIDGiven:
		return withoutID(page, query.Text), nil
	case err == nil && query.After == "" && ranksID(query):
		return c.withIDFirst(ctx, page, parameters, query)
	default:
		return page, err
	}
}

// searchParameters say which records a query finds, and in what order.
func (c *Client) searchParameters(ctx context.Context, query client.Query) (url.Values, error) {
	parameters, ranked, err := c.selection(ctx, query)
	if err != nil {
		return nil, err
	}
	order, err := c.sortFields(ctx, query, ranked)
	if order != "" {
		parameters.Set("sortFields", order)
	}
	return parameters, err
}

// selection is the parameters that say which records a query finds.
func (c *Client) selection(ctx context.Context, query client.Query) (parameters url.Values, ranked bool, err error) {
	parameters = url.Values{}
	if len(query.Filters) > 0 {
		found, err := c.findFeatures(ctx)
		if err != nil {
			return nil, false, err
		}
		if found.facets {
			parameters.Set("filterQueries", textArray(filterQueries(query.Filters)).Compact())
			query.Filters = nil
		}
	}
	words, err := c.wordRule(ctx)
	if err != nil {
		return nil, false, err
	}
	if !query.Raw {
		query.Text, query.Raw = words.plainQuery(strings.TrimSpace(query.Text)), true
	}
	lucene, ranked := luceneQuery(query)
	parameters.Set("query", lucene)
	return parameters, ranked, nil
}

func (c *Client) wordRule(ctx context.Context) (wordRule, error) {
	legacy, err := c.IsLegacy(ctx)
	if legacy {
		return legacyWords, nil
	}
	return unicodeWords, err
}

// hitsIn marks the hits of 1.0.7, which lack their null members.
func (c *Client) hitsIn(ctx context.Context, results []*record.Node) (hits []client.Record) {
	for _, result := range results {
		hit, ok := toRecord(result)
		if !ok {
			continue
		}
		if result.Member("metadata", "txnId") == nil {
			legacy, err := c.IsLegacy(ctx)
			hit.Partial = legacy || err != nil
		}
		hits = append(hits, hit)
	}
	return hits
}

// SearchLike finds the records whose content has the example's values. Only the query's Types,
// Filters, Limit and After count.
func (c *Client) SearchLike(ctx context.Context, example *record.Node, query client.Query) (client.Page, error) {
	parameters, err := c.exampleParameters(ctx, example, query)
	if err != nil {
		return client.Page{}, err
	}
	at, err := parseCursor(query.After, query.Limit)
	if err != nil {
		return client.Page{}, err
	}
	page, err := c.page(ctx, parameters, at)
	return c.toPage(ctx, page), err
}

func (c *Client) exampleParameters(ctx context.Context, example *record.Node, query client.Query) (url.Values, error) {
	if err := c.needLater(ctx, "search by example"); err != nil {
		return nil, err
	}
	parameters := url.Values{"queryJson": {example.Compact()}, "sortFields": {"id"}}
	if len(query.Types)+len(query.Filters) > 0 {
		if found, err := c.findFeatures(ctx); err != nil || !found.facets {
			return nil, cmp.Or(err, errors.New("this server cannot narrow a search by example; leave out the types and filters"))
		}
		query.Text = ""
		narrowing, _ := luceneQuery(query)
		parameters.Set("filterQueries", textArray([]string{narrowing}).Compact())
	}
	return parameters, nil
}

// covers reports whether a query is about records of a type. Like the index, it ignores case.
func covers(query client.Query, typeName string) bool {
	among := func(names []string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, typeName) })
	}
	return !among(query.Excluded) && (among(query.Types) || len(query.Types) == 0 && !among(systemTypes))
}

// CountReferrers implements client.ReferrerCounter. It counts the records that the user may read.
func (c *Client) CountReferrers(ctx context.Context, id string) (int, error) {
	const sample = 100
	isItself := func(result *record.Node) bool { return cmp.Or(result.Member("id"), result).Text() == id }
	// No query leaves just the record itself out: 2.0.0 misses an id with capitals, and Elasticsearch finds longer ones too.
	query := "+internal.pointsAt:" + quote(id)
	page, err := c.page(ctx, url.Values{"query": {query}, "ids": {"true"}}, firstPage(sample))
	total := max(page.total, len(page.results))
	if err == nil && len(page.results) < total && !isTooLongForIndex(id) && !slices.ContainsFunc(page.results, isItself) {
		page, err = c.page(ctx, url.Values{"query": {query + " +id:" + quote(id)}, "ids": {"true"}}, firstPage(sample))
	}
	if slices.ContainsFunc(page.results, isItself) {
		total--
	}
	return total, err
}
