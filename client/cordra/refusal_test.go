package cordra

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
	"kartotek/schema"
)

const strictSchema = `{"type":"object","additionalProperties":false,"properties":{
  "short":{"type":"string","minLength":2,"maxLength":4}, "a: b/c":{"type":"integer"}, "kind":{"enum":["novel","play"]},
  "code":{"type":"string","pattern":"^[a-z]+$"}, "mail":{"type":"string","format":"email"}, "when":{"type":"string","format":"date-time"},
  "n":{"type":"integer","minimum":1,"maximum":9},
  "list":{"type":"array","minItems":1,"items":{"type":"object","required":["k","l"]}},
  "link":{"type":"string","cordra":{"type":{"handleReference":{"types":["Strict"]}}}},
  "pin":{"type":"string","maxLength":4,"cordra":{"secureProperty":true}}}}`

// expectProblems takes each problem as "PATH: reason".
func expectProblems(t *testing.T, err error, want ...string) {
	t.Helper()
	var invalid *client.InvalidError
	if !errors.As(err, &invalid) {
		t.Errorf("got %v, want %q", err, want)
		return
	}
	var got []string
	for _, problem := range invalid.Problems {
		got = append(got, problem.Path.String()+strings.TrimPrefix(problem.Message, "was refused by the server"))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRefusalLandsOnItsField(t *testing.T) {
	server := cordratest.Start(t)
	strict, note := server.AddType("Strict", strictSchema), server.AddType("Note", `{}`)
	other, missing, c := server.Create(note, "", `{}`), server.ID("missing"), open(t, server.URL, admin)
	for content, want := range map[string][]string{
		`{"short":"a: b: c"}`:         {"short: it is too long (7 characters, and the most allowed is 4)"},
		`{"short":"a"}`:               {"short: it is too short (the least length allowed is 2)"},
		`{"a: b/c":"x"}`:              {"a: b~1c: it must be a whole number"},
		`{"kind":"x"}`:                {`kind: it must be one of "novel","play"`},
		`{"code":"X"}`:                {"code: it does not match the pattern ^[a-z]+$"},
		`{"mail":"x"}`:                {"mail: it is not a valid email address"},
		`{"when":"soon"}`:             {"when: it must be a date and time such as 1879-11-14T09:30:00Z"},
		`{"n":10}`:                    {"n: it must be at most 9"},
		`{"n":0}`:                     {"n: it must be at least 1"},
		`{"list":[]}`:                 {"list: it has too few entries (the least allowed is 1)"},
		`{"list":[{"k":1,"l":1},{}]}`: {"list/1/k: it is required", "list/1/l: it is required"},
		`{"x":1,"y":2}`:               {"x: the type does not allow this field", "y: the type does not allow this field"},
		`{"link":""}`:                 {"link: a link cannot be empty, so choose a record or remove the field"},
		`{"link":"` + missing + `"}`:  {"link: it links to " + missing + ", which does not exist"},
		`{"link":"` + other + `"}`:    {"link: it links to " + other + ", whose type is " + note + ", not " + strict},
		`{"pin":"hemlig"}`:            {"pin: it is too long (6 characters, and the most allowed is 4)"},
		`[]`:                          {": it must be a group of fields"},
	} {
		if content == `{"link":""}` && !server.Has(cordratest.EmptyLinkCheck) {
			continue
		}
		_, err := c.Create(t.Context(), strict, record.MustParse(content), write)
		expectProblems(t, err, want...)
	}
	_, err := c.Create(t.Context(), server.TypeName("Absent"), record.NewObject(), write)
	expectError(t, err, client.ErrNotFound, "kartotek types")
}

func TestRefusedUser(t *testing.T) {
	server := cordratest.Start(t)
	taken, c := server.AddUser("long enough"), open(t, server.URL, admin)
	create := func(name, password string) error {
		_, err := c.Create(t.Context(), "User", record.NewObject(member("id", ""), member("username", name), member("password", password)), write)
		return err
	}
	expectProblems(t, create(taken, "long enough"), `username: the name "`+taken+`" is taken`)
	server.Needs(cordratest.Scripts)
	expectProblems(t, create(server.TypeName("new"), "short"), "password: a password needs at least 8 characters")
}

func TestWordsOfAHook(t *testing.T) {
	server := cordratest.Start(t)
	proxy, strict := server.Proxy(), server.AddType("Strict", strictSchema)
	c := open(t, proxy.URL, admin)
	create := func(status int, message string) error {
		answerWith(proxy, "POST /objects", status, record.NewObject(member("message", message)).Compact())
		_, err := c.Create(t.Context(), strict, record.MustParse(`{"pin":"hem\"lig"}`), write)
		return err
	}
	expectProblems(t, create(http.StatusBadRequest, "Closed:\n\x1b[2Jcome back later."), ": Closed: ␛[2Jcome back later")
	expectProblems(t, create(http.StatusBadRequest, "/year: ask the curator"), "year: ask the curator")
	expectProblems(t, create(http.StatusBadRequest, `/pin: hem"lig is weak`), "pin: "+withheld)
	expectProblems(t, create(http.StatusBadRequest, `bad record {"pin":"hem\"lig"}`), ": "+withheld)
	expectError(t, create(http.StatusForbidden, `not with hem"lig`), client.ErrForbidden, withheld)
	expectError(t, create(http.StatusBadRequest, "Cordra is read-only"), client.ErrForbidden, "set to read-only")
}

func FuzzRefusal(f *testing.F) {
	for _, seed := range []string{`: object has missing required properties (["a"])`, "/a/0: x", "Unexpected missing cordra object  at /a", "Username x is not unique."} {
		f.Add(seed)
	}
	reader := newRefusalReader(schema.Untyped("Note"), record.MustParse(`{"a":["x"],"password":"hemlig"}`))
	f.Fuzz(func(t *testing.T, message string) {
		problems := reader.problems(message)
		if len(problems) == 0 || strings.ContainsAny(problems[0].Message, "\n\x1b") {
			t.Errorf("%q gave %q", message, problems)
		}
	})
}

func TestARefusalWithoutAPointerLandsOnItsField(t *testing.T) {
	t.Parallel()
	s := startSite(t, "1.0.7")
	strict := s.AddType("Strict", strictSchema)
	for content, want := range map[string][]string{
		`{"code":"abcde","short":"abcde"}`:     {"short: it is too long (5 characters, and the most allowed is 4)"},
		`{"code":"x","a: b/c":"x"}`:            {"a: b~1c: it must be a whole number"},
		`{"code":"x","kind":"x"}`:              {`kind: it must be one of "novel","play"`},
		`{"short":"XX","code":"XX"}`:           {"code: it does not match the pattern ^[a-z]+$"},
		`{"when":"soon"}`:                      {"when: it must be a date and time such as 1879-11-14T09:30:00Z"},
		`{"a: b/c":10,"n":10}`:                 {"n: it must be at most 9"},
		`{"list":[]}`:                          {"list: it has too few entries (the least allowed is 1)"},
		`{"list":[{"k":1,"l":1},{"k":1}]}`:     {"list/1/l: it is required"},
		`{"x":1,"list":[{"k":1,"l":1,"x":1}]}`: {"x: the type does not allow this field"},
	} {
		_, err := s.c.Create(t.Context(), strict, record.MustParse(content), write)
		expectProblems(t, err, want...)
	}

	// The message fits both fields, so each gets kartotek's own words.
	_, err := s.c.Create(t.Context(), strict, record.MustParse(`{"a: b/c":"x","list":"x"}`), write)
	if invalid, _ := errors.AsType[*client.InvalidError](err); invalid == nil || len(invalid.Problems) != 2 || invalid.Problems[0].Path == nil {
		t.Errorf("got %+v", invalid)
	}
}
