package cordra

import (
	"context"
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
)

// Cordra 1.0.7 has no sort field for the id, so that order is made here, from the ids of all the hits.

func (c *Client) mustSortByID(ctx context.Context, sort client.Sort) (bool, error) {
	if sort.By != client.ByID {
		return false, nil
	}
	return c.IsLegacy(ctx)
}

func idOrder(sort client.Sort) func(a, b string) int {
	if sort.Descending {
		return func(a, b string) int { return strings.Compare(b, a) }
	}
	return strings.Compare
}

// pageByID downloads all the hits for each page, unless one page holds them.
func (c *Client) pageByID(ctx context.Context, parameters url.Values, sort client.Sort, at cursor) (client.Page, error) {
	if at.offset == 0 {
		first, err := c.page(ctx, parameters, at)
		if page := c.toPage(ctx, first); err != nil || !first.hasNext {
			slices.SortFunc(page.Hits, func(a, b client.Record) int { return idOrder(sort)(a.ID, b.ID) })
			return page, err
		}
	}
	var page client.Page
	l := listing{Client: c, parameters: parameters, at: at, take: func(batch client.Batch) error {
		page.Hits = append(page.Hits, batch.Records...)
		return nil
	}}
	ids, err := l.missingIDs(ctx)
	if err != nil {
		return page, err
	}
	slices.SortFunc(ids, idOrder(sort))
	page.Total = len(ids)
	start, end := min(at.offset, len(ids)), min(at.offset+at.limit, len(ids))
	if end < len(ids) {
		at.offset = end
		page.Next = at.String()
	}
	err = l.readByIDs(ctx, ids[start:end])
	return page, err
}

// readInIDOrder is the whole of a list.
func (l *listing) readInIDOrder(ctx context.Context, sort client.Sort) error {
	ids, err := l.missingIDs(ctx)
	if err != nil {
		return err
	}
	slices.SortFunc(ids, idOrder(sort))
	l.last.total = len(ids) + len(l.seen)
	if err := l.give(nil); err != nil { // a list without hits is whole too
		return err
	}
	return l.readByIDs(ctx, ids)
}
