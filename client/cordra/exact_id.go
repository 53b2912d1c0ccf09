package cordra

import (
	"context"
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"kartotek/client"
)

// The index ranks the records that link to an id above the one that has it, so that one is moved up here.

// idGiven starts the Next of a search whose first page had the record.
const idGiven = "id "

// maxIDUnits is the longest term on an id, in UTF-16 units. A longer one makes the search fail.
const maxIDUnits = 255

func isTooLongForIndex(id string) bool { return len(utf16.Encode([]rune(id))) > maxIDUnits }

// isSearchableID is true of text that a plain query asks for as an id, whole.
func isSearchableID(typed string) bool {
	return strings.Contains(typed, "/") && !isTooLongForIndex(typed) && utf8.RuneCountInString(typed) <= maxTypedRunes
}

func isUnsearchableID(typed string) bool {
	return strings.Contains(typed, "/") && len(typed) <= maxQueryInURL && (!isSearchableID(typed) || typed != strings.ToLower(typed))
}

func ranksID(query client.Query) bool {
	return !query.Raw && query.Sort.By == client.ByRelevance && isSearchableID(query.Text)
}

// unsearchableID fetches the record whose id was typed, if that is too long for a query, or has capitals, for which 2.0.0 finds nothing.
func (c *Client) unsearchableID(ctx context.Context, query client.Query) (client.Record, bool) {
	id := query.Text
	isPlain := !query.Raw && len(query.Filters) == 0 && query.After == ""
	if !isPlain || !isUnsearchableID(id) {
		return client.Record{}, false
	}
	// Most such text is no id, and any other trouble shows in the search that follows.
	found, err := c.Get(ctx, id)
	return found, err == nil && covers(query, found.Type)
}

// withIDFirst rearranges the first page.
func (c *Client) withIDFirst(ctx context.Context, page client.Page, parameters url.Values, query client.Query) (_ client.Page, err error) {
	named := onlyID(page.Hits, query.Text)
	if named == nil && (page.Next != "" || page.IsCut) {
		named, err = c.hitWithID(ctx, parameters, query.Text)
	}
	if named == nil {
		return page, err
	}
	page = withoutID(page, query.Text)
	if len(page.Hits) >= query.Limit { // there is no room, so the server's first page becomes the second
		return client.Page{Hits: named, Total: page.Total, Next: idGiven}, nil
	}
	page.Hits = slices.Concat(named, page.Hits)
	return page, nil
}

func withoutID(page client.Page, id string) client.Page {
	page.Hits = slices.DeleteFunc(page.Hits, func(hit client.Record) bool { return hit.ID == id })
	if page.Next != "" {
		page.Next = idGiven + page.Next
	}
	return page
}

// hitWithID gives the record if the search finds it, and else nil.
func (c *Client) hitWithID(ctx context.Context, parameters url.Values, id string) ([]client.Record, error) {
	// Elasticsearch also finds the ids that go on, which sort after it.
	const sample = 20
	parameters = maps.Clone(parameters)
	parameters.Set("query", parameters.Get("query")+" +id:"+quote(id))
	parameters.Set("sortFields", "id")
	page, err := c.page(ctx, parameters, firstPage(sample))
	return onlyID(c.hitsIn(ctx, page.results), id), err
}

func onlyID(hits []client.Record, id string) []client.Record {
	if at := slices.IndexFunc(hits, func(hit client.Record) bool { return hit.ID == id }); at >= 0 {
		return []client.Record{hits[at]}
	}
	return nil
}
