// Package fonds is a small archive in a local catalogue, for tests of wholes and parts.
package fonds

import (
	"fmt"
	"path/filepath"
	"testing"

	"kartotek/client"
	"kartotek/client/local"
	"kartotek/internal/record"
	"kartotek/schema/jsonschema"
)

// Schema is that of the type Unit.
const Schema = `{"type":"object","required":["title"],"properties":{
	"title":{"type":"string","title":"Title"},
	"referenceCode":{"type":"string","title":"Reference code"},
	"level":{"type":"string","title":"Level","enum":["fonds","series","item"],"options":{"enum_titles":["Fonds","Series","Item"]}},
	"parent":{"type":"string","title":"Part of","cordra":{"type":{"handleReference":{"types":["Unit"]}}}},
	"see":{"type":"string","title":"See also","cordra":{"type":{"handleReference":{"types":["Unit"]}}}}}}`

// The ids of the records that Open makes.
const (
	Estate   = "unit/1" // F1
	Letters  = "unit/2" // F1/A
	Maps     = "unit/3" // F1/B, which also refers to Letters
	ToBerta  = "unit/4" // F1/A/10
	ToAnna   = "unit/5" // F1/A/2
	Envelope = "unit/6" // in Letters, without a code
	Parish   = "unit/7" // F2
)

// Archive is a catalogue with the type Unit.
type Archive struct {
	*local.Catalogue
	t testing.TB
}

// Open makes one that is closed with the test.
func Open(t testing.TB) *Archive {
	t.Helper()
	opened, err := local.Open(t.Context(), filepath.Join(t.TempDir(), "fonds.db"), local.Options{User: "tester"})
	a := &Archive{opened, t}
	a.must(err)
	t.Cleanup(func() { _ = opened.Close() })
	a.must(opened.PutSchema(t.Context(), "Unit", jsonschema.Compile(record.MustParse(Schema), jsonschema.Options{})))
	a.Add(`{"title":"Estate","referenceCode":"F1","level":"fonds"}`)
	a.Add(`{"title":"Letters","referenceCode":"F1/A","level":"series","parent":%q}`, Estate)
	a.Add(`{"title":"Maps","referenceCode":"F1/B","level":"series","parent":%q,"see":%q}`, Estate, Letters)
	a.Add(`{"title":"To Berta","referenceCode":"F1/A/10","level":"item","parent":%q}`, Letters)
	a.Add(`{"title":"To Anna","referenceCode":"F1/A/2","level":"item","parent":%q}`, Letters)
	a.Add(`{"title":"Envelope","parent":%q}`, Letters)
	a.Add(`{"title":"Parish","referenceCode":"F2","level":"fonds"}`)
	return a
}

func (a *Archive) must(err error) {
	a.t.Helper()
	if err != nil {
		a.t.Fatal(err)
	}
}

// Add creates a unit from a format and its values, and gives its id.
func (a *Archive) Add(content string, values ...any) string {
	a.t.Helper()
	r, err := a.Create(a.t.Context(), "Unit", record.MustParse(fmt.Sprintf(content, values...)), client.WriteOptions{})
	a.must(err)
	return r.ID
}

// Stored reads a unit.
func (a *Archive) Stored(id string) client.Record {
	a.t.Helper()
	r, err := a.Get(a.t.Context(), id)
	a.must(err)
	return r
}

// Force gives a unit a parent past the save path, and so can make a cycle.
func (a *Archive) Force(id, parent string) {
	a.t.Helper()
	types, err := a.Types(a.t.Context())
	a.must(err)
	r := a.Stored(id)
	moved, err := r.TypeIn(types).WithParent(r.Content, parent)
	a.must(err)
	_, err = a.Update(a.t.Context(), r, moved, client.WriteOptions{Restores: true})
	a.must(err)
}

// WantParent fails the test unless a unit has that parent.
func (a *Archive) WantParent(id, want string) {
	a.t.Helper()
	if got := a.Stored(id).Content.Member("parent").Text(); got != want {
		a.t.Fatalf("the parent of %s is %q, want %q", id, got, want)
	}
}
