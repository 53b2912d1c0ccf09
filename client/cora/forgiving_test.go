package cora

import (
	"slices"
	"testing"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
	"kartotek/internal/testing/coratest"
	standin "kartotek/internal/testing/standin/cora"
	"kartotek/internal/testing/standin/cora/solr"
)

func TestForgivingPutsExactHitsFirst(t *testing.T) {
	c, server, _ := start(t, anna)
	accented, plain := create(t, c, "place", placeName+"Östra "+server.Word()), create(t, c, "place", placeName+"Ostra "+server.Word())
	for typed, want := range map[string][]string{"ostra": {plain.ID, accented.ID}, "östra": {accented.ID, plain.ID}} {
		if got := idsOf(find(t, c, client.Query{Text: server.Word() + " " + typed, Search: "placeSearch", Forgiving: true}).Hits); !slices.Equal(got, want) {
			t.Errorf("%q found %v, want %v", typed, got, want)
		}
	}
}

func TestControlDataMakesNoHitRelated(t *testing.T) {
	c, server, _ := start(t, anna)
	create(t, c, "place", placeName+"Alven "+server.Word())
	expectIDs(t, find(t, c, client.Query{Text: server.Word() + " alvin", Types: []string{"place"}, Forgiving: true}))
}

func TestWidenedQueryKeepsToANarrowPattern(t *testing.T) {
	for stored, typed := range map[string]string{
		"Lagerlöf, Selma": "lagerlof selma", "Söderberg": "soderb", "Östra": "ostra", "Łódź": "lodz", "Søren": "soren",
		"Straße": "strasse", "O'Brien": "obrien", "Saltsjö-Boo": "saltsjo boo", "Émile": "emile", "Linne": "linné",
	} {
		for _, form := range []norm.Form{norm.NFC, norm.NFD} {
			document := solr.Document{}
			document.Add("a_t", form.String(stored))
			for at, letter := range typed {
				query := widenedQuery(typed[:at]+string(letter), narrowPattern.MatchString)
				if matches, err := solr.And.Parse("a_t:(" + query + ")"); err != nil || matches(document) == 0 {
					t.Errorf("%q misses %+q: %v", query, form.String(stored), err)
				}
			}
		}
	}
}

func TestQueriesNeedNoDefaultOperator(t *testing.T) {
	c := open(t, coratest.StartStandIn(t, standin.Options{Operator: solr.And}).URL, anna)
	place := create(t, c, "place", placeName+"Östra Åkerö")
	for _, typed := range []string{"ostra akero", "östra åker"} {
		expectIDs(t, find(t, c, client.Query{Text: typed, Search: "placeSearch", Forgiving: true}), place)
	}
}
