package cordra

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/paging"
	"kartotek/client/transport"
	"kartotek/internal/record"
)

// List implements client.Lister. Pages go by offset, so a record can slip between two of them, and
// Elasticsearch gives only so many. The ids of all hits come from one moment, and show what is missing.
func (c *Client) List(ctx context.Context, harvest client.Harvest, take func(client.Batch) error) error {
	query := harvest.Query
	if !query.Raw {
		query.Text = c.ResolveID(strings.TrimSpace(query.Text))
	}
	if found, ok := c.unsearchableID(ctx, query); ok {
		return take(client.Batch{Records: []client.Record{found}, Total: 1, IsWhole: true})
	}
	parameters, err := c.searchParameters(ctx, query)
	if err != nil {
		return err
	}
	if ranksID(query) && harvest.Resume == "" {
		named, err := c.hitWithID(ctx, parameters, query.Text)
		if err == nil && named != nil {
			err = take(client.Batch{Records: named, Total: -1, IsWhole: true})
		}
		if err != nil {
			return err
		}
	}
	return c.list(ctx, parameters, harvest, take)
}

// ListLike is List for SearchLike.
func (c *Client) ListLike(ctx context.Context, example *record.Node, harvest client.Harvest, take func(client.Batch) error) error {
	parameters, err := c.exampleParameters(ctx, example, harvest.Query)
	if err != nil {
		return err
	}
	return c.list(ctx, parameters, harvest, take)
}

// listing is one call of List.
type listing struct {
	*Client
	parameters url.Values
	seen       map[string]bool
	take       func(client.Batch) error
	// at is the last page that was asked for, and last what came of it.
	at   cursor
	last resultPage
}

func (c *Client) list(ctx context.Context, parameters url.Values, harvest client.Harvest, take func(client.Batch) error) error {
	at, err := parseCursor(harvest.Resume, cmp.Or(c.listRows, paging.Rows))
	if err != nil {
		return err
	}
	l := listing{Client: c, parameters: parameters, seen: harvest.Seen, take: take, at: at}
	if sortsHere, err := c.mustSortByID(ctx, harvest.Query.Sort); err != nil {
		return err
	} else if sortsHere && harvest.Sorted {
		return l.readInIDOrder(ctx, harvest.Query.Sort)
	}
	if err := l.readPages(ctx); err != nil {
		return err
	}
	if l.at.offset == 0 && !l.last.isCut {
		return nil // one reply had it all
	}
	missing, err := l.missingIDs(ctx)
	if err != nil {
		return err
	}
	for ids := range slices.Chunk(missing, min(at.limit, cmp.Or(l.last.next.window, at.limit))) {
		if err := l.readByIDs(ctx, ids); err != nil {
			return err
		}
	}
	return nil
}

func (l *listing) give(records []client.Record) error {
	return l.take(client.Batch{Records: records, Total: l.last.total, Resume: l.at.String(), IsWhole: true})
}

func (l *listing) readPages(ctx context.Context) error {
	for {
		page, err := l.page(ctx, l.parameters, l.at)
		if err != nil {
			return err
		}
		hits := l.hitsIn(ctx, page.results)
		page.results = nil
		l.last = page
		if page.hasNext {
			l.at = page.next
		}
		if err := l.give(hits); err != nil || !page.hasNext {
			return err
		}
	}
}

