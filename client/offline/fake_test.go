package offline

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

const bookSchema = `{"type":"object","properties":{"title":{"type":"string"},"year":{"type":"integer"},"tags":{"type":"array","items":{"type":"string"}},
	"after":{"type":"string","cordra":{"type":{"handleReference":{"types":["Book"]}}}},"pin":{"type":"string","format":"password"}}}`

// searcher pages by offset, as Cordra does, and so skips a record when an earlier one goes.
type searcher struct {
	records  map[string]client.Record
	schema   string
	pageSize int
	// beforePage may change the records, or fail the page.
	beforePage              func(offset int) error
	isPartial, isCut, sorts bool
	gets                    chan string
}

func newSearcher(records ...client.Record) *searcher {
	s := &searcher{records: map[string]client.Record{}, schema: bookSchema, pageSize: 3, gets: make(chan string, 1000)}
	s.put(records...)
	return s
}

func (s *searcher) put(records ...client.Record) {
	for _, r := range records {
		s.records[r.ID] = r
	}
}

func (s *searcher) Describe(context.Context) (client.Facts, error) {
	return client.Facts{Product: "fake", Unsorted: !s.sorts}, nil
}
func (*searcher) Close() error                                  { return nil }
func (s *searcher) Definitions(context.Context) ([]byte, error) { return []byte(s.schema), nil }
func (s *searcher) Types(context.Context) (schema.Types, error) { return s.TypesFrom([]byte(s.schema)) }

func (*searcher) TypesFrom(definitions []byte) (schema.Types, error) {
	compiled := jsonschema.Compile(record.MustParse(string(definitions)), jsonschema.Options{})
	return schema.Types{compiled.Type("Book"), compiled.Type("Map")}, nil
}

func (s *searcher) Get(_ context.Context, id string) (client.Record, error) {
	s.gets <- id
	if r, found := s.records[id]; found {
		return r, nil
	}
	return client.Record{}, client.ErrNotFound
}

func (s *searcher) Search(_ context.Context, query client.Query) (page client.Page, err error) {
	offset, _ := strconv.Atoi(query.After)
	if s.beforePage != nil && query.Limit > 1 {
		if err := s.beforePage(offset); err != nil {
			return page, err
		}
	}
	for _, id := range slices.Sorted(maps.Keys(s.records)) {
		r := s.records[id]
		if (query.Types == nil || slices.Contains(query.Types, r.Type)) && strings.Contains(r.Content.JSON(), query.Text) {
			if s.isPartial {
				r.Content, r.Partial = record.NewObject(), true
			}
			page.Hits = append(page.Hits, r)
		}
	}
	if s.sorts && query.Sort.By == client.ByModified {
		slices.SortFunc(page.Hits, func(a, b client.Record) int { return b.Modified.At.Compare(a.Modified.At) })
	}
	page.Total, page.IsCut = len(page.Hits), s.isCut
	if page.Hits = page.Hits[min(offset, page.Total):min(offset+s.pageSize, page.Total)]; offset+s.pageSize < page.Total {
		page.Next = strconv.Itoa(offset + s.pageSize)
	}
	return page, nil
}

// harvester gives what a test tells it to.
type harvester struct {
	*searcher
	harvest func(client.Harvest, func(client.Batch) error) error
	asked   []client.Harvest
}

func (h *harvester) Harvest(_ context.Context, harvest client.Harvest, take func(client.Batch) error) error {
	h.asked = append(h.asked, harvest)
	return h.harvest(harvest, take)
}

func (h *harvester) gives(end error, batches ...client.Batch) {
	h.harvest = func(_ client.Harvest, take func(client.Batch) error) error {
		for _, batch := range batches {
			if err := take(batch); err != nil {
				return err
			}
		}
		return end
	}
}

func book(n int, title string) client.Record {
	return client.Record{
		ID: fmt.Sprintf("book/%d", n), Type: "Book", Content: record.MustParse(fmt.Sprintf(`{"title":%q}`, title)),
		Version: title, Modified: client.Stamp{At: time.UnixMilli(int64(n) * 1000)},
	}
}

func books(count int) (all []client.Record) {
	for n := 1; n <= count; n++ {
		all = append(all, book(n, fmt.Sprint("Title ", n)))
	}
	return all
}

func copyOf(tb testing.TB, server client.Repository) *Copy {
	tb.Helper()
	c := New(Options{Path: filepath.Join(tb.TempDir(), "copy.db"), Server: server, Profile: "archive", URL: "http://127.0.0.1"})
	tb.Cleanup(func() { _ = c.Close() })
	return c
}

type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t fataler, err error) {
	if t.Helper(); err != nil {
		t.Fatalf("%v", err)
	}
}

func pullOf(t fataler, c *Copy, query client.Query) client.Pulled {
	t.Helper()
	pulled, err := c.Pull(context.Background(), query, client.PullOptions{})
	must(t, err)
	return pulled
}

// found follows a search to its end.
func found(t fataler, c *Copy, query client.Query) []string {
	t.Helper()
	ids := []string{}
	for query.Limit = max(query.Limit, 2); ; {
		page, err := c.Search(context.Background(), query)
		must(t, err)
		for _, hit := range page.Hits {
			ids = append(ids, hit.ID)
		}
		if query.After = page.Next; page.Next == "" {
			if page.Total != len(ids) {
				t.Fatalf("%+v has the total %d, but gave %q", query, page.Total, ids)
			}
			return ids
		}
	}
}

func wantFound(t *testing.T, c *Copy, words string, want ...int) {
	t.Helper()
	ids := []string{}
	for _, n := range want {
		ids = append(ids, book(n, "").ID)
	}
	if got := found(t, c, client.Query{Text: words, Sort: client.Sort{By: client.ByID}}); !slices.Equal(got, ids) {
		t.Errorf("%q finds %q, want %q", words, got, ids)
	}
}
