package jsonschema

import (
	"fmt"
	"net/url"
	"path"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/schema"
)

// compileFiles compiles s.json, given names and contents in turn.
func compileFiles(files ...string) *Schema {
	load := func(uri *url.URL) (*record.Node, error) {
		for i := 0; i < len(files); i += 2 {
			if files[i] == path.Base(uri.Path) {
				return record.MustParse(files[i+1]), nil
			}
		}
		return nil, ErrNotAvailable
	}
	return Compile(record.MustParse(files[1]), Options{URI: "file:///schemas/s.json", Load: load})
}

func problemsOf(s *Schema, content string) string {
	return fmt.Sprint(s.Type("T").Check(record.MustParse(content)))
}

func TestASlipThatChangesNoVerdictIsForgiven(t *testing.T) {
	const field = `"properties":{"a":{"type":"string","minLength":1`
	for name, test := range map[string]struct {
		files   []string
		warning string
	}{
		"a file of parts":       {[]string{"s.json", `{"properties":{"a":{"$ref":"p.json#/title"}}}`, "p.json", `{"title":{"minLength":1},"type":{"type":5}}`}, ""},
		"parts in parts":        {[]string{"s.json", `{"properties":{"a":{"$ref":"p.json#/required/id"}}}`, "p.json", `{"required":{"id":{"$ref":"#/properties"}},"properties":{"minLength":1}}`}, ""},
		"an unused definition":  {[]string{"s.json", `{` + field + `}},"definitions":{"x":{"type":5,"$ref":"gone.json"}}}`}, ""},
		"a half-used one":       {[]string{"s.json", `{"properties":{"a":{"$ref":"#/definitions/x/allOf/1"}},"definitions":{"x":{"enum":5,"allOf":[{"type":5},{"minLength":1}]}}}`}, ""},
		"beside a reference":    {[]string{"s.json", `{"properties":{"a":{"$ref":"#/definitions/x","maxLength":"5"}},"definitions":{"x":{"minLength":1}}}`}, ""},
		"remarks":               {[]string{"s.json", `{"description":["a"],"examples":"x","$id":5,` + field + `,"title":null,"readOnly":"no"},"$comment":"x"}}`}, ""},
		"empty keywords":        {[]string{"s.json", `{"allOf":[],"definitions":[],"dependencies":{"a":[]},` + field + `,"maxLength":null,"format":null,"minItems":-1}}}`}, ""},
		"a value listed twice":  {[]string{"s.json", `{` + field + `},"r":{"$ref":"roles.json"}}}`, "roles.json", `{"items":{"enum":["ill","aut","ill"]}}`}, `"ill" is listed twice among the allowed values (in roles.json at /items)`},
		"an id used twice":      {[]string{"s.json", `{"properties":{"b":{"$id":"http://example.org/t"},"a":{"$id":"http://example.org/t","minLength":1}}}`}, `several schemas have the id "http://example.org/t"; a reference to it leads to the first (in s.json at /properties/a)`},
		"a fragment used twice": {[]string{"s.json", `{"properties":{"b":{"$id":"#/t"},"a":{"$id":"#/t","minLength":1}}}`}, "several schemas have the id"},
	} {
		compiled := compileFiles(test.files...)
		warnings := strings.Join(compiled.Warnings(), "\n")
		if got := problemsOf(compiled, `{"a":""}`); !strings.Contains(got, "must have at least 1 character") || !strings.Contains(warnings, test.warning) || test.warning == "" && warnings != "" {
			t.Errorf("%s: the problems are %s, and the warnings %q", name, got, warnings)
		}
	}
}

