package order

import (
	"cmp"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/record"
	"kartotek/internal/testing/generate"
	"kartotek/schema/jsonschema"
)

func TestMain(m *testing.M) { generate.Main(m) }

// expectOrder reads a chain such as "a < b = B".
func expectOrder(t *testing.T, key func(string) string, chain string) {
	t.Helper()
	last := ""
	for step := range strings.SplitSeq(chain, " < ") {
		same := strings.Split(step, " = ")
		if key(same[0]) <= key(last) {
			t.Errorf("%q does not come after %q", same[0], last)
		}
		for _, other := range same[1:] {
			if key(other) != key(same[0]) {
				t.Errorf("%q does not sort as %q", other, same[0])
			}
		}
		last = same[0]
	}
}

func TestTextsFollowTheLanguage(t *testing.T) {
	for locale, chain := range map[string]string{
		"sv_SE.UTF-8": "Émile = emile < Vy < Wa < Zorn < Åberg = A\u030aberg < Ärla < Öst",
		"da_DK@euro":  "Zorn < Ærø < Øst < Åberg",
		"no_NO":       "Zorn < Ærø < Øst < Åberg",
		"nb_NO":       "Zorn < Ærø < Øst < Åberg",
		"fi_FI":       "Zorn < Åberg < Ärla < Öst",
		"es_MX":       "nube < ñandú < oso",
		"de_DE":       "Ärger < Azur < Straße = STRASSE < Zorn",
		"C.UTF-8":     "Åberg < [adel] < Zorn < Ωμέγα < Яков < 源氏",
		"POSIX":       "a b < a z < ab < L'Étranger = letranger",
		"":            "F1/A/0 < F1/A/0/b < F1/A/2 = f1 a 02 < F1/A/2b < F1/A/10 < F2 < F10 < Fa",
		"no such":     "9 lives < 10 days < Åberg < Zorn",
	} {
		t.Run(locale, func(t *testing.T) { expectOrder(t, Of(locale).Text, chain) })
	}
}

func TestTheEnvironmentNamesTheLanguage(t *testing.T) {
	for _, c := range []struct{ all, collate, lang, want string }{
		{"", "", "sv_SE", "sv_SE"}, {"", "da_DK", "sv_SE", "da_DK"}, {"C", "da_DK", "sv_SE", ""},
	} {
		t.Setenv("LC_ALL", c.all)
		t.Setenv("LC_COLLATE", c.collate)
		t.Setenv("LANG", c.lang)
		if got := OfUser().Name(); got != Of(c.want).Name() || got == Of("fi").Name() {
			t.Errorf("%+v gives %s", c, got)
		}
	}
}

func TestValuesSortAsNumbersAndDates(t *testing.T) {
	for _, chain := range []string{
		"-2.5 < 9 < 1879 < 188X < 1881 < 1888 = 1888.0 < ca. 1888 = [1888?] = Ca. 1888 < 1888-02-28 < 1888-11 < 1889 < undated",
		"12 B < 123/2 < 123/10 < 123 A < 823.9 < 823.9 STR < 823.91 < B 200 < C 12 < C 123 < Ca 1200 < D 1",
		"2026-01-01T00:30:00+02:00 < 2025-12-31T23:00:00Z < 2025-12-31T23:00:00.25Z < 2025-12-31T23:00:00.5Z",
		"9007199254740992 < 9007199254740993",
	} {
		expectOrder(t, Of("").Value, chain)
	}
}

func TestNumbersSortByValue(t *testing.T) {
	c := Of("")
	key := func(n float64) string { return c.Value(strconv.FormatFloat(n, 'g', -1, 64)) }
	rapid.Check(t, func(t *rapid.T) {
		a, b := rapid.Float64().Draw(t, "a"), rapid.Float64().Draw(t, "b")
		if strings.Compare(key(a), key(b)) != cmp.Compare(a, b) {
			t.Fatal("the keys are in another order")
		}
	})
}

func TestFieldsSortAsPeopleReadThem(t *testing.T) {
	definition := jsonschema.Compile(record.MustParse(`{"properties": {
		"language": {"enum": ["ger"], "options": {"enum_titles": ["Tyska"]}},
		"by": {"type": "string", "cordra": {"type": {"handleReference": {}}}}}}`), jsonschema.Options{})
	root := definition.Type("Book").Bind(record.MustParse(`{"language":"ger","by":"person/2","tags":["","b","a"],"none":[null]}`))
	c := Of("")
	for path, want := range map[string][2]string{"language": {"Tyska"}, "by": {"person/2", "person/2"}, "tags": {"b"}, "tags/*": {"b"}, "none": {}, "lacking": {}} {
		if key, target := c.Field(root, record.ParsePath(path)); key != c.Value(want[0]) || target != want[1] {
			t.Errorf("%s does not sort as %q", path, want)
		}
	}
}
