package condition

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

var book = jsonschema.Compile(record.MustParse(`{"properties":{
	"title":{"type":"string"},"year":{"type":"integer"},"date":{"type":"string"},"isbn":{"type":"string","title":"ISBN"},"lent":{"type":"boolean"},
	"language":{"type":"string","enum":["swe","fre"],"options":{"enum_titles":["Swedish","French"]}},
	"other":{"type":"array","title":"Other titles","items":{"type":"object","properties":{"language":{"type":"string"}}}},
	"pub":{"type":"object","title":"Publication","properties":{"where":{"type":"string","title":"Place of printing"}}},
	"kind":{"type":"string","title":"Type","enum":["x"]},"tags":{"type":"array","items":{"type":"string"}}}}`), jsonschema.Options{}).Type("Book")

func holds(t *testing.T, written string, r client.Record) bool {
	t.Helper()
	all, err := ParseAll([]string{written})
	if err != nil {
		t.Fatal(err)
	}
	return all.Admit(r, book)
}

func TestConditionsOnOneRecord(t *testing.T) {
	r := client.Record{
		ID: "book/1", Type: "Book", Modified: client.Stamp{By: "anna", At: time.Now().AddDate(0, 0, -3)},
		Content: record.MustParse(`{"title":"Röda rummet","year":1879,"lent":false,"language":"swe","other":[{"language":"eng"}],"pub":{"where":"Stockholm"},"tags":["a","b"],"own":1.50}`),
	}
	for want, conditions := range map[bool][]string{
		true: {
			"year<1885", "year>900", "year=1870..1879", "year=1879.0", "isbn=", "ISBN=", "title", "title!=", "tags=b", "tags!=c", "language=Swedish", "language=swedish", "lent=no",
			"place of printing=Stockholm", `"Publication › Place of printing"=Stockholm`, "other titles/language=eng", "title%=RUMMET roda", "title!%=rum", "*%=swedish",
			"title~=^R", "own=1.5", "title>Ro", "_modified>=-7d", "_modified=-3d", "_modified<yesterday", "_modifiedby=anna", "_created=", "_id=book/1", "_type=Book",
		},
		false: {
			"year>1879", "year=1880..1890", "isbn", "isbn<5", "tags!=a", "language=eng", "lent=yes", "title=röda rummet", "title<1900", "title>1900",
			"*!%=stockholm", "_modified>=-2d", "_modified=today", "_created<2000",
		},
	} {
		for _, written := range conditions {
			if holds(t, written, r) != want {
				t.Errorf("%s is not %v", written, want)
			}
		}
	}
}

func TestDatesCompareAsCataloguersWriteThem(t *testing.T) {
	for date, year := range map[string]int{
		"1888": 1888, "ca. 1888": 1888, "ca 1888": 1888, "c1888": 1888, "[1888?]": 1888, "1888?": 1888, "188X": 1880, "18--": 1800, "1880s": 1880, "1888/1890": 1888,
		"1888–1890": 1888, "1888-1890": 1888, "1888-12": 1888, "1888-12-31": 1888, "1888-06-01T10:00:00Z": 1888, "987": 987, "ca. 987": 987,
	} {
		r := client.Record{Content: record.NewObject(record.NewString(date).Named("date"))}
		for format, want := range map[string]bool{"date<%d": false, "date<=%d": true, "date>%d": false, "date>=%d": true, "date=%d..%[1]d": true} {
			if written := fmt.Sprintf(format, year); holds(t, written, r) != want {
				t.Errorf("%s is not %v of %s", written, want, date)
			}
		}
	}
	for date, want := range map[string]bool{"1888-05-02": true, "1888-06": false, "1887": true, "undated": false, "F1/1888": false} {
		if holds(t, "date<=1888-05", client.Record{Content: record.NewObject(record.NewString(date).Named("date"))}) != want {
			t.Errorf("date<=1888-05 is not %v of %s", want, date)
		}
	}
}

func TestWhatCannotBeMeantIsSaid(t *testing.T) {
	for written, want := range map[string]string{
		"yeer=1879": "did you mean year?", "year<abc": "is not a number", "language=Klingon": "not in the list", "lent=perhaps": "neither true nor false",
		"_modified>last": "neither a date", "year=1880..1890": "<nil>", "ISBN=": "<nil>", "_type=Book": "<nil>",
	} {
		c, _ := Parse(written)
		if got := fmt.Sprint(c.Unknown(schema.Types{book}), c.Misfit(schema.Types{book})); !strings.Contains(got, want) || want == "<nil>" && got != "<nil> <nil>" {
			t.Errorf("%s gives %s, want %s", written, got, want)
		}
	}
}

func TestALineMixesWordsAndConditions(t *testing.T) {
	for typed, want := range map[string]string{
		"strindberg year<1885 isbn=":            `{"strindberg" ["year<1885" "isbn="] []}`,
		"e=mc2  a<b x-ray - 5":                  `{"e=mc2  a<b x-ray - 5" [] []}`,
		`title="Röda rummet" -drama year<`:      `{"" ["title=Röda rummet"] ["drama"]}`,
		`"place of printing"="New Y`:            `{"" ["\"place of printing\"=New Y"] []}`,
		`12" record -"long play" _modified>-7d`: `{"12\" record" ["_modified>-7d"] ["long play"]}`,
	} {
		if got := fmt.Sprintf("%q", ReadLine(typed, schema.Types{book})); got != want {
			t.Errorf("%s is read as %s", typed, got)
		}
	}
}

func FuzzLine(f *testing.F) {
	f.Add(`a "b" c`)
	f.Add(`="x`)
	f.Fuzz(func(t *testing.T, value string) {
		ReadLine(value, schema.Types{book})
		if value == "" || len(value) > maxLine/4 {
			return
		}
		line := ReadLine("word "+OnLine("title", "=", value)+" isbn=", schema.Types{book})
		if len(line.Where) != 2 {
			t.Fatalf("%q is read as %q", value, line)
		}
		if _, _, got := Cut(line.Where[0]); got != value || !slices.Equal(line.Where[1:], []string{"isbn="}) {
			t.Errorf("%q is read as %q", value, line)
		}
	})
}
