package crosswalk

import (
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/errtext"
)

func mapping(t *testing.T, source string) *Mapping {
	t.Helper()
	m, err := ParseMapping(source, "map.toml")
	if err != nil {
		t.Fatal(err)
	}
	return m
}

var cardType = typeOf("Card", `"title":`+aText+`,"heading":`+aText+`,"cover":`+aText+`,"notes":`+texts+`,"copies":{"type":"integer"},"owner":`+toPerson+`,
	"people":{"type":"array","items":{"type":"object","properties":{"who":`+aText+`,"did":`+aText+`,"checked":{"type":"boolean"}}}}`)

const cardMapping = `# Books to cards
version = 1

[fields]
"creators/*/person" = "people/*/who"
"creators/*/role" = "people/*/did"
binding = ["cover", "notes"]
year = ""

[dc]
title = "heading"
"dc:subject" = "notes"

[constants]
copies = 2
owner = "person/9"
"people/*/checked" = false
notes = "Gåva"
`

func TestAMappingComesFirstHoweverItWasSaved(t *testing.T) {
	for name, source := range map[string]string{
		"plain": cardMapping, "Windows": "\uFEFF" + strings.ReplaceAll(cardMapping, "\n", "\r\n"), "old Mac": strings.ReplaceAll(cardMapping, "\n", "\r"),
		"from Markdown": "```toml\n" + cardMapping + "```\n", "no version": strings.Replace(cardMapping, "version = 1", "", 1),
	} {
		t.Run(name, func(t *testing.T) {
			result := copied(t, book(redRoom), cardType, Options{Mapping: mapping(t, source)})
			wantContent(t, result, `{"heading":"Röda rummet : Skildringar","cover":"Cloth","notes":["Gåva","Cloth","Satire","Artists"],"copies":2,"owner":"person/9",
				"people":[{"who":"Strindberg, August","did":"author","checked":false},{"who":"Larsson, Carl","did":"illustrator","checked":false}]}`)
			wantLeft(t, result, "year=1879 is left out by the mapping", "language=Swedish is dc:language")
		})
	}
}

func TestAValueThatARuleCannotPlaceIsListed(t *testing.T) {
	result := copied(t, book(`{"binding":"Cloth","title":"T"}`), cardType, Options{Mapping: mapping(t, "[fields]\nbinding = 'copies'\ntitle = 'owner'")})
	wantContent(t, result, `{}`)
	wantLeft(t, result, "title=T has to be picked", "binding=Cloth does not fit")
}

func TestAMistakeInAMappingIsNamedWithItsLine(t *testing.T) {
	for source, want := range map[string]string{
		"":                                     "has no rules",
		"version = 2\n[later]":                 "line 1: this kartotek reads only mappings of version 1",
		"title = 'heading'":                    "line 1: title stands outside a table",
		"\n[field]":                            "line 2: a mapping has only the tables",
		"[fields]\ntitle/main = 'x'":           "line 2: this is not valid TOML, since the key has more",
		"[fields]\ntitle = “heading”":          "line 2: this is not valid TOML, since the quotes are curly; write straight quotes",
		"[fields]\ntitle =\u00A0'heading'":     "; write an ordinary space",
		"[constants]\ncover = 'G\xe5va'":       "line 2: this is not UTF-8",
		"[fields]\ntitle = 1":                  "line 2: give the target's path in quotes",
		"[fields]\nyear = ''\nyear = 'cover'":  "line 3: year is given a second time",
		"[dc]\ntitel = 'cover'":                "did you mean title?",
		"[fields]\ntitle = 'headng'":           "line 2: in Card, ",
		"[fields]\ntitel = 'heading'":          "line 2: in the source, ",
		"[constants]\ncopies = 'many'":         `line 2: "many" does not fit`,
		"[constants]\n'/' = 'x'":               "line 2: ",
		strings.Repeat("#", maxMappingBytes+1): "larger than the limit of 64 kB",
	} {
		m, err := ParseMapping(source, "map.toml")
		if err == nil {
			_, err = book(redRoom).Copy(cardType, Options{Mapping: m})
		}
		if err == nil || !strings.Contains(errtext.Of(err), want) || !strings.HasPrefix(err.Error(), "map.toml") {
			t.Errorf("%.40q gives %v, want %q", source, err, want)
		}
	}
}

func FuzzMapping(f *testing.F) {
	f.Add(cardMapping)
	f.Add("[fields]\n'creators/1' = 'people/0'\n'subjects' = 'notes/3'\n'*' = '*'\n[constants]\n'people/*' = 1")
	f.Fuzz(func(t *testing.T, source string) {
		m, err := ParseMapping(source, "map.toml")
		if err != nil {
			return
		}
		if result, err := book(redRoom).Copy(cardType, Options{Mapping: m}); err == nil {
			if _, err := record.Parse(copied(t, book(redRoom), cardType, Options{Mapping: m}).Content.Compact()); err != nil || result.Content.Kind() != record.Object {
				t.Errorf("the copy is %s: %v", result.Content.Compact(), err)
			}
		}
	})
}

func TestConstantsKeepTheirOrderAndSpelling(t *testing.T) {
	var got []string
	for _, r := range mapping(t, "[constants]\nz = [1.10, \"\\u00e5\"]\na = 1879-01-01\nm = true").constants {
		got = append(got, r.from)
	}
	if strings.Join(got, " ") != "1.10 å 1879-01-01 true" {
		t.Errorf("got %q", got)
	}
}
