package offline

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/internal/facets"
	ordering "kartotek/internal/order"
	"kartotek/internal/record"
	"kartotek/internal/testing/generate"
	"kartotek/internal/text"
)

var (
	someWords = rapid.Map(rapid.SliceOfN(rapid.SampledFrom([]string{"a", "ab", "Äbc", "b", "ba"}), 0, 3), func(words []string) string { return strings.Join(words, " ") })
	tagsPath  = record.ParsePath("tags/*")
)

func anyRecord(t *rapid.T) client.Record {
	r := book(rapid.IntRange(1, 14).Draw(t, "id"), "")
	r.Type, r.Sets = rapid.SampledFrom([]string{"Book", "Map"}).Draw(t, "type"), rapid.SliceOfN(rapid.SampledFrom([]string{"x", "x:y", "xy"}), 0, 1).Draw(t, "sets")
	r.Content = record.MustParse(fmt.Sprintf(`{"title":%q,"tags":[%q,%q]}`, someWords.Draw(t, "title"), someWords.Draw(t, "tag"), someWords.Draw(t, "tag")))
	r.Modified.At = rapid.SampledFrom([]time.Time{{}, time.Unix(86399, 0), time.Unix(86400, 0), time.Unix(2*86400, 0)}).Draw(t, "modified")
	return r
}

func anyQuery(t *rapid.T) client.Query {
	query := client.Query{
		Text: someWords.Draw(t, "text"), Limit: rapid.IntRange(2, 5).Draw(t, "limit"),
		Sort: client.Sort{By: client.SortKey(rapid.IntRange(0, int(client.ByPath)).Draw(t, "by")), Path: tagsPath, Descending: rapid.Bool().Draw(t, "descending")},
	}
	switch rapid.IntRange(0, 6).Draw(t, "narrowing") {
	case 0:
		query.Types = []string{"Map"}
	case 1:
		query.Filters = []string{"tags/*=ab"}
	case 2:
		query.Slice.Set = "x"
	case 3:
		query.Slice.From, query.Slice.Until = "1970-01-02", "1970-01-02"
	}
	return query
}

// plainSearch is the rule for searching, with no index.
func plainSearch(records map[string]client.Record, query client.Query) (hits []client.Record) {
	filters, _ := facets.ParseFilters(query.Filters)
	title := func(r client.Record) string { return r.Content.Member("title").Text() }
	words := text.Words(query.Text)
	holds := func(s string) bool {
		for i, word := range words {
			if !slices.ContainsFunc(text.Words(s), func(own string) bool { return own == word || i == len(words)-1 && strings.HasPrefix(own, word) }) {
				return false
			}
		}
		return true
	}
	for r := range maps.Values(records) {
		if holds(title(r)+" "+strings.Join(facets.Values(r, tagsPath), " ")) && filters.Admit(r) && (query.Types == nil || r.Type == "Map") &&
			(query.Slice.Set == "" || len(r.Sets) > 0 && r.Sets[0] != "xy") && (query.Slice.From == "" || r.Modified.At.Unix() == 86400) {
			hits = append(hits, r)
		}
	}
	rank := func(r client.Record) int {
		if query.Sort.By != client.ByRelevance || len(words) == 0 || !holds(title(r)) {
			return 2
		}
		if first := text.Words(title(r))[0]; first == words[0] || len(words) == 1 && strings.HasPrefix(first, words[0]) {
			return 0
		}
		return 1
	}
	key := func(r client.Record) string {
		modified := strings.TrimPrefix(r.Modified.At.UTC().Format(time.DateTime), "0001-01-01 00:00:00")
		tags := r.Content.Member("tags").Children()
		tag := cmp.Or(tags[0].Text(), tags[1].Text())
		return []string{modified, index.TextKey(title(r)), modified, "", r.ID[:1], index.TextKey(tag)}[query.Sort.By]
	}
	slices.SortFunc(hits, func(a, b client.Record) int {
		within := cmp.Or(strings.Compare(key(a), key(b)), len(a.ID)-len(b.ID), strings.Compare(a.ID, b.ID))
		if query.Sort.Descending || query.Sort.By == client.ByRelevance {
			within = -within
		}
		return cmp.Or(rank(a)-rank(b), min(len(key(b)), 1)-min(len(key(a)), 1), within)
	})
	return hits
}

// skipToSegmentEnd has the next few records lie on both sides of a boundary.
func skipToSegmentEnd(t fataler, c *Copy) {
	must(t, c.write(context.Background(), 0, func(w *writer) error {
		w.Next = (w.Next/segmentSize+1)*segmentSize - 2
		return w.commit(context.Background())
	}))
}

func TestMain(m *testing.M) { generate.Main(m) }

