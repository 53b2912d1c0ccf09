package template

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/record"
	"kartotek/internal/testing/generate"
	"kartotek/schema"
)

func TestMain(m *testing.M) { generate.Main(m) }

func field(name string, kind schema.Kind, members ...*schema.Field) *schema.Field {
	return &schema.Field{Name: name, Label: name, Kind: kind, Members: func() []*schema.Field { return members }}
}

func listOf(name string, item *schema.Field) *schema.Field {
	return &schema.Field{Name: name, Label: name, Kind: schema.List, Item: func(int) *schema.Field { return item }}
}

var letter = &schema.Type{Name: "Letter", Root: field("", schema.Group,
	&schema.Field{Name: "id", Label: "id", Kind: schema.Text, Generated: schema.Generated{Source: schema.FromID}},
	&schema.Field{Name: "password", Label: "password", Kind: schema.Text, Secret: true},
	&schema.Field{Name: "pin", Label: "pin", Kind: schema.Text, Masked: true},
	field("title", schema.Text), field("shelf", schema.Text), field("number", schema.Number), field("height", schema.Number),
	listOf("marks", field("", schema.Text)),
	listOf("creators", field("", schema.Group, field("name", schema.Text), field("role", schema.Text))),
)}

var stored = record.MustParse(`{"id":"test/1","password":"p1","pin":"1234","title":"Brev","shelf":"Ep 007","number":9,"height":1.10,` +
	`"marks":["A 1","B 5"],"creators":[{"name":"Strindberg"},{"name":"Bonnier","role":"recipient"}]}`)

func paths(list string) []record.Path {
	var parsed []record.Path
	for path := range strings.FieldsSeq(list) {
		parsed = append(parsed, record.ParsePath(path))
	}
	return parsed
}

func made(t *testing.T, content *record.Node, counters, asked string) Template {
	t.Helper()
	template, err := New(" letters ", letter, content, paths(counters), paths(asked))
	if err != nil {
		t.Fatal(err)
	}
	return template
}

func same(t *testing.T, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got  %v\nwant %s", got, want)
	}
}

func TestATemplateKeepsOnlyWhatRecordsShare(t *testing.T) {
	template := made(t, stored, "number shelf", "creators/*/name id title title")
	same(t, template.Name+" "+template.Type, "letters Letter")
	same(t, template.Counters, "[shelf number]")
	same(t, template.Asked, "[title creators/0/name creators/1/name]")
	same(t, record.Prune(template.Content).Compact(), `{"shelf":"Ep 007","number":9,"height":1.10,"marks":["A 1","B 5"],"creators":[{"role":"recipient"}]}`)
	same(t, template.Content.Member("creators").Compact(), `[{},{"role":"recipient"}]`)
}

func TestBlankRepeatsGoAndThePathsFollow(t *testing.T) {
	form := stored
	for _, list := range []string{"marks", "marks", "creators"} {
		form = form.WithMember(list, form.Member(list).Insert(0, record.NewString("").Provisional()))
	}
	template := made(t, form, "marks/3", "marks/1 creators/2/name")
	same(t, template.Content.Member("marks").Compact(), `["","A 1","B 5"]`)
	same(t, template.Counters, "[marks/2]")
	same(t, template.Asked, "[marks/0 creators/1/name]")
}

func TestWhatCannotBeATemplateIsExplained(t *testing.T) {
	for _, c := range []struct{ name, counters, asked, want string }{
		{" \u200b", "", "", "needs a name"},
		{strings.Repeat("o\u0308", 61), "", "", "at most 60"},
		{"a\x1bb", "", "", "control characters"},
		{"a", "title", "", `"title" cannot count up; choose`},
		{"a", "height", "", `"height" cannot count up; choose`},
		{"a", "marks", "", `"marks" cannot count up; choose`},
		{"a", "creators/0/role", "", "cannot count up; choose"},
		{"a", "id", "", "never copied"},
		{"a", "pin", "", "never copied"},
		{"a", "marks/1", "marks", "both count up and be emptied"},
		{"a", "shlef", "", "did you mean shelf"},
		{"a", "", "titel", "did you mean title"},
	} {
		if _, err := New(c.name, letter, stored, paths(c.counters), paths(c.asked)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: %v", c, err)
		}
	}
	same(t, CheckName(strings.Repeat("o\u0308", 60)), "<nil>")
	_, err := New("a", letter, stored.WithMember("height", record.NewUnfinished("12,")), nil, nil)
	same(t, err, `"height" holds text that is not a value yet; correct it or empty it`)
}

func TestNext(t *testing.T) {
	for value, want := range map[string]string{
		"007": "008", "099": "100", "9": "10", "Ep. S 53:9a": "Ep. S 53:10a", "1879-09": "1879-10", "å99ö": "å100ö",
	} {
		same(t, fmt.Sprintln(Next(value)), want+" true\n")
	}
	same(t, fmt.Sprintln(Next("IV")), "IV false\n")
}

func TestNextAddsOneAtAnyLength(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		before, after := rapid.StringMatching(`(.*[^0-9])?`).Draw(t, "before"), rapid.StringMatching(`[^0-9]*`).Draw(t, "after")
		run := rapid.StringMatching(`[0-9]{1,30}9{0,30}`).Draw(t, "run")
		number, _ := new(big.Int).SetString(run, 10)
		want := fmt.Sprintf("%s%0*d%s", before, len(run), number.Add(number, big.NewInt(1)), after)
		if got, _ := Next(before + run + after); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

func TestCountersGoOnFromWhatWasSaved(t *testing.T) {
	template := made(t, stored, "shelf number marks/1", "title marks/0 creators height")
	for saved, want := range map[string]string{
		`{"shelf":"Ep 007","number":9,"marks":["x","B 5"]}`:  `{"shelf":"Ep 008","number":10,"marks":["","B 6"]}`,
		`{"shelf":"Ep 099","number":40,"marks":["x","C 1"]}`: `{"shelf":"Ep 100","number":41,"marks":["","C 2"]}`,
		`{"shelf":"lost","number":1.5}`:                      `{"shelf":"Ep 007","number":9,"marks":["","B 5"]}`,
		`{"marks":["B 5"]}`:                                  `{"shelf":"Ep 007","number":9,"marks":["","B 6"]}`,
		`{"marks":["x 1","y 1","B 5"]}`:                      `{"shelf":"Ep 007","number":9,"marks":["","B 6"]}`,
	} {
		same(t, template.After(record.MustParse(saved)).Content.Compact(), want)
	}
	same(t, template.Advanced().Advanced().Content.Compact(), `{"shelf":"Ep 009","number":11,"marks":["","B 7"]}`)
}
