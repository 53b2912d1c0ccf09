package text

import (
	"strings"
	"testing"
)

func TestControlCharactersAreShownNotRun(t *testing.T) {
	for raw, want := range map[string]string{
		"Röda \U0001F469\u200d\U0001F52C": "Röda \U0001F469\u200d\U0001F52C",
		"\x1b[2J\a":                       "␛[2J␇",
		"a\tb\r\n":                        "a⇥b␍↵",
		"\u009b31m\u202e\x7f":             "<U+009B>31m<U+202E><U+007F>",
		"\x9b":                            "\uFFFD",
	} {
		if got := Visible(raw); got != want {
			t.Errorf("%q: got %q, want %q", raw, got, want)
		}
	}
	if got := VisibleJSON("[\n\"\u009b\"]"); got != "[\n\"\\u009b\"]" {
		t.Errorf("JSON: got %q", got)
	}
}

func TestWordsIgnoreCaseAndAccents(t *testing.T) {
	for raw, want := range map[string]string{
		"Łódź, SØREN; Straße STRAẞE": "lodz soren strasse strasse",
		"Ro\u0308da röda":            "roda roda",
		"O’Brien del-två Þórr Æsop":  "obrien del tva thorr aesop",
		"İstanbul ΟΔΟΣ οδός":         "istanbul οδοσ οδοσ",
		"源氏物語 ﬁsk bib\u00adliotek":   "源 氏 物 語 fisk bibliotek",
		"कुल":                        "कुल",
	} {
		if got := strings.Join(Words(raw), " "); got != want {
			t.Errorf("%q: got %q, want %q", raw, got, want)
		}
	}
}

func TestShortenKeepsGraphemesWhole(t *testing.T) {
	if got := Shorten("Ro\u0308da", 2); got != "Ro\u0308…" {
		t.Errorf("got %q", got)
	}
}

func TestNearest(t *testing.T) {
	if got := Nearest("Titel", []string{"year", "title", "subtitle"}); got != "title" {
		t.Errorf("got %q", got)
	}
}