func TestSearchesAgreeWithReadingEveryRecord(t *testing.T) {
	server := &harvester{searcher: newSearcher()}
	c := copyOf(t, server)
	rapid.Check(t, func(t *rapid.T) {
		must(t, c.Remove())
		records := map[string]client.Record{}
		for range 2 {
			batch := client.Batch{Records: rapid.SliceOfN(rapid.Custom(anyRecord), 4, 16).Draw(t, "records"), Deleted: []string{anyRecord(t).ID}}
			for _, r := range batch.Records {
				records[r.ID] = r
			}
			delete(records, batch.Deleted[0])
			server.gives(nil, batch)
			pullOf(t, c, everything)
			skipToSegmentEnd(t, c)
		}
		for range 8 {
			query, want, tallies := anyQuery(t), []string{}, facets.NewTallies([]record.Path{nil, tagsPath})
			for _, hit := range plainSearch(records, query) {
				want = append(want, hit.ID)
				tallies.Add(hit)
			}
			if got := found(t, c, query); !slices.Equal(got, want) {
				t.Fatalf("%+v finds %q, want %q", query, got, want)
			}
			if got, err := c.Facets(context.Background(), query, []record.Path{nil, tagsPath}); err != nil || !reflect.DeepEqual(got, tallies.Facets(0)) {
				t.Fatalf("%+v counts %+v (%v), want %+v", query, got, err, tallies.Facets(0))
			}
		}
	})
}

// So many records take summaries of prefixes, postings as bits, and stored columns.
func TestManyRecords(t *testing.T) {
	server := &harvester{searcher: newSearcher()}
	c := copyOf(t, server)
	byTitle := client.Sort{By: client.ByPath, Path: record.ParsePath("title"), Descending: true}
	for _, size := range []int{3000, 3100} {
		server.gives(nil, client.Batch{Records: books(size), IsWhole: true})
		pullOf(t, c, everything)
		for words, want := range map[string]int{"t": size, "1": 1111, "title 2": 1111, "1 title": 1, "3": 112 + size - 3000, "29": 111, "9999": 0, "book/7": 1} {
			if page, err := c.Search(t.Context(), client.Query{Text: words, Limit: 1}); err != nil || page.Total != want {
				t.Errorf("%q has %d hits of %d (%v), want %d", words, page.Total, size, err, want)
			}
		}
		if got := found(t, c, client.Query{Sort: byTitle, Limit: 1000}); len(got) != size || got[0] != book(size, "").ID || got[size-1] != "book/1" {
			t.Errorf("%d records go from %s to %s", len(got), got[0], got[len(got)-1])
		}
		if got := found(t, c, client.Query{Slice: client.Slice{From: "1970-01-01T00:41:40Z", Until: "1970-01-01T00:41:41Z"}}); !slices.Equal(got, []string{"book/2501", "book/2500"}) {
			t.Errorf("the dates find %q", got)
		}
		if got := found(t, c, client.Query{Filters: []string{fmt.Sprint("title=Title ", size)}}); !slices.Equal(got, []string{book(size, "").ID}) {
			t.Errorf("the filter finds %q", got)
		}
	}
}

func TestStoredOrdersFollowEachUsersLanguage(t *testing.T) {
	t.Parallel()
	c := copyOf(t, newSearcher(append(books(fewHits), book(2001, "Zorn"), book(2002, "Åberg"))...))
	pullOf(t, c, everything)
	for _, sort := range []client.Sort{{By: client.ByTitle, Descending: true}, {By: client.ByPath, Path: record.Path{"title"}, Descending: true}} {
		for _, want := range [][3]string{{"sv_SE", "book/2002", "book/2001"}, {"C", "book/2001", "book/1000"}} {
			c.collation = ordering.Of(want[0])
			page, err := c.Search(t.Context(), client.Query{Sort: sort, Limit: 2})
			must(t, err)
			if got := [3]string{want[0], page.Hits[0].ID, page.Hits[1].ID}; got != want {
				t.Errorf("%+v gives %q, want %q", sort, got, want)
			}
		}
	}
}

func TestARecordComesBackAsItWas(t *testing.T) {
	r := client.Record{
		ID: "a b/Ö", Type: "Undefined", Content: record.MustParse(" {\"n\" : 1.0e0,\n\"s\":\"\\u00e5\"} "), Version: "7", ReadOnly: true, Undeletable: true,
		Created: client.Stamp{By: "anna", At: time.UnixMilli(-5)}, Modified: client.Stamp{By: "bo", At: time.UnixMilli(9)}, Source: "<a/>", Sets: []string{"x:y", "z"},
	}
	linking := book(1, "")
	linking.Content = record.MustParse(`{"after":"a b/Ö"}`)
	c := copyOf(t, newSearcher(r, linking))
	pullOf(t, c, everything)
	got, err := c.Get(t.Context(), r.ID)
	if err != nil || got.Content.JSON() != r.Content.JSON() || got.Definition.Name != "Undefined" {
		t.Fatalf("got %+v, %v", got, err)
	}
	if got.Content, got.Definition = r.Content, nil; !reflect.DeepEqual(got, r) {
		t.Errorf("got %+v, want %+v", got, r)
	}
	if ids, err := c.Referrers(t.Context(), r.ID); err != nil || !slices.Equal(ids, []string{linking.ID}) {
		t.Errorf("the referrers are %q (%v)", ids, err)
	}
}

func TestACopyRespellsByTheRecordsThatItStillHas(t *testing.T) {
	t.Parallel()
	server := newSearcher(append(books(300), book(400, "Hemsöborna"), book(401, "Inferno"))...)
	c := copyOf(t, server)
	pullOf(t, c, client.Query{})
	server.put(book(401, "Legender"))
	pullOf(t, c, client.Query{})
	for typed, want := range map[string]string{"hemsobrona": "hemsoborna", "legneder": "legender", "infreno": ""} {
		if got, err := c.Respell(t.Context(), typed); got != want || err != nil {
			t.Errorf("%q is respelt %q, %v; want %q", typed, got, err, want)
		}
	}
}
