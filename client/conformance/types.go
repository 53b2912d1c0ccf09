package conformance

import (
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

func describes(f *fixture) {
	if f.facts().Product == "" {
		f.Error("the product has no name")
	}
}

func listsTypes(f *fixture) {
	types := f.types()
	names := types.Names()
	ignoringCase := func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) }
	if !slices.IsSorted(names) && !slices.IsSortedFunc(names, ignoringCase) {
		f.Errorf("the types are not sorted: %v", names)
	}
	work, found := types.Find(f.work)
	if !found || work.System {
		f.Fatalf("%s is not an ordinary type among %v", f.work, names)
	}
	if title := work.Title(f.prepareNew(f.work, content(`{"note":"b","title":"a"}`))); title != "a" {
		f.Errorf("the title is %q", title)
	}
	if problems := work.Creating().Check(f.prepareNew(f.work, content(`{}`))); len(problems) != 1 || problems[0].Message != schema.RequiredMessage {
		f.Errorf("a work without its title has the problems %v", problems)
	}
	links := work.Links(f.native(f.work, content(`{"creators":[{"person":"a/b"}]}`)))
	if len(links) != 1 || !links[0].Field.Link.Allows(types.Of(f.person).LinkName()) || links[0].Field.Link.Allows(work.LinkName()) {
		f.Errorf("a creator is not a link to %s alone", f.person)
	}
	if f.types().Of(f.work) != work {
		f.Error("the types were not kept")
	}
	if refresher, ok := f.Repository.(client.Refresher); ok {
		refresher.Refresh()
		if _, found := f.types().Find(f.work); !found {
			f.Errorf("%s is gone after a refresh", f.work)
		}
	}
}

func replacesSchema(f *fixture) {
	store := writer[client.SchemaStore](f)
	older := f.create(f.work, `{"title":"Inferno"}`)
	stricter := content(`{"type":"object","required":["shelf"],"properties":{"shelf":{"type":"string"}}}`)
	f.must(store.PutSchema(f.Context(), f.work, jsonschema.Compile(stricter, jsonschema.Options{})))

	problems := f.types().Of(f.work).Check(older.Content)
	if len(problems) != 1 || !slices.Equal(problems[0].Path, record.Path{"shelf"}) {
		f.Errorf("the new schema is not in use: the problems are %v", problems)
	}
	f.expectRecord("a record from before the new schema", f.get(older.ID), older)
	f.expectHits(f.works("inferno"), older)
}