// readByIDs searches for the records, and fetches one by one those that the index does not find by id.
func (l *listing) readByIDs(ctx context.Context, ids []string) error {
	legacy, err := l.IsLegacy(ctx)
	if err == nil && !legacy {
		err = l.searchByIDs(ctx, ids)
	}
	if err != nil && !errors.Is(err, client.ErrQuery) {
		return err
	}
	for _, id := range ids {
		if l.seen[id] {
			continue
		}
		found, err := l.Get(ctx, id)
		if err == nil {
			err = l.give([]client.Record{found})
		} else if l.isGone(ctx, err) {
			continue
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *listing) searchByIDs(ctx context.Context, ids []string) error {
	field := "id:"
	if l.last.isCut {
		field = "sort_id:" // Elasticsearch splits id into words
	}
	if ids = slices.DeleteFunc(slices.Clone(ids), isTooLongForIndex); len(ids) == 0 {
		return nil
	}
	parameters := url.Values{"query": {terms(field, ids)}, "sortFields": l.parameters["sortFields"]}
	at := cursor{limit: l.at.limit, rows: l.at.rows, window: l.last.next.window}
	for {
		page, err := l.page(ctx, parameters, at)
		if err != nil {
			return err
		}
		hits := slices.DeleteFunc(l.hitsIn(ctx, page.results), func(hit client.Record) bool { return !slices.Contains(ids, hit.ID) })
		slices.SortFunc(hits, func(a, b client.Record) int { return slices.Index(ids, a.ID) - slices.Index(ids, b.ID) })
		if err := l.give(hits); err != nil || !page.hasNext {
			return err
		}
		at, l.at.rows = page.next, page.next.rows
	}
}

// isGone reports whether a record has been deleted, or closed to the user.
func (c *Client) isGone(ctx context.Context, err error) bool {
	if errors.Is(err, client.ErrSignIn) {
		user, err := c.Whoami(ctx)
		return err == nil && user.IsGuest()
	}
	return errors.Is(err, client.ErrNotFound) || errors.Is(err, client.ErrForbidden)
}

const (
	// maxIDsBytes is so large because 1.0.7 sends whole objects for ids. The reply is never held.
	maxIDsBytes = 1 << 40
	maxIDsTries = 3
)

// missingIDs are those of the hits that have not come, in the search's order.
func (l *listing) missingIDs(ctx context.Context) ([]string, error) {
	parameters := maps.Clone(l.parameters)
	order, err := l.usableOrder(ctx, parameters.Get("sortFields"), false)
	if err != nil {
		return nil, err
	}
	legacy, err := l.IsLegacy(ctx)
	if err != nil {
		return nil, err
	}
	if order != "" {
		parameters.Set("sortFields", order)
	}
	parameters.Set("ids", "true")
	parameters.Set("pageSize", "-1")
	if legacy {
		parameters.Set("pageSize", "0")
	}
	request, err := l.searchRequest(ctx, parameters)
	if err != nil {
		return nil, err
	}
	request.Limit = maxIDsBytes
	for try := 1; ; try++ {
		got, err := l.send(ctx, request, true)
		if err == nil && !got.OK() {
			err = l.failure(got, "list the ids of all the hits")
		}
		if err != nil {
			return nil, l.unproved(ctx, err)
		}
		missing, err := unseenIDs(got.stream, l.seen)
		got.stream.Close()
		if err == nil {
			return missing, nil
		}
		if !transport.MayPass(err) || try == maxIDsTries {
			return nil, l.unproved(ctx, err)
		}
	}
}

func (l *listing) unproved(ctx context.Context, cause error) error {
	if ctx.Err() != nil {
		return cause
	}
	return client.Errorf(client.ErrIncomplete, "the list may lack records, since it could not be checked against the ids of all the hits: %w", cause)
}

var errIDs = errors.New("the server did not give them all; try again, or take the list in parts, by narrower searches")

// unseenIDs reads a search's reply, and holds one result at a time.
func unseenIDs(reply io.Reader, seen map[string]bool) (unseen []string, err error) {
	decoder := json.NewDecoder(reply)
	var size, pageSize int
	hasResults := false
	_, err = decoder.Token()
	for err == nil && decoder.More() {
		var name json.Token
		name, err = decoder.Token()
		switch {
		case err != nil:
		case name == "results":
			hasResults = true
			unseen, err = unseenResults(decoder, seen)
		case name == "size":
			err = decoder.Decode(&size)
		case name == "pageSize":
			err = decoder.Decode(&pageSize)
		default:
			err = decoder.Decode(&json.RawMessage{})
		}
	}
	if err == nil {
		_, err = decoder.Token()
	}
	if errors.Is(err, client.ErrUnreachable) || errors.Is(err, context.Canceled) {
		return nil, err
	}
	// Fewer ids than hits prove nothing, since a hook may hide some.
	isCapped := 0 < pageSize && pageSize < size
	if err != nil || !hasResults || isCapped {
		return nil, errIDs
	}
	_, _ = io.Copy(io.Discard, reply) // read to its end, the connection can be used again
	return unseen, nil
}

func unseenResults(decoder *json.Decoder, seen map[string]bool) (unseen []string, err error) {
	if opening, err := decoder.Token(); opening != json.Delim('[') {
		return nil, cmp.Or(err, errIDs)
	}
	for decoder.More() {
		var id resultID
		if err := decoder.Decode(&id); err != nil {
			return nil, err
		}
		if !seen[string(id)] {
			unseen = append(unseen, string(id))
		}
	}
	_, err = decoder.Token()
	return unseen, err
}

// resultID is a bare id, or that of a whole object.
type resultID string

func (id *resultID) UnmarshalJSON(result []byte) error {
	if result[0] != '{' {
		return json.Unmarshal(result, (*string)(id))
	}
	var object struct{ ID string }
	err := json.Unmarshal(result, &object)
	*id = resultID(object.ID)
	return err
}
