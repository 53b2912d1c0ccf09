package local

import (
	"fmt"
	"slices"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
)

func TestFacetsNarrowASearch(t *testing.T) {
	s := newShelf(t)
	s.add("Person", `{"name":"Red"}`)
	for i, year := range []int{1879, 1887, 1879, 1879} {
		s.add("Book", fmt.Sprintf(`{"title":"Red %d","year":%d}`, i, year))
	}
	year := record.ParsePath("year")
	facets, err := s.Facets(t.Context(), client.Query{Text: "red"}, []record.Path{nil, year})
	if got, want := fmt.Sprint(facets), "[{ [{Book 4 =Book} {Person 1 =Person}] 0 false} {year [{1879 3 year=1879} {1887 1 year=1887} { 1 year=}] 0 false}]"; err != nil || got != want {
		t.Fatalf("got %s (%v), want %s", got, err, want)
	}
	for _, words := range []string{"", "red"} {
		for by := range client.ByPath + 1 {
			query := client.Query{Text: words, Filters: []string{"=Book", "year=1879"}, Sort: client.Sort{By: by, Path: year}, Limit: 2}
			first, err := s.Search(t.Context(), query)
			must(t, err)
			query.After = first.Next
			second, err := s.Search(t.Context(), query)
			must(t, err)
			var ids []string
			for _, hit := range append(first.Hits, second.Hits...) {
				ids = append(ids, hit.ID)
			}
			if slices.Sort(ids); !slices.Equal(ids, []string{"book/1", "book/3", "book/4"}) || first.Total != 3 {
				t.Errorf("%+v finds %q of %d", query, ids, first.Total)
			}
		}
	}
}
