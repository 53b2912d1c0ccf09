package cordra

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/forgiving"
	"kartotek/client/transport"
	"kartotek/internal/record"
)

// maxQueryInURL is well below the 8 kB that servers allow for a request's head.
const maxQueryInURL = 2000

// Search implements client.Repository.
func (c *Client) Search(ctx context.Context, query client.Query) (client.Page, error) {
	if forgiving.Applies(query) {
		return forgiving.Searcher{Exact: c.Search, Widened: c.searchWidened}.Search(ctx, query)
	}
	number, err := strconv.Atoi(cmp.Or(query.After, "0"))
	if err != nil || number < 0 {
		return client.Page{}, errors.New("that page does not belong to this search; start the search again")
	}
	if !query.Raw {
		query.Text = c.ResolveID(strings.TrimSpace(query.Text))
	}
	if found, ok := c.unsearchableID(ctx, query); ok {
		return client.Page{Hits: []client.Record{found}, Total: 1}, nil
	}
	lucene, ranked := luceneQuery(query)
	// A size of 0 would mean everything to 1.0.7.
	size := max(1, query.Limit)
	parameters := url.Values{"query": {lucene}, "pageNum": {strconv.Itoa(number)}, "pageSize": {strconv.Itoa(size)}}
	order, err := c.sortFields(ctx, query, ranked)
	if err != nil {
		return client.Page{}, err
	}
	if order != "" {
		parameters.Set("sortFields", order)
	}
	results, total, err := c.search(ctx, parameters)
	if err != nil {
		return client.Page{}, err
	}
	page := client.Page{Total: total}
	for _, result := range results {
		if hit, ok := toRecord(result); ok {
			page.Hits = append(page.Hits, hit)
		}
	}
	// Records that a hook hides are counted but not sent, so a short page need not be the last.
	if (number+1)*size < total || total < 0 && len(results) > 0 {
		page.Next = strconv.Itoa(number + 1)
	}
	return page, nil
}

// unsearchableID fetches the record whose id was typed, if that has capitals, for which the index of 2.0.0 finds nothing.
func (c *Client) unsearchableID(ctx context.Context, query client.Query) (client.Record, bool) {
	id := query.Text
	if query.Raw || query.After != "" || !strings.Contains(id, "/") || id == strings.ToLower(id) || len(id) > maxTypedRunes {
		return client.Record{}, false
	}
	// Most such text is no id, and any other trouble shows in the search that follows.
	found, err := c.Get(ctx, id)
	return found, err == nil && covers(query, found.Type)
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
	results, total, err := c.search(ctx, url.Values{
		"query": {"+internal.pointsAt:" + quote(id) + " -id:" + quote(id)}, "pageSize": {"100"}, "ids": {"true"},
	})
	total = max(total, len(results))
	// The query fails to leave the record itself out when its id has capitals.
	if slices.ContainsFunc(results, func(result *record.Node) bool { return cmp.Or(result.Member("id"), result).Text() == id }) {
		total--
	}
	return total, err
}

// search gives a total of -1 when the server does not know it.
func (c *Client) search(ctx context.Context, parameters url.Values) (results []*record.Node, total int, err error) {
	request := transport.Request{Path: objectsPath, Query: parameters}
	if form := parameters.Encode(); len(form) > maxQueryInURL {
		request = transport.Request{
			Method: http.MethodPost, Path: objectsPath, Body: []byte(form), Effect: transport.Read,
			Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded; charset=utf-8"}},
		}
	}
	got, err := c.call(ctx, request)
	if err != nil {
		return nil, 0, err
	}
	if got.Status == http.StatusBadRequest && strings.Contains(strings.ToLower(messageOf(got.Reply)), "parse") {
		return nil, 0, client.Errorf(client.ErrQuery,
			"the server cannot read this Lucene query; close every quote and bracket, and start no word with * or ?, or search for plain words")
	}
	body := parse(got.Reply)
	if !got.OK() || body.Member("results").Kind() != record.Array {
		return nil, 0, c.failure(got, "search")
	}
	if total, err = strconv.Atoi(body.Member("size").Text()); err != nil {
		total = -1
	}
	return body.Member("results").Children(), max(total, -1), nil
}
