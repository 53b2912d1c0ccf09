package local

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema/jsonschema"
)

func TestSchemaOutlivesItsFiles(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "my schemas")
	must(t, os.Mkdir(folder, 0o700))
	for name, source := range map[string]string{
		"map.json":   `{"properties": {"title": {"type": "string"}, "scale": {"$ref": "parts.json#/definitions/scale"}}}`,
		"parts.json": `{"definitions": {"scale": {"$ref": "scale.json"}}}`,
		"scale.json": `{"type": "integer", "title": "Scale <1:n>", "minimum": 1}`,
	} {
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(source), 0o600))
	}
	definition, err := jsonschema.CompileFile(filepath.Join(folder, "map.json"), 0, nil)
	must(t, err)
	path := tempPath(t)
	must(t, openShelf(t, path).PutSchema(t.Context(), "Map", definition))
	must(t, os.RemoveAll(folder))

	types, err := openShelf(t, path).Types(t.Context())
	must(t, err)
	problems := types.Of("Map").Check(record.MustParse(`{"scale":0}`))
	if warnings := types.Of("Map").Warnings(); len(warnings) > 0 || len(problems) != 1 || problems[0].Label != "Scale <1:n>" {
		t.Errorf("the problems are %v and the warnings %v", problems, warnings)
	}
}

func TestBadTypesAreRefused(t *testing.T) {
	s := newShelf(t)
	for _, name := range []string{"", "--", " Map", "a\x1b[2J", strings.Repeat("a", 65)} {
		expectError(t, s.PutSchema(t.Context(), name, compile(`{}`)), "cannot name a type")
	}
	expectError(t, s.PutSchema(t.Context(), "BOOK", compile(`{}`)), "there is a type Book already")
	expectError(t, s.PutSchema(t.Context(), "Book", compile(`{"minLength":"long"}`)), "Book was not stored, because the schema has")
	if types, err := s.Types(t.Context()); err != nil || len(types) != 2 || len(types.Of("Book").Root.Members()) == 0 {
		t.Errorf("the types became %v (%v)", types.Names(), err)
	}
}

func TestNewSchemaReindexes(t *testing.T) {
	s := newShelf(t)
	person := s.add("Person", `{"name":"Kierkegaard","alias":"Eremita","code":"hidden","friend":"person/2"}`)
	s.add("Person", `{"name":"Boesen","alias":"Emil"}`)
	s.add("Book", `{"authors":["person/1"]}`)
	s.finds("hidden", "person/1")
	s.define("Person", `{"properties": {
		"alias": {"type": "string", "cordra": {"preview": {"showInPreview": true, "isPrimary": true}}},
		"code": {"type": "string", "format": "password"},
		"friend": {"type": "string", "cordra": {"type": {"handleReference": {}}}}}}`)

	s.finds("hidden")
	s.finds("eremita", "person/1", "book/1")
	s.finds("kierkegaard", "person/1")
	s.finds("emil", "person/2", "person/1")
	if referrers, err := s.CountReferrers(t.Context(), "person/2"); referrers != 1 || err != nil {
		t.Errorf("the new link counts as %d referrers (%v)", referrers, err)
	}
	if after := s.get("person/1"); after.Version != person.Version || after.Content.JSON() != person.Content.JSON() {
		t.Errorf("the record became %+v", after)
	}
}

func TestAnotherProcessesTypesAreSeen(t *testing.T) {
	mine := newShelf(t)
	theirs := openShelf(t, mine.path)
	mine.add("Person", `{}`)
	theirs.define("Map", `{}`)
	theirs.add("Map", `{"title":"Carta marina"}`)
	theirs.define("Person", `{"properties": {"key": {"cordra": {"secureProperty": true}}}}`)

	mine.finds("carta", "map/1")
	if types, err := mine.Types(t.Context()); err != nil || !slices.Equal(types.Names(), []string{"Book", "Map", "Person"}) {
		t.Errorf("the types are %v (%v)", types.Names(), err)
	}
	_, err := mine.Create(t.Context(), "Person", record.MustParse(`{"key":"x"}`), client.WriteOptions{})
	expectRefusal(t, err, "key", "never stores")
}
