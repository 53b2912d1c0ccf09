package characters

import (
	"slices"
	"strings"
	"testing"
	"unicode"
)

func texts(query string, recent ...string) []string {
	var found []string
	for _, character := range Find(query, recent) {
		found = append(found, character.Text)
	}
	return found
}

func TestTheLikeliestComesFirst(t *testing.T) {
	for query, want := range map[string]string{
		"th": "þ", "Th": "Þ", "ss": "ß", "ae": "æ", "AE": "Æ", "oe": "œ", "ő": "ő", "-": "–", "1/2": "½",
		"o double acute": "ő", "acute double O": "Ő", "o dou": "ő", "o acute": "ó", "capital o stroke": "Ø", "s dot below": "ṣ",
		"thorn": "þ", "Thorn": "Þ", "okina": "ʻ", "ayn": "ʻ", "alif": "ʼ", "soft sign": "ʹ", "hard sign": "ʺ",
		"umlaut": "ä", "u umlaut": "ü", "c hacek": "č", "polish l": "ł", "a ring": "å", "combining acute": "\u0301",
		"en dash": "–", "em-dash": "—", "euro": "€", "alpha": "α", "zhe": "ж", "degree": "°",
		"no-break space": "\u00a0", "zero width space": "\u200b", "non-sorting": "\u0098", "nse": "\u009c",
		"U+0151": "ő", " u+151 ": "ő", `\u0151`: "ő", "0151": "ő", "U+009C": "\u009c", "U+4E2D": "中",
	} {
		if got := texts(query); len(got) == 0 || got[0] != want {
			t.Errorf("%q gives %q, want %q first", query, got[:min(len(got), 5)], want)
		}
	}
}

func TestABaseLetterGivesItsOwnCase(t *testing.T) {
	for query, want := range map[string]string{"o": "őøōǫơ", "O": "ŐØŌǪƠ", "b": "ḃɓƀ", "и": "йӣ", "α": "άᾳ"} {
		got := texts(query)
		for _, r := range want {
			if !slices.Contains(got, string(r)) {
				t.Errorf("%q lacks %c", query, r)
			}
		}
		if at := slices.IndexFunc(got, func(s string) bool { return startsWithCapital(s) != startsWithCapital(query) }); at >= 0 {
			t.Errorf("%q gives %s", query, got[at])
		}
	}
}

func TestRecentMatchesComeFirstAndOnce(t *testing.T) {
	recent := []string{"中", "ǫ", "\x1b", "", "ő", "–"}
	for query, want := range map[string]string{"o": "ǫőö", "": "中ǫő–—", "cjk": "中"} {
		if got := strings.Join(texts(query, recent...), ""); !strings.HasPrefix(got, want) || strings.Count(got, "ő") > 1 {
			t.Errorf("%q gives %s", query, got)
		}
	}
}

func TestWhatIsNoCharacterIsNotFound(t *testing.T) {
	for _, query := range []string{"U+001B", "U+009B", "U+D800", "U+110000", "U+FFFFFFFFF", "U+0378", "xyzzy", "\x1b", "\xff", strings.Repeat("o ", 200)} {
		if got := texts(query); got != nil {
			t.Errorf("%q gives %q", query, got)
		}
	}
}

func TestEveryCharacterIsFoundByItsName(t *testing.T) {
	for i, e := range index() {
		if (i < 300 || i%10 == 0) && !slices.Contains(texts(fullName(e.text)), e.text) {
			t.Errorf("%q is not found as %s", e.text, fullName(e.text))
		}
	}
	for _, alias := range aliases {
		for name := range strings.SplitSeq(alias.names, ", ") {
			if !slices.Contains(texts(name), alias.text) {
				t.Errorf("%q is not found as %s", alias.text, name)
			}
		}
	}
}

func FuzzFind(f *testing.F) {
	for _, query := range []string{"", "o", "latin", "U+0151", "0x1b", "o\u0308"} {
		f.Add(query, "ő")
	}
	acts := func(r rune) bool { return unicode.IsControl(r) && r != 0x98 && r != 0x9c }
	f.Fuzz(func(t *testing.T, query, recent string) {
		found := Find(query, []string{recent})
		if len(found) > maxResults {
			t.Fatalf("%d results", len(found))
		}
		for _, c := range found {
			if c.Text == "" || c.Name == "" || c.Name != strings.ToLower(c.Name) || strings.ContainsFunc(c.Text, acts) {
				t.Fatalf("found %q", c)
			}
		}
	})
}

func BenchmarkFind(b *testing.B) {
	recent := strings.Split(favourites, "")[:30]
	index()
	for _, query := range []string{"o", "o double acute", "latin letter"} {
		b.Run(query, func(b *testing.B) {
			for b.Loop() {
				Find(query, recent)
			}
		})
	}
}
