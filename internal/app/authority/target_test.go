package authority

import (
	"errors"
	"strings"
	"testing"

	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/need"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/jsonschema"
)

func typeWith(properties string) *schema.Type {
	return jsonschema.Compile(record.MustParse(`{"type":"object","properties":{`+properties+`}}`), jsonschema.Options{}).Type("Person")
}

func identifier(spelt string) biblio.Identifier {
	scheme, value, _ := strings.Cut(spelt, ":")
	return biblio.Identifier{Scheme: biblio.Scheme(scheme), Value: value}
}

func pathOf(written string) record.Path {
	if written == "" {
		return nil
	}
	return record.ParsePath(written)
}

const (
	nameField = `"name":{"type":"string"},`
	kinds     = nameField + `"identifiers":{"type":"array","items":{"type":"object","properties":{"type":{"enum":["VIAF","se-libr"]},"value":{"type":"string"}}}}`
	sameAs    = nameField + `"sameAs":{"type":"array","items":{"type":"string","format":"uri"}}`
	book      = `"title":{"type":"string"},"viaf":{"type":"string"},"printer":{"type":"string"},"binder":{"type":"string"},"binderViaf":{"type":"string"},
		"authors":{"type":"array","items":{"type":"object","properties":{"name":{"type":"string"},"orcid":{"type":"string","pattern":"^\\d{4}-"}}}}`
)

func TestAnIdentifierIsWrittenAsItsFieldWantsIt(t *testing.T) {
	for _, c := range []struct{ what, fields, before, near, id, want string }{
		{"named", nameField + `"wikidata":{"type":"string","pattern":"^Q\\d+$"}`, `{}`, "name", "wikidata:Q7", `{"wikidata":"Q7"}`},
		{"labelled", nameField + `"x":{"type":"string","title":"GND number"}`, `{}`, "", "gnd:11-X", `{"x":"11-X"}`},
		{"by format", nameField + `"viafId":{"type":"string","format":"uri"}`, `{}`, "name", "viaf:5", `{"viafId":"https://viaf.org/viaf/5"}`},
		{"by pattern", nameField + `"wikidata":{"type":"string","pattern":"^https://www.wikidata.org/wiki/"}`, `{}`, "wikidata", "wikidata:Q7", `{"wikidata":"https://www.wikidata.org/wiki/Q7"}`},
		{"a number", nameField + `"viaf":{"type":"integer"}`, `{}`, "name", "viaf:5", `{"viaf":5}`},
		{"a scheme of one's own", nameField + `"staffId":{"type":"string"}`, `{}`, "name", "staff:n1", `{"staffId":"n1"}`},
		{"a kind", kinds, `{"identifiers":[{"type":"VIAF","value":"5"}]}`, "name", "libris:x", `{"identifiers":[{"type":"VIAF","value":"5"},{"type":"se-libr","value":"x"}]}`},
		{"a kind that is chosen", kinds, `{"identifiers":[{"type":"VIAF"}]}`, "identifiers/0/value", "viaf:5", `{"identifiers":[{"type":"VIAF","value":"5"}]}`},
		{"another kind is chosen", kinds, `{"identifiers":[{"type":"VIAF"}]}`, "identifiers/0/value", "libris:x", "no place"},
		{"no such kind", kinds, `{}`, "name", "gnd:1", "no place"},
		{"that kind is taken", kinds, `{"identifiers":[{"type":"VIAF","value":"5"}]}`, "name", "viaf:6", "is 5 already"},
		{"general", sameAs, `{"sameAs":["https://a.example"]}`, "name", "ror:05", `{"sameAs":["https://a.example","https://ror.org/05"]}`},
		{"there in another spelling", sameAs, `{"sameAs":["http://viaf.org/viaf/5/"]}`, "name", "viaf:5", `{"sameAs":["http://viaf.org/viaf/5/"]}`},
		{"general, and taken", sameAs, `{"sameAs":["http://viaf.org/viaf/5"]}`, "name", "viaf:6", "already"},
		{"named before general", sameAs + `,"viaf":{"type":"string"}`, `{}`, "name", "viaf:5", `{"viaf":"5"}`},
		{"a local number is kept", nameField + `"identifier":{"type":"string"}`, `{"identifier":"A 1"}`, "name", "viaf:5", "is A 1 already"},
		{"a field for each", nameField + `"identifiers":{"type":"object","properties":{"gnd":{"type":"string"},"viaf":{"type":"string"}}}`, `{}`, "name", "viaf:5", `{"identifiers":{"viaf":"5"}}`},
		{"no spelling fits", nameField + `"viaf":{"type":"string","pattern":"^x"}`, `{}`, "name", "viaf:5", "cannot hold viaf:5"},
		{"the second author", book, `{"authors":[{},{}]}`, "authors/1/name", "orcid:0000000218250097", `{"authors":[{},{"orcid":"0000-0002-1825-0097"}]}`},
		{"an author is not the book", book, `{"authors":[{}]}`, "authors/0/name", "viaf:5", "no place"},
		{"nor is a printer", book, `{}`, "printer", "viaf:5", "no place"},
		{"called after the name", book, `{}`, "binder", "viaf:5", `{"binderViaf":"5"}`},
		{"the book", book, `{}`, "title", "viaf:5", `{"viaf":"5"}`},
		{"not its binder's", `"title":{"type":"string"},"binder":{"type":"string"},"binderViaf":{"type":"string"}`, `{}`, "title", "viaf:5", "no place"},
	} {
		content, err := Write(typeWith(c.fields), record.MustParse(c.before), pathOf(c.near), identifier(c.id))
		if err != nil && !strings.Contains(err.Error(), c.want) || err == nil && content.Compact() != c.want {
			t.Errorf("%s: got %v, %v; want %s", c.what, content.Compact(), err, c.want)
		}
	}
}

