package sru

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/stdnum"
	"kartotek/internal/text"
)

// maxPageSize is the most that Alma gives, and others give at least.
const maxPageSize = 50

// search is the request for one page.
type search struct {
	CQL    string `json:"cql"`
	Schema string `json:"schema"`
	Start  int    `json:"start"`
	Size   int    `json:"size"`
	isRaw  bool
}

// Search implements client.Repository. Words that are an ISBN are searched for as one.
func (c *Catalogue) Search(ctx context.Context, query client.Query) (page client.Page, err error) {
	asked := search{Start: 1, Size: min(max(query.Limit, 1), maxPageSize), isRaw: query.Raw}
	// Next has a digest of its page, by which a server that ignores startRecord is found out.
	var before string
	if query.After != "" {
		if _, err := fmt.Sscan(query.After, &asked.Start, &before); err != nil || asked.Start < 1 {
			return page, errors.New("the place in the list cannot be read; search again")
		}
	}
	if asked.CQL, err = c.cql(ctx, query); err != nil {
		return page, err
	}
	if asked.Schema, err = c.schema(ctx); err != nil {
		return page, err
	}
	if page, err = c.fetch(ctx, asked); err != nil {
		return page, err
	}
	var ids []string
	for _, hit := range page.Hits {
		ids = append(ids, hit.ID)
	}
	// Servers leave nextRecordPosition out or get it wrong, so the records are counted.
	next, mark := asked.Start+len(ids), digest(strings.Join(ids, "\n"))
	switch {
	case mark == before:
		return client.Page{Total: page.Total, IsCut: true}, nil
	case len(ids) == 0:
		page.IsCut = page.Total >= next
	case page.Total >= next, page.Total < 0:
		page.Next = fmt.Sprintf("%d %s", next, mark)
	}
	c.trail.note(asked, ids)
	return page, nil
}

// fetch gives a page without its Next.
func (c *Catalogue) fetch(ctx context.Context, asked search) (page client.Page, err error) {
	got, err := c.ask(ctx, url.Values{
		"operation": {"searchRetrieve"}, "query": {asked.CQL}, "recordSchema": {asked.Schema},
		"startRecord": {strconv.Itoa(asked.Start)}, "maximumRecords": {strconv.Itoa(asked.Size)},
	})
	if err != nil {
		return page, err
	}
	if page.Total, err = strconv.Atoi(strings.TrimSpace(got.Total)); err != nil {
		page.Total = -1
	}
	entries := got.Records.Entries
	switch {
	case len(entries) == 0 && got.says(startOutOfRange):
		// Without a count, this may be a limit on paging and not the end.
		page.IsCut = page.Total < 0 && asked.Start > 1
		return page, nil
	case len(entries) == 0 && len(got.Diagnostics) > 0:
		return page, c.refused(got.Diagnostics[0], asked)
	}
	for _, d := range got.Diagnostics {
		c.options.Warn(fmt.Sprintf("%s says of the search: %s", c.connection.Host(), d))
	}
	all := make([]hit, len(entries))
	for i := range entries {
		all[i] = c.read(entries[i], asked, asked.Start+i)
		page.Hits = append(page.Hits, all[i].Record)
	}
	if len(all) > 0 && asked.Start == 1 && !slices.ContainsFunc(all, func(h hit) bool { return h.problem == nil }) {
		return client.Page{}, all[0].problem
	}
	c.recent.keep(all)
	return page, nil
}

// FindISBN implements client.ISBNFinder. It gives the first page of hits, less those that cannot be read.
func (c *Catalogue) FindISBN(ctx context.Context, isbn string) ([]client.Record, error) {
	number, isNumber := stdnum.ISBN.Parse(isbn)
	if !isNumber || !number.IsComplete() {
		return nil, hint.With(client.Errorf(client.ErrQuery, "%q is not an ISBN", text.Shorten(isbn, 40)), "give 10 or 13 digits, such as %s", stdnum.ISBN.Example())
	}
	page, err := c.Search(ctx, client.Query{Where: []string{byISBN + "=" + number.Compact()}, Limit: maxPageSize})
	return slices.DeleteFunc(page.Hits, func(r client.Record) bool { return r.Partial }), err
}
