package solr

import (
	"errors"
	"strings"
	"testing"
)

func sample() Document {
	d := Document{}
	d.Add("title_t", "Karta över Östra Saltsjö-Boo")
	d.Add("title_t", "Andra upplagan")
	d.Add("link_s", "alvin-place_3")
	return d
}

func TestMatching(t *testing.T) {
	for query, want := range map[string]bool{
		`title_t:(**)`: true, `other_t:(**)`: false,
		`title_t:(KARTA)`: true, `title_t:(kart)`: false, `title_t:(Kart*)`: true, `title_t:(k?rta)`: true, `title_t:(kart\*)`: false,
		`title_t:(östra)`: true, `title_t:(ostra)`: false, `title_t:(ostra~1)`: true, `title_t:(krata~1)`: true, `title_t:(krat~1)`: false,
		`title_t:(Saltsjö-B*)`: false, `title_t:(Saltsjö\-Duvnäs)`: true, `title_t:("Saltsjö-Duvnäs")`: false,
		`title_t:(karta brev)`: true, `title_t:(karta AND brev)`: false, `title_t:(brev AND karta)`: false, `title_t:(karta +brev)`: false,
		`title_t:(karta -boo)`: false, `title_t:(karta - boo)`: true, `title_t:(-brev)`: true, `title_t:(karta AND (-brev))`: false,
		`title_t:(karta AND \&)`: true, `title_t:(karta AND \&*)`: false, `title_t:(\&)`: false,
		`title_t:("karta över")`: true, `title_t:("karta östra")`: false, `title_t:("karta östra"~1)`: true, `title_t:("boo andra")`: false,
		`title_t:(/k.*a/)`: true, `title_t:([k TO l])`: true, `title_t:({karta TO l])`: false, `title_t:(karta^2)`: true,
		`link_s:(alvin-place_3)`: true, `link_s:(Alvin-place_3)`: false, `link_s:(alvin)`: false,
		`title_t:(karta) AND link_s:(alvin-place_3)`: true, `title_t:(karta) AND link_s:(alvin-place_4)`: false,
	} {
		parsed, err := Parse(query)
		if err != nil {
			t.Errorf("%s: %v", query, err)
		} else if got := parsed(sample()) > 0; got != want {
			t.Errorf("%s matches: %t", query, got)
		}
	}
}

func TestBadSyntax(t *testing.T) {
	for _, value := range []string{
		"", "(", ")", "[", "]", "{", `"`, "a / b", "a AND", "OR a", "a && ", "NOT", "a -", "--a", `a\`, `\u00`, "a^", "~", "[a b]", "a~1.5",
		strings.Repeat("a ", maxClauses+1),
	} {
		if _, err := Parse("title_t:(" + value + ")"); !errors.Is(err, ErrSyntax) {
			t.Errorf("%.20q gave %v", value, err)
		}
	}
	// This is what becomes of a colon that the client has already escaped.
	if _, err := Parse(`title_t:(a\\:b)`); !errors.Is(err, ErrUndefinedField) {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`a* AND ("b c"~2 -d~) [e TO f} /g/^2`)
	f.Fuzz(func(t *testing.T, value string) {
		if query, err := Parse("title_t:(" + value + ")"); err == nil && query(sample()) < 0 {
			t.Fatalf("%q has a score below 0", value)
		}
	})
}

func TestDefaultOperatorAnd(t *testing.T) {
	for value, want := range map[string]bool{
		"karta brev": false, "karta boo": true, "karta OR brev": true, "brev OR karta": true, "(brev OR karta) AND boo": true, "karta -boo": false,
	} {
		if parsed, err := And.Parse("title_t:(" + value + ")"); err != nil || parsed(sample()) > 0 != want {
			t.Errorf("%s should match: %t (%v)", value, want, err)
		}
	}
}
