package conformance

import (
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/condition"
	"kartotek/internal/record"
	"kartotek/internal/sieve"
)

func answersConditions(f *fixture) {
	room := f.create(f.work, `{"title":"Röda rummet","year":1879,"note":"ca. 1888","tags":["satire","novel"]}`)
	julie := f.create(f.work, `{"title":"Fro\u0308ken Julie","year":1888,"note":"1890-05-01","tags":["drama"]}`)
	saga := f.create(f.work, `{"title":"Saga","year":999,"note":"?"}`)
	bare := f.create(f.work, `{"title":"Röda rummet, again"}`)
	all := []client.Record{room, julie, saga, bare}
	title, year, note, tags := f.nameOf(room, "Röda rummet"), f.nameOf(room, "1879"), f.nameOf(room, "ca. 1888"), f.nameOf(room, "satire")
	for where, want := range map[string][]client.Record{
		year + "=1879":           {room},
		year + "!=1879":          {julie, saga, bare},
		year + "<1885":           {room, saga},
		year + ">=1879":          {room, julie},
		year + "=900..1880":      {room, saga},
		year + "=":               {bare},
		title + "=Röda rummet":   {room},
		title + "=röda rummet":   nil,
		title + "=Fröken Julie":  {julie},
		title + "%=roda":         {room, bare},
		title + "!~=^R":          {julie, saga},
		note + "<=1888":          {room},
		note + ">1890-04":        {julie},
		note + "=?":              {saga},
		note:                     {room, julie, saga},
		tags + "=novel":          {room},
		tags + "!=novel":         {julie, saga, bare},
		tags + "=":               {saga, bare},
		"_id=" + julie.ID:        {julie},
		"_modified<2020":         nil,
		"_created<-7d":           nil,
		"_modifiedBy=no" + title: nil,
	} {
		f.expectSifted(client.Query{Where: []string{where}}, want...)
	}
	if !room.Modified.At.IsZero() {
		f.expectSifted(client.Query{Where: []string{"_modified>=-1d"}}, all...)
	}
	if room.Modified.By != "" {
		f.expectSifted(client.Query{Where: []string{"_modifiedBy=" + room.Modified.By}}, all...)
	}
	f.expectSifted(client.Query{Where: []string{year + ">1000", tags + "!=drama"}}, room)
	f.expectSifted(client.Query{Without: []string{"roda"}}, julie, saga)
	f.expectSifted(client.Query{Text: "röda", Where: []string{year}, Without: []string{"drama"}}, room)
}

func answersConditionsOnLinks(f *fixture) {
	f.need(Links)
	first, second := f.create(f.person, `{"name":"First"}`), f.create(f.person, `{"name":"Second"}`)
	both := f.create(f.work, twoCreators, first.ID, second.ID)
	one := f.create(f.work, twoCreators, second.ID, second.ID)
	none := f.create(f.work, `{"title":"A mention is no link","note":%q}`, first.ID)
	person := f.nameOf(both, first.ID)
	f.expectSifted(client.Query{Where: []string{person + "=" + first.ID}}, both)
	f.expectSifted(client.Query{Where: []string{person + "=" + second.ID}}, both, one)
	f.expectSifted(client.Query{Where: []string{person + "!=" + first.ID}}, one, none)
	f.expectSifted(client.Query{Where: []string{person + "="}}, none)
}

// pagesConditions has more records than are tested at a time, where they are cheap to make.
func pagesConditions(f *fixture) {
	f.needSchemas()
	var want []client.Record
	for i := range 110 {
		made := f.create(f.work, `{"title":"Volume","year":%d}`, 1000+i%3)
		if i%3 > 0 {
			want = append(want, made)
		}
	}
	f.expectSifted(client.Query{Where: []string{"year>1000"}, Limit: 30}, want...)
}

// nameOf is the field that holds a value in a record, as the repository's own paths have it.
func (f *fixture) nameOf(r client.Record, value string) string {
	f.Helper()
	for _, slot := range r.TypeIn(f.types()).Bind(f.get(r.ID).Content).Values() {
		if slot.EditText() == value {
			path := slices.DeleteFunc(slot.Path(), func(segment string) bool {
				_, isIndex := record.ParseIndex(segment)
				return isIndex
			})
			return condition.OnLine(path.String(), "", "")
		}
	}
	f.Fatalf("%s does not hold %q", r.ID, value)
	return ""
}

// expectSifted follows a query among the case's own works to its last page.
func (f *fixture) expectSifted(query client.Query, want ...client.Record) {
	f.Helper()
	what := fmt.Sprintf("%q where %q without %q", query.Text, query.Where, query.Without)
	query.Text, query.Types, query.Limit = f.own(query.Text), []string{f.work}, max(query.Limit, 2)
	var got []string
	for range maxPages {
		page, err := sieve.Search(f.Context(), f.Repository, query)
		if err != nil {
			f.Fatalf("%s: %v", what, err)
		}
		if page.Total != -1 && page.Total != len(want) {
			f.Errorf("%s has the total %d, want %d", what, page.Total, len(want))
		}
		got = append(got, ids(page.Hits)...)
		if query.After = page.Next; page.Next == "" {
			break
		}
	}
	slices.Sort(got)
	if wanted := slices.Sorted(slices.Values(ids(want))); !slices.Equal(got, wanted) {
		f.Errorf("%s found %v, want %v", what, got, wanted)
	}
}
