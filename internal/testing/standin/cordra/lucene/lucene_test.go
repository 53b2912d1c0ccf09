package lucene

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func library() []Document {
	var documents []Document
	for _, entry := range [][]string{
		{"Book", "Röda rummet", "1879"},
		{"Book", "Röda rosor och vita", "9"},
		{"Letter", "Vita nätter: del-två O'Brien", "test/p1"},
	} {
		document := Document{}
		document.Add("type", entry[0])
		document.Add("/a b", entry[1])
		document.Add(DefaultField, entry[1])
		document.Add(DefaultField, entry[2])
		documents = append(documents, document)
	}
	return documents
}

var matches = map[string][]int{
	`*:*`:                     {0, 1, 2},
	`röda AND vita`:           {1},
	`röda && !vita`:           {0},
	`rummet OR röda AND vita`: {1},
	`rummet - nätter`:         {0, 2},
	`+röda +(-vita)`:          nil,
	`+röda +"?"`:              {0, 1},
	`"vita röda"`:             nil,
	`"röda och"~1`:            {1},
	`"rummet röda"~1`:         nil,
	`"rummet röda"~2`:         {0},
	`"rummet 1879"`:           nil,
	`R?DA^2`:                  {0, 1},
	`r*t`:                     {0},
	`rumemt~1`:                {0},
	`rumt~1`:                  nil,
	`rumt~`:                   {0},
	`r\u00f6da`:               {0, 1},
	`test/p1`:                 {2},
	`/a\ b:vita`:              {1, 2},
	`[1 TO 9}`:                {0},
	`{1879 TO 9]`:             {1},
	`type:(Book OR Letter)`:   {0, 1, 2},
	`type:(Book Letter)`:      nil,
}

func TestMatching(t *testing.T) {
	for text, want := range matches {
		query, err := Parse(text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		var got []int
		for i, document := range library() {
			if query.Score(document) > 0 {
				got = append(got, i)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s found %v, want %v", text, got, want)
		}
	}
}

var malformed = []string{
	``, ` `, `()`, `a)`, `(a`, `"a`, `AND a`, `a OR`, `a -`, `a!`, `+-a`, `a:`, `:a`, `a:b:c`, `a\`, `\u12`, `a\\/b`,
	`*a`, `?a`, `title:*`, `\**`, `a^`, `a^b`, `a~1.5`, `~a`, `[a b]`, `[a TO b`, `a]`,
}

func TestRefusals(t *testing.T) {
	for _, text := range append(malformed, strings.Repeat("+a ", maxClauses+1)) {
		if _, err := Parse(text); !errors.Is(err, ErrSyntax) {
			t.Errorf("%.20q gave %v", text, err)
		}
	}
	for _, text := range []string{strings.Repeat("ö", maxPatternBytes/2+1) + "*", strings.Repeat("(", maxNesting) + "a"} {
		if _, err := Parse(text); !errors.Is(err, ErrTooComplex) {
			t.Errorf("%.20q gave %v", text, err)
		}
	}
}

func TestWords(t *testing.T) {
	for text, want := range map[string]string{
		"Del-två (C++) O'Brien":   "del två c o'brien",
		"rapport_v2.pdf 3.14 a:b": "rapport_v2 pdf 3.14 a:b",
		"ΟΔΟΣ İz ro\u0308tt":      "οδοσ iz ro\u0308tt",
		"東京 カタカナ ภาษาไทย 😀":       "東 京 カタカナ ภาษาไทย 😀",
	} {
		if got := strings.Join(Standard.analyse(DefaultField, text), " "); got != want {
			t.Errorf("%s gave %s, want %s", text, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range matches {
		f.Add(text)
	}
	for _, text := range malformed {
		f.Add(text)
	}
	documents := library()
	f.Fuzz(func(t *testing.T, text string) {
		query, err := Parse(text)
		if err != nil {
			return
		}
		grouped, err := Parse("+(" + text + ")")
		if err != nil {
			t.Fatalf("%q is refused in brackets: %v", text, err)
		}
		for _, document := range documents {
			if query.Score(document) != grouped.Score(document) {
				t.Errorf("%q means something else in brackets", text)
			}
		}
	})
}
