package oai

import (
	"net/http"
	"slices"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	standin "kartotek/internal/testing/standin/oai"
)

func TestDetect(t *testing.T) {
	t.Parallel()
	server, s := usual(t)
	for _, faults := range [][]standin.Fault{nil, {standin.Junk, standin.NeedsSlash}} {
		server.SetFaults(faults...)
		if found, err := Detect(t.Context(), s.connection); !found || err != nil {
			t.Errorf("with %v, got %v, %v", faults, found, err)
		}
	}
	for _, other := range []*subject{canned(t, ""), canned(t, "<html>OAI-PMH</html>"), connect(t, serve(t, http.NotFound))} {
		if found, err := Detect(t.Context(), other.connection); found || err != nil {
			t.Errorf("got %v, %v", found, err)
		}
	}
}

func TestTypesAreTheFormats(t *testing.T) {
	server, s := usual(t)
	for range 2 {
		types, err := s.Types(t.Context())
		if err != nil || !slices.Equal(types.Names(), []string{standin.MARC, DublinCore}) {
			t.Fatalf("got %v, %v", types.Names(), err)
		}
	}
	expect(t, "the number of requests", len(server.Requests()), 1)
	if types, err := canned(t, envelope(`<error code="badVerb"/>`)).Types(t.Context()); err != nil || !slices.Equal(types.Names(), []string{DublinCore}) {
		t.Errorf("without a list of formats, got %v, %v", types.Names(), err)
	}
	_, err := connect(t, serve(t, status(503, ""))).Types(t.Context())
	expectError(t, err, client.ErrUnreachable)
}

func TestGet(t *testing.T) {
	server, s := usual(t)
	listed := s.all().records[4]
	if got, err := s.Get(t.Context(), listed.ID); err != nil || got.Version != listed.Version || got.Source != listed.Source || !got.ReadOnly {
		t.Errorf("got %+v, %v; want %+v", got, err, listed)
	}
	marc, err := s.GetAs(t.Context(), listed.ID, standin.MARC)
	if err != nil || marc.Type != standin.MARC || marc.Content.At(record.ParsePath("controlfield/0/#text")).Text() != listed.ID {
		t.Errorf("got %+v, %v", marc, err)
	}
	_, err = s.GetAs(t.Context(), listed.ID, "mods")
	expectError(t, err, client.ErrQuery, "format mods", "kartotek oai formats")
	server.Delete(listed.ID)
	for id, words := range map[string]string{listed.ID: "has been deleted (2026-03-10T12:00:00Z)", "a b/å?": "there is no record", "": "empty"} {
		_, err = s.Get(t.Context(), id)
		expectError(t, err, client.ErrNotFound, words)
	}
}

// search asks the client that next gives for each page.
func search(t *testing.T, query client.Query, next func() *subject) (hits []client.Record, err error) {
	for {
		page, err := next().Search(t.Context(), query)
		if len(page.Hits) > query.Limit {
			t.Errorf("a page has %d hits", len(page.Hits))
		}
		if hits, query.After = append(hits, page.Hits...), page.Next; err != nil || page.Next == "" {
			return hits, err
		}
	}
}

func TestSearchListsInPagesOfAnySize(t *testing.T) {
	for _, limit := range []int{1, 7, 10, 200} {
		server, s := usual(t, standin.EmptyPages)
		server.Delete(server.ID(12))
		want := slices.Concat(numbered(1, 11), numbered(13, usualCount))
		for i, next := range []func() *subject{func() *subject { return s }, func() *subject { return connect(t, server.URL) }} {
			if hits, err := search(t, client.Query{Limit: limit}, next); err != nil || !slices.Equal(ids(hits), want) {
				t.Errorf("by %d, got %v, %v", limit, ids(hits), err)
			}
			if i == 0 {
				expect(t, "the number of requests", len(server.Requests()), 40+4)
			}
		}
	}
}

func TestSearchThatCannotBeDone(t *testing.T) {
	_, s := usual(t, standin.RepeatedToken)
	_, err := search(t, client.Query{Limit: 4}, func() *subject { return s })
	expectError(t, err, client.ErrIncomplete)
	_, err = s.Search(t.Context(), client.Query{Text: "brev", Limit: 1})
	expectError(t, err, client.ErrQuery, "kartotek pull")
	_, err = s.Search(t.Context(), client.Query{Types: []string{DublinCore, standin.MARC}, Limit: 1})
	expectError(t, err, client.ErrQuery, "one format at a time")
}

func TestSearchFormNarrowsTheList(t *testing.T) {
	server, s := usual(t)
	forms, err := s.SearchForms(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	form, content := forms[0], forms[0].New()
	expect(t, "the second set", form.Root.Members()[0].Choices[1].Label, "Maps & charts")
	_, err = form.Assign(content, record.Path{"from"}, "last week")
	expectError(t, err, nil, "must be a day")
	for name, typed := range map[string]string{"set": "prints", "from": "2020-01-01T00:28:00Z", "prefix": standin.MARC} {
		if content, err = form.Assign(content, record.Path{name}, typed); err != nil {
			t.Fatal(err)
		}
	}
	page, err := s.Search(t.Context(), client.Query{Search: form.Name, Form: form.Prepare(content, nil), Limit: 5})
	if err != nil || !slices.Equal(ids(page.Hits), []string{server.ID(32)}) || page.Hits[0].Type != standin.MARC || page.Total != 1 {
		t.Errorf("got %+v, %v", page, err)
	}
}

func TestAlvinsNames(t *testing.T) {
	var p Provider
	for _, reference := range []string{
		" oai:ALVIN.org:12\n", "urn:nbn:se:alvin:portal:record-12", "http://resolver.example/resolve?urn=urn%3Anbn%3Ase%3Aalvin%3Aportal%3Arecord-12",
		"https://provider.example/oai?verb=GetRecord&identifier=oai%3AALVIN.org%3A12&metadataPrefix=oai_dc",
	} {
		expect(t, reference, p.ResolveID(reference), "oai:ALVIN.org:12")
	}
	const link = `["Ms 1"," http://resolver.example/resolve?urn=urn:nbn:se:alvin:portal:record-7"]`
	for _, c := range []struct{ id, content, want string }{
		{"oai:ALVIN.org:12", `{"identifier":` + link + `}`, "alvin-record/12"}, {"other:1", `{"identifier":` + link + `}`, "alvin-record/7"},
		{"other:1", `{"relation":` + link + `}`, ""}, {"oai:ALVIN.org:12/../3", `{}`, ""},
	} {
		expect(t, c.id+c.content, p.Origin(client.Record{ID: c.id, Content: record.MustParse(c.content)}), c.want)
	}
}
