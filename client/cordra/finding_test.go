package cordra

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
	standin "kartotek/internal/testing/standin/cordra"
)

// onEveryIndex is onEveryRelease, and Elasticsearch too.
func onEveryIndex(t *testing.T, test func(t *testing.T, s site)) {
	t.Parallel()
	onEveryRelease(t, test)
	t.Run("elasticsearch", func(t *testing.T) {
		server := cordratest.StartStandIn(t, standin.Options{Elasticsearch: true})
		test(t, site{Server: server, c: open(t, server.URL, admin)})
	})
}

// pagedIDs follows a search to its end.
func pagedIDs(t *testing.T, c *Client, query client.Query) (ids []string) {
	t.Helper()
	for {
		page, err := c.Search(t.Context(), query)
		if must(t, err); len(page.Hits) > query.Limit {
			t.Errorf("a page of %d has %d hits", query.Limit, len(page.Hits))
		}
		for _, hit := range page.Hits {
			ids = append(ids, hit.ID)
		}
		if query.After = page.Next; page.Next == "" {
			return ids
		}
	}
}

func sortedList(t *testing.T, c *Client, query client.Query) (ids []string) {
	t.Helper()
	must(t, client.ListByPages(t.Context(), c, client.Harvest{Query: query, Sorted: true}, func(batch client.Batch) error {
		for _, hit := range batch.Records {
			ids = append(ids, hit.ID)
		}
		return nil
	}))
	return ids
}

func TestAnExactIDIsTheFirstHit(t *testing.T) {
	onEveryIndex(t, func(t *testing.T, s site) {
		note := s.AddType("Note", `{}`)
		for i := range 5 {
			s.Create(note, fmt.Sprint("test/a", i), `{"see":"test/target","kind":"link"}`)
		}
		s.Create(note, "test/target", `{"kind":"target"}`)
		query := client.Query{Text: "hdl:test/target"}
		found := [][]string{sortedList(t, s.c, query)}
		for _, query.Limit = range []int{1, 2, 20} {
			found = append(found, pagedIDs(t, s.c, query))
		}
		query.Forgiving, query.Limit = true, 2
		for _, ids := range append(found, pagedIDs(t, s.c, query)) {
			if len(ids) != 6 || slices.Index(ids, "test/target") != 0 || slices.Contains(ids[1:], ids[0]) {
				t.Errorf("found %q", ids)
			}
		}
		narrowed := pagedIDs(t, s.c, client.Query{Text: "test/target", Filters: []string{"kind=link"}, Limit: 2})
		if len(narrowed) != 5 || slices.Contains(narrowed, "test/target") {
			t.Errorf("past the filter came %q", narrowed)
		}
	})
}

func TestWordsThatAreTooLongForAnIDGiveNoError(t *testing.T) {
	onEveryIndex(t, func(t *testing.T, s site) {
		note := s.AddType("Note", `{}`)
		astral := "a/" + strings.Repeat("𐐨", 128)
		holder := s.Create(note, "", `["`+astral+`"]`)
		expectHits(t, s.c, client.Query{Text: astral}, holder)
		for _, id := range []string{"test/" + strings.Repeat("𐐩", 128), "test/" + strings.Repeat("x", 300)} {
			expectHits(t, s.c, client.Query{Text: s.Create(note, id, `{}`)}, id)
		}
	})
}

func TestAListSortsByItsPlainPath(t *testing.T) {
	onEveryIndex(t, func(t *testing.T, s site) {
		book := s.AddType("Book", `{"properties":{"tags":{"type":"array","items":{"type":"string"}},
			"creators":{"type":"array","items":{"type":"object","properties":{"name":{"type":"string"}}}}}}`)
		second := s.Create(book, "test/1", `{"tags":["b"],"creators":[{"name":"b"}],"unlisted":["b"]}`)
		first := s.Create(book, "test/2", `{"tags":["a","z"],"creators":[{"name":"a"}],"unlisted":["a"]}`)
		for _, path := range []string{"tags", "tags/*", "creators/name", "creators/0/name", "unlisted"} {
			expectHits(t, s.c, client.Query{Types: []string{book}, Sort: client.Sort{By: client.ByPath, Path: record.ParsePath(path)}}, first, second)
		}
		facets, err := s.c.Facets(t.Context(), client.Query{Types: []string{book}}, []record.Path{{"creators", "name"}})
		if must(t, err); len(facets[0].Buckets) != 2 {
			t.Errorf("the facet is %+v", facets[0])
		}
	})
}

func TestDatesAndIDsSortAcrossPages(t *testing.T) {
	onEveryIndex(t, func(t *testing.T, s site) {
		note := s.AddType("Note", `{}`)
		for _, id := range []string{"test/b", "test/c", "test/a"} {
			s.Create(note, id, `{}`)
		}
		s.Put("test/c", `{"n":1}`)
		for by, want := range map[client.SortKey]string{client.ByCreated: "bca", client.ByModified: "bac", client.ByID: "abc"} {
			wanted := strings.Split(want, "")
			for _, descending := range []bool{false, true} {
				query := client.Query{Types: []string{note}, Sort: client.Sort{By: by, Descending: descending}, Limit: 2}
				for _, got := range [][]string{pagedIDs(t, s.c, query), sortedList(t, s.c, query)} {
					if strings.Join(got, " ") != "test/"+strings.Join(wanted, " test/") {
						t.Errorf("%+v gave %q", query.Sort, got)
					}
				}
				slices.Reverse(wanted)
			}
		}
	})
}

func TestAPickerFindsNamesHoweverTheIndexSplitsThem(t *testing.T) {
	onEveryIndex(t, func(t *testing.T, s site) {
		person := s.AddType("Person", `{}`)
		for stored, typings := range map[string][]string{
			"O'Brien, Flann": {"obrien", "obr", "o'bri", "flann obrien"}, "D’Alémbert": {"dalembert"}, "Dell'Acqua": {"dellacqua"},
			"So\u0308derstro\u0308m":              {"soderstrom", "söderström", "söders", "soders"},
			"Selma Ottilia Lovisa Lagerlo\u0308f": {"lagerlof", "selma ottilia lovisa lagerlof"},
		} {
			id := s.Create(person, "", `["`+stored+`"]`)
			for _, typed := range typings {
				if got := pagedIDs(t, s.c, client.Query{Text: typed, Types: []string{person}, Forgiving: true, Limit: 5}); !slices.Equal(got, []string{id}) {
					t.Errorf("%q found %q, and not just %s", typed, got, stored)
				}
			}
		}
		id := s.Create(person, "", `["Bjo\u0308rkman"]`)
		expectHits(t, s.c, client.Query{Text: "björk", Types: []string{person}}, id)
	})
}
