package cordra

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/paging"
	"kartotek/client/transport"
	"kartotek/internal/record"
)

// cursor is where a page starts.
type cursor struct {
	offset int
	// limit is the size that the pages are asked in, and rows what the records' size allows of that.
	limit, rows int
	// window is how many hits the index pages through; 0 until it has refused a page.
	window int
}

func firstPage(limit int) cursor {
	limit = max(limit, 1) // a size of 0 would mean everything to 1.0.7
	return cursor{limit: limit, rows: limit}
}

// String is the page's number wherever that says it all. An unfinished pull stores it.
func (at cursor) String() string {
	if at.rows == at.limit && at.offset%at.limit == 0 && at.window == 0 {
		return strconv.Itoa(at.offset / at.limit)
	}
	return fmt.Sprint(at.offset, at.rows, at.window)
}

func parseCursor(after string, limit int) (cursor, error) {
	at := firstPage(limit)
	number, err := strconv.Atoi(cmp.Or(after, "0"))
	if err == nil {
		at.offset = number * at.limit
	} else {
		_, err = fmt.Sscan(after, &at.offset, &at.rows, &at.window)
	}
	if err != nil || at.offset < 0 || at.rows < 1 || at.rows > at.limit || at.window != 0 && at.window <= at.offset {
		return at, errors.New("that page does not belong to this search; start the search again")
	}
	return at, nil
}

// size divides the offset, since the server takes only a page's number and size.
func (at cursor) size() int {
	size := at.rows
	if at.window > 0 {
		size = min(size, at.window-at.offset)
	}
	for at.offset%size != 0 {
		size--
	}
	return size
}

// resultPage is a page as the server gave it.
type resultPage struct {
	results []*record.Node
	total   int
	// next is where the following page starts, if hasNext is set.
	next           cursor
	hasNext, isCut bool
}

// page asks for less if the records are too large, and gets round what Elasticsearch refuses.
func (c *Client) page(ctx context.Context, parameters url.Values, at cursor) (resultPage, error) {
	order, err := c.usableOrder(ctx, parameters.Get("sortFields"), at.offset == 0)
	if err != nil {
		return resultPage{}, err
	}
	parameters = maps.Clone(parameters)
	for {
		if order != "" {
			parameters.Set("sortFields", order)
		}
		page, failure := c.tryPage(ctx, parameters, at)
		if errors.Is(failure, transport.ErrTooLarge) && at.size() > 1 {
			at.rows = paging.Shrink(at.size())
			continue
		}
		if !errors.Is(failure, errSearchFailed) {
			return page, failure
		}
		// The server does not say what went wrong, so each known cause is looked into.
		shorter, err := c.dropAbsentFields(ctx, order)
		if err != nil {
			return resultPage{}, err
		}
		if shorter != order {
			order = shorter
			continue
		}
		window, err := c.findWindow(ctx, at.offset, at.offset+at.size())
		if err != nil || window == 0 {
			return resultPage{}, cmp.Or(err, failure)
		}
		if window <= at.offset {
			parameters.Set("ids", "true")
			first, err := c.tryPage(ctx, parameters, firstPage(1))
			return resultPage{total: first.total, isCut: first.total < 0 || first.total > window}, err
		}
		at.window = window
	}
}

func (c *Client) tryPage(ctx context.Context, parameters url.Values, at cursor) (resultPage, error) {
	size := at.size()
	parameters.Set("pageNum", strconv.Itoa(at.offset/size))
	parameters.Set("pageSize", strconv.Itoa(size))
	body, bytes, err := c.searchWithin(ctx, parameters, paging.ReplyLimit(size))
	if err != nil {
		return resultPage{}, err
	}
	page := resultPage{results: body.Member("results").Children(), total: totalIn(body), next: at}
	page.next.offset += size
	page.next.rows = paging.Grow(at.rows, bytes*at.rows/size, at.limit)
	// Records that a hook hides are counted but not sent, so a short page need not be the last.
	hasMore := page.next.offset < page.total || page.total < 0 && len(page.results) > 0
	page.isCut = hasMore && page.next.offset == at.window
	page.hasNext = hasMore && !page.isCut
	return page, nil
}

func (c *Client) toPage(ctx context.Context, got resultPage) client.Page {
	page := client.Page{Hits: c.hitsIn(ctx, got.results), Total: got.total, IsCut: got.isCut}
	if got.hasNext {
		page.Next = got.next.String()
	}
	return page
}

// findWindow gives how many hits the index pages through, or 0 if that is not why it refused those from start to end.
func (c *Client) findWindow(ctx context.Context, start, end int) (int, error) {
	// The window holds low hits, but not high.
	low, high := 0, end+1
	for guesses := []int{end, 1, start, start + 1}; high-low > 1; {
		guess := (low + high) / 2
		if len(guesses) > 0 {
			guess, guesses = guesses[0], guesses[1:]
		}
		if guess <= low || guess >= high {
			continue
		}
		_, _, err := c.search(ctx, url.Values{"query": {nothing}, "pageNum": {strconv.Itoa(guess - 1)}, "pageSize": {"1"}})
		switch {
		case err == nil:
			low = guess
		case errors.Is(err, errSearchFailed):
			high = guess
		default:
			return 0, err
		}
	}
	if low == end {
		return 0, nil
	}
	return low, nil
}

// contentFields are those of an order that only some records have.
func contentFields(order string) (fields []string) {
	for field := range strings.SplitSeq(order, ",") {
		if strings.HasPrefix(field, "/") {
			fields = append(fields, strings.TrimSuffix(field, " DESC"))
		}
	}
	return fields
}

// withoutFields leaves at least the id, with which every order ends.
func withoutFields(order string, fields []string) string {
	kept := slices.DeleteFunc(strings.Split(order, ","), func(field string) bool {
		return slices.Contains(fields, strings.TrimSuffix(field, " DESC"))
	})
	return strings.Join(kept, ",")
}

// usableOrder leaves out the fields that no record was found to have. A new search looks whether that is still so.
func (c *Client) usableOrder(ctx context.Context, order string, isNew bool) (string, error) {
	absent := slices.DeleteFunc(contentFields(order), func(field string) bool {
		_, isAbsent := c.absentFields.Load(field)
		return !isAbsent
	})
	if len(absent) == 0 || !isNew {
		return withoutFields(order, absent), nil
	}
	hasCome, err := c.anyRecordHas(ctx, absent...)
	if err != nil || !hasCome {
		return withoutFields(order, absent), err
	}
	for _, field := range absent {
		c.absentFields.Delete(field)
	}
	return order, nil
}

// dropAbsentFields is for Elasticsearch, which fails to sort by a field that no record has ever had.
// Such a field orders nothing, so the hits come as they would have.
func (c *Client) dropAbsentFields(ctx context.Context, order string) (string, error) {
	var absent []string
	for _, field := range contentFields(order) {
		isPresent, err := c.anyRecordHas(ctx, field)
		if err != nil {
			return "", err
		}
		if !isPresent {
			absent = append(absent, field)
			c.absentFields.Store(field, true)
		}
	}
	return withoutFields(order, absent), nil
}

func (c *Client) anyRecordHas(ctx context.Context, fields ...string) (bool, error) {
	clauses := make([]string, len(fields))
	for i, field := range fields {
		clauses[i] = escapeField(field) + ":[* TO *]"
	}
	results, total, err := c.search(ctx, url.Values{"query": {strings.Join(clauses, " ")}, "pageSize": {"1"}, "ids": {"true"}})
	return total > 0 || len(results) > 0, err
}
