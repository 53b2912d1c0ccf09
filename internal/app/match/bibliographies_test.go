package match

import (
	"encoding/csv"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"kartotek/internal/record"
	"kartotek/internal/testing/need"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

func typeOf(t testing.TB, properties string) *schema.Type {
	t.Helper()
	compiled := jsonschema.Compile(record.MustParse(`{"type":"object","properties":{`+properties+`}}`), jsonschema.Options{})
	return compiled.Type("Thing")
}

func readRows(t *testing.T, path string) [][]string {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(charmap.ISO8859_1.NewDecoder().Reader(file)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// cardsOfRows takes the first row for headings, and the first column for ids. Every field is plain text.
func cardsOfRows(t *testing.T, rows [][]string) (cards []Card) {
	t.Helper()
	recordType := typeOf(t, `"`+strings.Join(rows[0], `":{"type":"string"},"`)+`":{"type":"string"}`)
	for _, row := range rows[1:] {
		content := record.NewObject()
		for at, cell := range row {
			content = content.WithMember(rows[0][at], record.NewString(cell))
		}
		card := CardOf(recordType, content, nil)
		card.ID = row[0]
		cards = append(cards, card)
	}
	return cards
}

// The set is by the database group of Leipzig University.
func TestTheTwinsOfTwoBibliographiesAreFound(t *testing.T) {
	t.Parallel()
	need.FullSize(t)
	read := func(name string) [][]string {
		return readRows(t, need.Shared(t, "data/lookup/duplicates/dblp-acm/"+name))
	}
	isTrue := map[[2]string]bool{}
	for _, row := range read("DBLP-ACM_perfectMapping.csv")[1:] {
		isTrue[[2]string{row[0], row[1]}] = true
	}
	for _, headings := range []string{"id title authors venue year", "c0 c1 c2 c3 c4"} {
		first, second := read("DBLP2.csv"), read("ACM.csv")
		first[0], second[0] = strings.Fields(headings), strings.Fields(headings)
		for order := range 2 {
			stored, rows := cardsOfRows(t, first), cardsOfRows(t, second)
			if order == 1 {
				stored, rows = rows, stored
			}
			all := slices.Concat(stored, rows)
			expect := func(setting string, least float64, pairs []Pair, err error) {
				right := 0.0
				for _, pair := range pairs {
					a, b := all[pair.Card].ID, all[pair.Twin].ID
					right += either(isTrue[[2]string{a, b}] || isTrue[[2]string{b, a}], 1.0, 0)
				}
				precision, recall := right/float64(len(pairs)), right/float64(len(isTrue))
				f1 := 2 * precision * recall / (precision + recall)
				t.Logf("%s, order %d, %s: F1 %.3f, precision %.3f, recall %.3f", headings, order, setting, f1, precision, recall)
				if err != nil || f1 < least {
					t.Errorf("F1 is below %.2f: %v", least, err)
				}
			}
			pairs, err := Arriving(t.Context(), stored, rows)
			expect("import", 0.97, pairs, err)
			pairs, err = Among(t.Context(), nil, all, nil)
			expect("check", 0.93, pairs, err)
		}
	}
}
