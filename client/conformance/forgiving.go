package conformance

import (
	"slices"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
)

func (f *fixture) picking(words string) client.Query {
	return client.Query{Text: f.own(words), Types: []string{f.person}, Forgiving: true}
}

func forgivesAccents(f *fixture) {
	f.need(ForgivingWords)
	for _, c := range []struct{ stored, typed string }{
		{"Lagerlöf, Selma", "lagerlof"}, {"Lagerlöf, Selma", "Lagerlöf, selma"}, {"Söderberg", "soderb"}, {"Östra", "ostra"},
		{"Łódź", "lodz"}, {"Søren", "soren"}, {"Straße", "strasse"}, {"O'Brien", "obrien"}, {"Saltsjö-Boo", "saltsjo boo"},
		{"Åström", "astrom"}, {"Dvořák", "dvorak"}, {"S:t Göran", "s:t goran"},
		{"Lodz", "Łódź"}, {"Strasse", "Straße"}, {"OBrien", "o’brien"}, {"Linne", "linne\u0301"}, {"Sören", "Søren"},
	} {
		var want []client.Record
		for _, stored := range slices.Compact([]string{norm.NFC.String(c.stored), norm.NFD.String(c.stored)}) {
			want = append(want, f.create(f.person, `{"name":"%s"}`, stored))
		}
		typed := []rune(c.typed)
		for length := range typed {
			query := f.picking(string(typed[:length+1]))
			found := ids(f.search(query))
			if slices.ContainsFunc(want, func(r client.Record) bool { return !slices.Contains(found, r.ID) }) {
				f.Errorf("%q found %v, but %s is %v", query.Text, found, c.stored, ids(want))
			}
		}
	}
}

func forgivesNothingElse(f *fixture) {
	f.need(ForgivingWords)
	accented, plain := f.create(f.person, `{"name":"Söderberg, Hjalmar"}`), f.create(f.person, `{"name":"Soderberg, Lena"}`)
	for _, name := range []string{"Sederberg, Hjalmar", "Sanderberg", "Söderblom"} {
		f.create(f.person, `{"name":%q}`, name)
	}
	f.create(f.work, `{"title":"Söderberg"}`)
	f.expectHits(f.picking("soderberg hjalmar"), accented)
	f.expectHits(f.picking("soderberg x"))
	for _, limit := range []int{1, 2, 3} {
		query := f.picking("soderberg")
		query.Limit = limit
		f.expectHits(query, accented, plain)
	}
}
