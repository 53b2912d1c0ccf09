package cordra

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
	standin "kartotek/internal/testing/standin/cordra"
	"kartotek/schema/jsonschema"
)

func TestTypesAreKeptUntilRefreshed(t *testing.T) {
	proxy := cordratest.Start(t).Needs(cordratest.DesignRecord).Proxy()
	c := open(t, proxy.URL, guest)
	inParallel(func() {
		types, err := c.Types(t.Context())
		if err != nil || !types.Of("Schema").System || !types.Of("CordraDesign").System || types.Of("User").System {
			t.Errorf("got %v, %v", types.Names(), err)
		}
	})
	expectSent(t, proxy, "GET /schemas", 1)
	c.Refresh()
	_, err := c.Types(t.Context())
	must(t, err)
	expectSent(t, proxy, "GET /schemas", 2)
}

func TestLinkWithoutItsPrefix(t *testing.T) {
	server := cordratest.Start(t).Needs(cordratest.ShortLinks)
	short := server.AddType("Short", `{"properties":{"to":{"type":"string","cordra":{"type":{"handleReference":{"prependHandleMintingConfigPrefix":true}}}}}}`)
	types, err := open(t, server.URL, guest).Types(t.Context())
	must(t, err)
	id := server.ID("1")
	_, suffix, _ := strings.Cut(id, "/")
	if links := types.Of(short).Links(record.NewObject(member("to", suffix))); len(links) != 1 || links[0].Target() != id {
		t.Errorf("got %+v", links)
	}
}

func TestBrokenSchemaHarmsNothingElse(t *testing.T) {
	server := cordratest.Start(t)
	sound, broken := server.AddType("Sound", `{"required":["a"]}`), server.AddType("Broken", `{}`)
	id := server.Create(broken, "", `{"title":"Still here"}`)
	server.AddType("Broken", `{"type":"nonsense"}`)
	defer server.AddType("Broken", `{}`)
	c := open(t, server.URL, admin)
	types, err := c.Types(t.Context())
	must(t, err)
	found := get(t, c, id)
	if len(types.Of(sound).Check(record.NewObject())) != 1 || len(types.Of(broken).Warnings()) == 0 || types.Of(broken).Title(found.Content) != "Still here" {
		t.Errorf("the broken type warns of %q", types.Of(broken).Warnings())
	}
	_, err = c.Update(t.Context(), found, found.Content, write)
	expectProblems(t, err, ": the schema of its type is broken, and an administrator must mend it")
}

func TestReferencesReachOnlyOtherTypes(t *testing.T) {
	server := cordratest.StartStandIn(t, standin.Options{})
	proxy, name := server.Proxy(), server.AddType("Name", `{"id":"https://archive.invalid/n","type":"string"}`)
	onDisk := filepath.Join(t.TempDir(), "string.json")
	must(t, os.WriteFile(onDisk, []byte(`{"type":"string"}`), 0o600))
	for reference, followed := range map[string]bool{
		name: true, name + ".schema.json": true, "https://archive.invalid/n#": true,
		proxy.URL + "/string.json": false, "file://" + filepath.ToSlash(onDisk): false,
	} {
		user := server.AddType("Referrer", `{"properties":{"a":{"$ref":"`+reference+`"}}}`)
		types, err := open(t, server.URL, guest).Types(t.Context())
		must(t, err)
		if problems := types.Of(user).Check(record.MustParse(`{"a":1}`)); (len(problems) == 1) != followed || (len(types.Of(user).Warnings()) == 0) != followed {
			t.Errorf("%s gave %v and %q", reference, problems, types.Of(user).Warnings())
		}
	}
	expectSent(t, proxy, "", 0)
}

func TestSchemaThatCordraCouldNotUseIsNotSent(t *testing.T) {
	proxy := cordratest.StartStandIn(t, standin.Options{}).Proxy()
	c := open(t, proxy.URL, admin)
	put := func(name, source string) error {
		load := func(*url.URL) (*record.Node, error) { return record.NewObject(), nil }
		return c.PutSchema(t.Context(), name, jsonschema.Compile(record.MustParse(source), jsonschema.Options{Load: load}))
	}
	expectError(t, put("..", `{}`), nil, "name of a type")
	expectError(t, put("Note", `true`), nil, "not a JSON object")
	expectError(t, put("Note", `{"$ref":"other.json"}`), nil, "refers to other files")
	expectSent(t, proxy, "PUT", 0)
}
