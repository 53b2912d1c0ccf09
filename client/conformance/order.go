package conformance

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
)

func pages(f *fixture) {
	var all []client.Record
	for range 6 {
		all = append(all, f.create(f.work, `{"title":"Alike","year":1900}`))
	}
	byID := ids(f.search(f.sorted(client.Sort{By: client.ByID})))
	orders := []client.Sort{{}, {By: client.ByTitle}, {By: client.ByPath, Path: record.Path{"year"}}}
	if f.facts().Unsorted {
		orders = orders[:1]
	}
	for _, sort := range orders {
		// Pages of 3 end with a full one, pages of 4 with a short one.
		for _, limit := range []int{1, 3, 4, 6} {
			query := f.works("alike")
			query.Sort, query.Limit = sort, limit
			f.expectHits(query, all...)
			if got := ids(f.search(query)); f.has(TiesByID) && sort.By != client.ByRelevance && !slices.Equal(got, byID) {
				f.Errorf("%+v broke ties as %v, want the order of the ids, %v", query, got, byID)
			}
		}
	}
}

func (f *fixture) sorted(sort client.Sort) client.Query {
	return client.Query{Text: f.own(""), Types: []string{f.work}, Sort: sort, Limit: 2}
}

// sorts uses values that come in the same order as text and as numbers, folded or not.
func sorts(f *fixture) {
	if f.facts().Unsorted {
		f.Skip("the repository is Unsorted")
	}
	first := f.create(f.work, `{"title":"beta","year":1903,"tags":["m","a"]}`)
	second := f.create(f.work, `{"title":"gamma","year":1901,"tags":["z","b"]}`)
	third := f.create(f.work, `{"title":"alpha","year":1902,"tags":["c","y"]}`)
	f.expectOrder(client.Sort{By: client.ByTitle}, third, first, second)
	f.expectOrder(client.Sort{By: client.ByPath, Path: record.ParsePath("year")}, second, third, first)
	f.expectOrder(client.Sort{By: client.ByPath, Path: record.ParsePath("tags/*")}, third, first, second)

	byID := f.search(f.sorted(client.Sort{By: client.ByID}))
	asNumbers := func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }
	if got := ids(byID); len(got) != 3 || !slices.IsSorted(got) && !slices.IsSortedFunc(got, asNumbers) {
		f.Errorf("by id, the order is %v", got)
	}
	f.expectOrder(client.Sort{By: client.ByID}, byID...)

	f.set(second, "note", "changed last")
	f.expectOrder(client.Sort{By: client.ByCreated}, first, second, third)
	f.expectOrder(client.Sort{By: client.ByModified}, first, third, second)
	if got, want := ids(f.search(f.sorted(client.Sort{}))), []string{second.ID, third.ID, first.ID}; !slices.Equal(got, want) {
		f.Errorf("with no words to rank by, the order is %v, want the last changed first, %v", got, want)
	}
}

// expectOrder checks a sort in both directions.
func (f *fixture) expectOrder(sort client.Sort, ascending ...client.Record) {
	f.Helper()
	want := ids(ascending)
	for _, sort.Descending = range []bool{false, true} {
		if got := ids(f.search(f.sorted(sort))); !slices.Equal(got, want) {
			f.Errorf("%+v gave %v, want %v", sort, got, want)
		}
		slices.Reverse(want)
	}
}