func TestAFaultIsToldWithItsFileAndPlace(t *testing.T) {
	err := compileFiles("s.json", `{"title":"x","properties":{"a":{"$ref":"p.json#/title"}}}`, "p.json", `{"title":{"items":{"maxLength":"ten"}}}`).Err()
	if want := `the schema has "ten" in p.json at /title/items/maxLength`; !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestBranchesGetNamesThatTellThemApart(t *testing.T) {
	for branches, want := range map[string]string{
		`{"$ref":"#/definitions/manifest"},{"$ref":"#/definitions/collection"}`:                                                  "Manifest, Collection",
		`{"title":"x","properties":{"t":{"default":"Map"}}},{"title":"x","properties":{"t":{"default":"Globe"}}}`:                "Map, Globe",
		`{"properties":{"v":{"const":1},"t":{"const":"a"}}},{"properties":{"v":{"const":1},"t":{"const":"b"}}}`:                  "a, b",
		`{"type":"array","items":{"type":"string"}},{"type":"array","items":{"type":"number"}},{"type":"string"}`:                "List: Text, List: Number, Text",
		`{"required":["a"],"properties":{"a":{},"b":{}}},{"required":["b"],"properties":{"a":{},"b":{},"c":{}}},{"title":"Own"}`: "Group: a, b, Group: a, b, c, Own",
	} {
		compiled := compileFiles("s.json", `{"oneOf":[`+branches+`],"definitions":{"base":{"title":"class"},
			"manifest":{"allOf":[{"$ref":"#/definitions/base"}]},"collection":{"allOf":[{"$ref":"#/definitions/base"}]}}}`)
		var labels []string
		for _, variant := range compiled.Type("T").Bind(nil).Variants() {
			labels = append(labels, variant.Label)
		}
		if got := strings.Join(labels, ", "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFormatsAndPatternsAreThoseOfWhoeverJudges(t *testing.T) {
	for _, test := range []struct {
		keyword, argument, value string
		inFile, onCordra         bool
	}{
		{"format", "date-time", "2020-01-02T10:00:00+0100", false, true},
		{"format", "date-time", "2020-01-02T10:00:00.123456Z", true, false},
		{"format", "date-time", "2020-02-30T10:00:00Z", false, false},
		{"format", "date", "soon", false, true},
		{"format", "email", "Anna <anna@example.org>", false, true},
		{"format", "hostname", "exämple.se", false, true},
		{"format", "hostname", "a_b.example.org", false, true},
		{"format", "hostname", "a.-b.org", false, false},
		{"format", "uri", "https://example.org/a b", false, false},
		{"format", "uri", "https://example.org/%zz", false, false},
		{"format", "uri", "https://example.org/röda", false, true},
		{"format", "uri", "https://example.org/r%C3%B6da?a=1#b", true, true},
		{"format", "uri", "page.html", false, true},
		{"format", "regex", "^(?=a)", true, true},
		{"format", "regex", "(", false, false},
		{"pattern", `^a\sb$`, "a\u00a0b", true, true},
		{"pattern", `^[\w\s-]+$`, "a\u2003-b", true, true},
		{"pattern", `^[\w\s-]+$`, "a!", false, false},
		{"pattern", `^\S+$`, "a\u00a0b", false, false},
		{"pattern", `^[\s\S]+$`, "a\n\u00a0😀", true, true},
		{"pattern", `^(?=a)[\S]+$`, "a\u00a0", false, false},
		{"pattern", `^.+$`, "a\rb", false, false},
		{"pattern", `^(?=a).+$`, "a\u2028b", false, false},
		{"pattern", `^[.]\.\\s$`, `..\s`, true, true},
	} {
		for onCordra, want := range map[bool]bool{false: test.inFile, true: test.onCordra} {
			source := record.NewObject(record.NewString(test.argument).Named(test.keyword))
			got := true
			for _, problem := range Compile(source, Options{CordraFormats: onCordra}).Type("T").Check(record.NewString(test.value)) {
				got = got && problem.Severity == schema.Warning
			}
			if got != want {
				t.Errorf("%s %s, on Cordra %t: %q is valid: %t", test.keyword, test.argument, onCordra, test.value, got)
			}
		}
	}
}

func TestAPatternThatRunsOutOfTimeIsNoPass(t *testing.T) {
	t.Parallel()
	compiled := compileFiles("s.json", `{"properties":{"a":{"pattern":"^(?=a)(a+)+$"},"b":{"pattern":"^(?=a)(a+)+$"}}}`)
	problems := compiled.Type("T").Check(record.MustParse(`{"a":"` + strings.Repeat("a", 60) + `b","b":"aa"}`))
	if len(problems) != 1 || !problems[0].IsUnchecked || problems[0].Path.String() != "a" {
		t.Errorf("got %+v", problems)
	}
}
