package schema_test

import (
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

func typeWith(properties string) *schema.Type {
	return jsonschema.Compile(record.MustParse(`{"properties":{`+properties+`}}`), jsonschema.Options{}).Type("T")
}

func TestAPastedNumberIsMadeToFitItsField(t *testing.T) {
	t.Parallel()
	numbered := typeWith(`"isbn":{"type":"string","pattern":"^[\\d-]+$"}, "eISSN":{"type":"array","items":{"pattern":"^\\d{4}-\\d{3}.$"}},
		"who":{"type":"string","format":"orcid","pattern":"^https://"}, "ISBNNumber":{"type":"string","maxLength":13}, "isni":{"type":"string"},
		"phone":{"type":"string","pattern":"^\\d+$"},
		"id":{"properties":{"scheme":{"enum":["ISNI","VIAF"]},"value":{"type":"string","pattern":"^\\w+$"}}}`)
	start := record.MustParse(`{"isbn":"0 306 40615 2","id":{"scheme":"ISNI"}}`)
	for _, c := range []struct{ path, typed, want string }{
		{"isbn", " ISBN 978 0 306 40615 7", "978-0-306-40615-7"},
		{"isbn", "0 306 40615 2", "0 306 40615 2"},
		{"eISSN/0", "2434 561x", "2434-561X"},
		{"who", "0000000218250097", "https://orcid.org/0000-0002-1825-0097"},
		{"ISBNNumber", "978-0-306-40615-7", "9780306406157"},
		{"id/value", "0000 0001 2146 438X", "000000012146438X"},
		{"isni", "0000-0001-2146-438X", "0000-0001-2146-438X"},
		{"phone", "2434 5610", "2434 5610"},
	} {
		path := record.ParsePath(c.path)
		if got, err := numbered.Assign(start, path, c.typed); err != nil || got.At(path).Text() != c.want {
			t.Errorf("%s=%q: got %q, %v", c.path, c.typed, got.At(path).Text(), err)
		}
	}
}

func TestAWrongCheckDigitIsOnlyAWarning(t *testing.T) {
	t.Parallel()
	for content, want := range map[string]string{
		`{"isbn":"978-0-306-40615-8"}`:                             "wrong check digit",
		`{"isbn":"978-0-306-40615"}`:                               "has 12 digits, but an ISBN has 10 or 13",
		`{"ids":[{"type":"ORCID","value":"0000-0002-1825-0098"}]}`: "wrong check digit",
		`{"issn":{"value":"2049-3631"}}`:                           "wrong check digit",
		`{"ids":[{"type":"ISSN","added":"2020-01-03"}]}`:           "",
		`{"isbn":"978-0-306-40615-7","invalidIsbn":"0306406153"}`:  "",
	} {
		got := schema.Untyped("T").Check(record.MustParse(content))
		if len(got) != min(len(want), 1) || want != "" && (got[0].Severity != schema.Warning || !strings.Contains(got[0].Message, want)) {
			t.Errorf("%s: %v", content, got)
		}
	}
}

func TestOnlyARecordsOwnIdentifiersCount(t *testing.T) {
	t.Parallel()
	content := record.MustParse(`{"title":"T","call_number":"Hc  2","formerShelfMark":"A","isbn":"0-306-40615-2","authors":[{"orcid":"0000-0002-1825-0097"}],
		"identifiers":[{"identifierType":"DOI","value":"10.1/A"}]}`)
	var got []string
	for slot := range schema.Untyped("T").Bind(content).Walk() {
		if found, ok := slot.Identifier(); ok {
			got = append(got, found.Kind+"="+found.Normal)
		}
	}
	if want := "shelf mark=hc 2, ISBN=9780306406157, DOI=10.1/a"; strings.Join(got, ", ") != want {
		t.Errorf("got %q", got)
	}
}
