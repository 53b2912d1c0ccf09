package cora

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/client/internal/forgiving"
	"kartotek/internal/text"
)

// cursor is where a page starts. The server drops unreadable hits after it has paged,
// so a place is known only as a window of its results and a count within what came of it.
type cursor struct {
	source, start, skip int
	total               int
	// pinned is set when the record whose id was typed came first, and so must not come again.
	pinned bool
}

func (c cursor) String() string {
	return fmt.Sprint(c.source, c.start, c.skip, c.total, c.pinned)
}

func parseCursor(after string) (cursor, error) {
	at := cursor{start: 1}
	if after == "" {
		return at, nil
	}
	if _, err := fmt.Sscan(after, &at.source, &at.start, &at.skip, &at.total, &at.pinned); err != nil || at.source < 0 || at.start < 1 || at.skip < 0 {
		return at, errors.New("that page does not belong to this search; start the search again")
	}
	return at, nil
}

// window is one reply's worth of a source's hits.
type window struct {
	hits  []envelope
	total int
	// start and rows are the places that it covers, and bytes the size of the reply.
	start, rows, bytes int
	// isRanked is set when hits may differ in score.
	isRanked bool
	// next is where the following window starts; 0 if there is none.
	next int
	// unreachable is set when there are more hits, but the search cannot be paged to them.
	unreachable bool
}

// hunt is one call of Search or List.
type hunt struct {
	*Client
	outlook
	query   client.Query
	scope   scope
	sources []source
	// phrase turns typed words into a query that a search accepts, or "".
	phrase func(typed string, accepts func(query string) bool) string
}

// errSearchChanged is a search that the server no longer has, or defines otherwise.
var errSearchChanged = errors.New("the search has changed")

// Search implements client.Repository.
func (c *Client) Search(ctx context.Context, query client.Query) (client.Page, error) {
	if forgiving.Applies(query) {
		return forgiving.Searcher{Exact: c.Search, Widened: c.searchWidened}.Search(ctx, query)
	}
	at, err := parseCursor(query.After)
	if err != nil {
		return client.Page{}, err
	}
	var page client.Page
	err = c.hunting(ctx, query, func(h hunt) (err error) {
		page, err = h.search(ctx, at)
		return err
	})
	return page, err
}

// hunting runs a hunt, and runs it again if the search has changed since the definitions were fetched.
func (c *Client) hunting(ctx context.Context, query client.Query, run func(hunt) error) error {
	query.Text, query.Limit = strings.TrimSpace(query.Text), max(1, query.Limit)
	if query.Form != nil {
		query.Text, query.Types = "", nil
	}
	if query.Mine {
		if err := c.requireUnits(ctx); err != nil {
			return err
		}
	}
	for isFirst := true; ; isFirst = false {
		open, err := c.findOutlook(ctx)
		if err != nil {
			return err
		}
		if _, found := open.searchNamed(query.Search); query.Form != nil && !found {
			return client.Errorf(client.ErrNotFound, "%s has no search %q; choose one of its own", c.http.Host(), query.Search)
		}
		err = run(hunt{Client: c, outlook: open, query: query, scope: open.scopeOf(query, c.typeOptions()), phrase: plainQuery})
		if !isFirst || !errors.Is(err, errSearchChanged) || c.doubt(ctx, open.definitions) == open.definitions {
			return err
		}
	}
}

func (h hunt) search(ctx context.Context, at cursor) (client.Page, error) {
	named, isWhole := h.namedRecord(ctx)
	if named != nil && isWhole {
		return client.Page{Hits: []client.Record{h.toRecord(h.outlook.definitions, *named)}, Total: 1}, nil
	}
	sources, err := h.findSources(ctx)
	if err != nil {
		return client.Page{}, err
	}
	h.sources = sources
	return h.page(ctx, at, named)
}

func (h hunt) findSources(ctx context.Context) ([]source, error) {
	if h.query.Mine && len(h.scope.recordTypes) == 0 {
		return nil, client.Errorf(client.ErrQuery, "these records belong to no institution; choose another type, or search among everyone's")
	}
	as, err := h.currentPass(ctx, nil)
	if err != nil {
		return nil, err
	}
	sources, err := h.sourcesFor(h.query, h.scope, as)
	if err == nil && len(sources) == 0 && len(h.query.Types) == 0 && len(h.query.Excluded) == 0 && as == guest {
		return nil, denial(as, "search")
	}
	return sources, err
}

// typedID is the id that the text may be: a whole one, or a bare one where there is only one record type.
func (h hunt) typedID() (id string, isWhole bool) {
	id = h.ResolveID(h.query.Text)
	if h.query.Raw || id == "" || strings.ContainsFunc(id, unicode.IsSpace) {
		return "", false
	}
	if strings.Contains(id, "/") && slices.Contains(h.scope.recordTypes, recordTypeOf(id)) {
		return id, true
	}
	if len(h.scope.recordTypes) != 1 {
		return "", false
	}
	if recordType, _ := h.RecordType(h.scope.recordTypes[0]); recordType.UserSuppliedID || strings.ContainsFunc(id, unicode.IsDigit) {
		return recordType.ID + "/" + id, false
	}
	return "", false
}

