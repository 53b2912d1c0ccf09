package conformance

import (
	"strings"
	"testing"

	"kartotek/internal/record"
)

func TestMapLinksRenamesOnlyTargets(t *testing.T) {
	got := MapLinks(workSchema, func(base string) string { return base + "42" })
	if want := strings.Replace(workSchema, `["Person"]`, `["Person42"]`, 1); got != want {
		t.Errorf("got %s", got)
	}
}

func TestSameValuesForgivesOnlyWhatServersDo(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{`{"a":1.10,"b":1e3,"c":null}`, `{"b":1E+3,"a":1.1}`, true},
		{`9007199254740993`, `9007199254740992`, false},
		{`[null,1]`, `[1]`, false},
		{`{"a":""}`, `{}`, false},
		{`{"a":null}`, `{"a":0}`, false},
		{`"o\u0308"`, `"ö"`, false},
		{`"1"`, `1`, false},
	} {
		if got := sameValues(record.MustParse(c.a), record.MustParse(c.b)); got != c.same {
			t.Errorf("%s and %s: got %v", c.a, c.b, got)
		}
	}
}