func TestAnotherValueIsReplacedOnlyWhenAsked(t *testing.T) {
	target := At(typeWith(kinds), record.MustParse(`{"identifiers":[{"type":"se-libr","value":"x"},{"type":"VIAF","value":"5"}]}`), nil)
	ids := []biblio.Identifier{identifier("wikidata:Q7"), identifier("viaf:6")}
	if _, err := target.Put(ids, false); !errors.As(err, new(*TakenError)) {
		t.Errorf("got %v", err)
	}
	written, err := target.Put(ids, true)
	if want := `{"identifiers":[{"type":"se-libr","value":"x"},{"type":"VIAF","value":"6"}]}`; err != nil || written.Content.Compact() != want {
		t.Errorf("got %s, %v", written.Content.Compact(), err)
	}
}

func TestCorasShapes(t *testing.T) {
	cases := []struct {
		pool, recordType string
		values           []string
		near, id, name   string
		want             []string
	}{
		{
			"alvin-mini", "person", []string{"authority/0/name[type=personal]/namePart[type=family]=Zorn", "authority/0/name[type=personal]/namePart[type=given]=Anders"},
			"authority/0/name[type=personal]/namePart[type=given]", "viaf:5", "Zorn, Anders", []string{"identifier/0=5", "identifier/0/@type=viaf"},
		},
		{
			"alvin-2022", "person", []string{"name[type=authorized]/namePart[type=familyName]/value=Zorn", "name[type=authorized]/namePart[type=givenName]/value=Anders"},
			"name[type=authorized]/namePart[type=familyName]/value", "libris:x1", "Zorn, Anders", []string{"identifier/0/identifierType=libris", "identifier/0/identifierValue=x1"},
		},
		{
			"diva", "divaOutput", []string{"author/0/familyName=Carberry", "author/0/givenName=Josiah"},
			"author/0/orcid", "orcid:0000-0002-1825-0097", "Carberry, Josiah", []string{"author/0/orcid=0000-0002-1825-0097"},
		},
	}
	for _, c := range need.Sample(len(cases), cases) {
		recordType := corapools.Pool(t, c.pool).Types(cora.Options{}).Of(c.recordType)
		content := recordType.New()
		for _, value := range c.values {
			path, _, typed := record.CutAfterPath(value, "=")
			var err error
			if content, err = recordType.Assign(recordType.Reach(content, pathOf(path)), pathOf(path), typed); err != nil {
				t.Fatal(err)
			}
		}
		if got := At(recordType, content, pathOf(c.near)).Query().Text; got != c.name {
			t.Errorf("%s: the name is %q", c.pool, got)
		}
		content, err := Write(recordType, content, pathOf(c.near), identifier(c.id))
		if err != nil {
			t.Fatalf("%s: %v", c.pool, err)
		}
		for _, want := range c.want {
			path, _, value := record.CutAfterPath(want, "=")
			if got := recordType.Bind(content).Nearest(pathOf(path)).Node.Text(); got != value {
				t.Errorf("%s: %s is %q", c.pool, path, got)
			}
		}
		if _, err := Write(recordType, content, pathOf(c.near), identifier("gnd:1")); !errors.Is(err, ErrNoPlace) {
			t.Errorf("%s: a GND number gives %v", c.pool, err)
		}
	}
}