func (h hunt) namedRecord(ctx context.Context) (named *envelope, isWhole bool) {
	id, isWhole := h.typedID()
	if id == "" || h.query.After != "" {
		return nil, false
	}
	// Most such text is no id, and any other trouble shows in the search that follows.
	if read, err := h.read(ctx, id); err == nil && h.scope.covers(read.info) {
		return &read, isWhole
	}
	return nil, false
}

// maxBarren is how many windows without a wanted hit one page goes through.
const maxBarren = 5

// page goes through the sources in turn. It ends early rather than start on a second window of one.
func (h hunt) page(ctx context.Context, at cursor, named *envelope) (client.Page, error) {
	var hits []envelope
	isCut := false
	firsts := make([]*window, len(h.sources))
	if h.query.After == "" {
		if err := h.fetchFirsts(ctx, firsts); err != nil {
			return client.Page{}, err
		}
		at.total, at.pinned = h.sum(firsts, named), named != nil
		if at.pinned {
			hits = append(hits, *named)
		}
	}
	for barren := 0; at.source < len(h.sources) && len(hits) < h.query.Limit && barren < maxBarren; {
		current := firsts[at.source]
		if current == nil || at.start > 1 {
			var err error
			if current, err = h.fetch(ctx, h.sources[at.source], at.start, h.rowsOf(h.sources[at.source])); err != nil {
				return client.Page{}, err
			}
		}
		rest := h.wanted(current, at)
		taken := min(len(rest), h.query.Limit-len(hits))
		hits = append(hits, rest[:taken]...)
		switch {
		case taken < len(rest):
			at.skip += taken
		case current.next == 0:
			h.noteEnd(current, at)
			isCut = isCut || current.unreachable
			at.source, at.start, at.skip = at.source+1, 1, 0
		case taken > 0:
			at.start, at.skip, barren = current.next, 0, maxBarren
		default:
			at.start, at.skip, barren = current.next, 0, barren+1
		}
	}
	for at.source < len(firsts) && firsts[at.source] != nil && firsts[at.source].total == 0 {
		at.source++
	}
	return h.toPage(hits, at, isCut), nil
}

func (h hunt) fetchFirsts(ctx context.Context, firsts []*window) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(maxParallel)
	for i, each := range h.sources {
		group.Go(func() (err error) {
			firsts[i], err = h.fetch(ctx, each, 1, h.rowsOf(each))
			return err
		})
	}
	return group.Wait()
}

// sum is -1 when the server's totals count what is not wanted.
func (h hunt) sum(firsts []*window, named *envelope) int {
	total, hasNamed := 0, named == nil
	for i, first := range firsts {
		if h.sources[i].filtered {
			return -1
		}
		total += first.total
		hasNamed = hasNamed || slices.ContainsFunc(first.hits, func(hit envelope) bool { return hit.id() == named.id() })
	}
	if !hasNamed {
		total++
	}
	return total
}

// wanted is what is left of a window at a cursor.
func (h hunt) wanted(current *window, at cursor) []envelope {
	pinned, _ := h.typedID()
	hits := slices.DeleteFunc(slices.Clone(current.hits), func(hit envelope) bool {
		return !h.scope.covers(hit.info) || !slices.Contains(h.sources[at.source].recordTypes, hit.info.RecordType) || at.pinned && hit.id() == pinned
	})
	return hits[min(at.skip, len(hits)):]
}

func (h hunt) noteEnd(last *window, at cursor) {
	if last.unreachable {
		h.warn("the search %s cannot be paged through all its %d hits; narrow it to see the rest", text.Visible(h.sources[at.source].search), last.total)
	}
}

func (h hunt) toPage(hits []envelope, at cursor, isCut bool) client.Page {
	page := client.Page{Total: at.total, IsCut: isCut}
	for _, hit := range hits {
		page.Hits = append(page.Hits, h.toRecord(h.outlook.definitions, hit))
	}
	if at.source < len(h.sources) {
		page.Next = at.String()
	} else if h.query.After == "" && at.total > 0 && at.total <= h.query.Limit {
		// The server also counts what the user may not read.
		page.Total = len(hits)
	}
	return page
}

func (h hunt) rowsOf(from source) int {
	if from.filtered {
		return max(h.query.Limit, defaultRows)
	}
	return h.query.Limit
}

func (h hunt) fetch(ctx context.Context, from source, start, rows int) (*window, error) {
	if from.search == "" {
		return h.list(ctx, from.recordTypes[0])
	}
	return h.ask(ctx, from, start, rows)
}
