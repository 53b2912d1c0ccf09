package bulk

import (
	"encoding/csv"
	"fmt"
	"html"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"kartotek/internal/testing/need"
)

func censusOf(texts ...string) Census {
	counted := map[string]*Value{}
	for _, written := range texts {
		if counted[written] == nil {
			counted[written] = &Value{Text: written, key: Likeness(written), isFreeText: true}
		}
		counted[written].Count++
	}
	return Census{Groups: grouped(counted)}
}

func TestATieGoesToTheBetterSpelling(t *testing.T) {
	for _, texts := range [][]string{
		{"Göteborg", "Goteborg"}, {"Go\u0308teborg", "Goteborg"}, {"Göteborg", "Go\u0308teborg"}, {"Göteborg", "GÖTEBORG"}, {"Goteborg", "Goteborg", "Göteborg"},
	} {
		if got := censusOf(texts...).Groups[0][0].Text; got != texts[0] {
			t.Errorf("of %+q, got %+q", texts, got)
		}
	}
}

func TestSuggestions(t *testing.T) {
	for values, want := range map[string][]string{
		"Bonier|Bonnier":                        {"Bonier → Bonnier: misspelling"},
		"Upsala|Upsala|Uppsala":                 {"Uppsala → Upsala: misspelling"},
		"Uppsala|Uppsala|UPPSALA|Upsala|upsala": {"Upsala → Uppsala: misspelling", "upsala → Uppsala: misspelling"},
		"Göteborg|Goteborg":                     nil,
		"A. Berg|A. Berg|Anna Berg|Anders Berg|Bonier|Bonnier": {
			"Bonier → Bonnier: misspelling", "A. Berg → Anders Berg: initials; also fits 1 other", "A. Berg → Anna Berg: initials; also fits 1 other",
		},
		"Erik Lindqvist|Lindqvist, Erik|E. Lindqvist": {"Lindqvist, Erik → Erik Lindqvist: word order", "E. Lindqvist → Erik Lindqvist: initials"},
	} {
		suggestions, err := censusOf(strings.Split(values, "|")...).Suggest(t.Context())
		var got []string
		for _, s := range suggestions {
			for _, similar := range s.Similar {
				got = append(got, fmt.Sprintf("%s → %s: %s", similar.Text, s.Preferred.Text, similar.Reason()))
			}
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", values, got, err)
		}
	}
}

func sharedRows(t *testing.T, name string) [][]string {
	content, err := os.ReadFile(need.Shared(t, "data/lookup/duplicates/"+name))
	if err == nil && !utf8.Valid(content) {
		content, err = charmap.ISO8859_1.NewDecoder().Bytes(content)
	}
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func TestMostNameVariantsOfDBLPACMAreFound(t *testing.T) {
	need.FullSize(t)
	var names []string
	for _, row := range slices.Concat(sharedRows(t, "dblp-acm/DBLP2.csv"), sharedRows(t, "dblp-acm/ACM.csv")) {
		for name := range strings.SplitSeq(html.UnescapeString(row[2]), ",") {
			if name = strings.TrimSpace(name); name != "" {
				names = append(names, name)
			}
		}
	}
	census := censusOf(names...)
	suggestions, err := census.Suggest(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	// Only what is listed under a value counts as paired with it.
	proposed := map[[2]string]bool{}
	for _, group := range census.Groups {
		for _, variant := range group[1:] {
			proposed[[2]string{group[0].Text, variant.Text}] = true
		}
	}
	sure := len(proposed)
	for _, s := range suggestions {
		for _, similar := range s.Similar {
			proposed[[2]string{s.Preferred.Text, similar.Text}] = true
		}
	}
	listed, found := sharedRows(t, "name-variants.csv"), 0
	for _, pair := range listed {
		if proposed[[2]string{pair[0], pair[1]}] || proposed[[2]string{pair[1], pair[0]}] {
			found++
		}
	}
	t.Logf("%s: found %d of %d, with %d sure and %d suggested pairs", census.SummaryWith(suggestions), found, len(listed), sure, len(proposed)-sure)
	if found*100 < len(listed)*70 || len(proposed) > 3*len(listed) {
		t.Error("want at least 70%, from at most three times as many pairs as are listed")
	}
}
