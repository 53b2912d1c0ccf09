package index

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/text"
)

func TestTheShortCutGivesTheSameWords(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.SampledFrom([]rune("aZ09 '’-\t\x7f\u0308\u00adåß東ﬁ`^_")))).Draw(t, "text")
		if got, want := strings.Fields(string(appendWords(nil, "", s))), text.Words(s); !slices.Equal(got, want) {
			t.Fatalf("%q has the words %q, want %q", s, got, want)
		}
	})
}

func TestTheShortCutFoldsEveryLetterAlike(t *testing.T) {
	for r := range rune(len(foldedLetters)) {
		for _, pattern := range []string{"%c", "Ö%c", "%cя", "Σ%c1", "-%c'ß"} {
			s := fmt.Sprintf(pattern, r)
			if got, want := strings.Fields(string(appendWords(nil, "", s))), text.Words(s); !slices.Equal(got, want) {
				t.Errorf("%q has the words %q, want %q", s, got, want)
			}
		}
	}
}

// Catalogues store these keys, so they must never change.
func TestIDKeys(t *testing.T) {
	for id, want := range map[string]string{
		"Book/12":          "book 0000000012 Book/12",
		"a/b/7x08":         "a b/0000000007x0000000008 a/b/7x08",
		"Å:123456789012/z": "å:123456789012 z Å:123456789012/z",
	} {
		if got := IDKey(id); got != want {
			t.Errorf("the key of %s is %q, want %q", id, got, want)
		}
	}
}

func TestRespellTakesTheNearestAndCommonestWord(t *testing.T) {
	terms := map[string]int{"strindberg": 3, "rummet": 1, "zola": 4, "zone": 1, "brev": 9, "bred": 1, "1879": 2}
	vocabulary := func(initial string, visit func(string, int)) error {
		for term, records := range terms {
			if strings.HasPrefix(term, initial) {
				visit(term, records)
			}
		}
		return nil
	}
	for typed, want := range map[string]string{
		"Strindbreg": "strindberg", "tsrindberg": "strindberg", "zloa rummet": "zola rummet", "bref": "brev", "strinb": "strindberg",
		"strind": "", "zola": "", "1878": "", "zol rummet": "", "strinb rummet": "", "xylophone": "",
	} {
		if got, err := Respell(typed, vocabulary); got != want || err != nil {
			t.Errorf("%q is respelt %q, %v; want %q", typed, got, err, want)
		}
	}
}
