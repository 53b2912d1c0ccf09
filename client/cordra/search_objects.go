package cordra

import (
	"context"
	"net/url"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/paging"
	"kartotek/internal/record"
)

// ObjectSearch asks for hits as the server spells them.
type ObjectSearch struct {
	// Query has a Limit of 0 for all the hits.
	Query client.Query
	// Example may be nil. See SearchLike.
	Example *record.Node
	// ContentOnly leaves out all but the content.
	ContentOnly bool
	// Only are JSON Pointers to what is to be kept: into the full object or, with ContentOnly, into the content.
	Only []string
}

// SearchObjects also gives how many hits there are, or -1.
func (c *Client) SearchObjects(ctx context.Context, search ObjectSearch) (objects []*record.Node, total int, err error) {
	parameters, err := c.objectParameters(ctx, search)
	if err != nil {
		return nil, 0, err
	}
	limit := search.Query.Limit
	if limit == 0 {
		// Without their ids, the hits of several pages could not be shown to be all of them.
		parameters.Set("pageSize", "-1")
		return c.search(ctx, parameters)
	}
	for at := firstPage(min(limit, paging.Rows)); ; {
		page, err := c.page(ctx, parameters, at)
		objects = append(objects, page.results...)
		if err != nil || !page.hasNext || len(objects) >= limit {
			return objects[:min(len(objects), limit)], page.total, err
		}
		at = page.next
	}
}

func (c *Client) objectParameters(ctx context.Context, search ObjectSearch) (parameters url.Values, err error) {
	if err := c.needModern(ctx, "give chosen parts of its hits"); err != nil {
		return nil, err
	}
	if search.Example != nil {
		parameters, err = c.exampleParameters(ctx, search.Example, search.Query)
	} else {
		search.Query.Text = c.ResolveID(strings.TrimSpace(search.Query.Text))
		parameters, err = c.searchParameters(ctx, search.Query)
	}
	if err != nil {
		return nil, err
	}
	if search.ContentOnly {
		parameters.Set("full", "false")
	}
	if len(search.Only) > 0 {
		parameters.Set("filter", textArray(search.Only).Compact())
	}
	return parameters, nil
}
