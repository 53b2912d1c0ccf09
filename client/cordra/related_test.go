package cordra

import (
	"net/http"
	"reflect"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
	standin "kartotek/internal/testing/standin/cordra"
	"kartotek/schema/jsonschema"
)

func TestAccessListsKeepDefaultAndEmptyApart(t *testing.T) {
	onEveryRelease(t, func(t *testing.T, s site) {
		id := s.note(t, `{}`).ID
		for _, want := range []client.Access{{Readers: []string{}}, {Readers: []string{"public"}, Writers: []string{}}, {}} {
			stored, err := s.c.SetAccess(t.Context(), id, want)
			must(t, err)
			if read, err := s.c.Access(t.Context(), id); err != nil || !reflect.DeepEqual(read, want) || !reflect.DeepEqual(stored, want) {
				t.Errorf("%#v came back as %#v and %#v (%v)", want, stored, read, err)
			}
		}
	})
}

func TestAccessListKeepsWhatElseItHolds(t *testing.T) {
	s := startSite(t, "later")
	id := s.note(t, `{}`).ID
	answerWith(s.proxy, "GET /acls", http.StatusOK, `{"readers":["public"],"payloadReaders":["test/1"]}`)
	_, err := s.c.SetAccess(t.Context(), id, client.Access{Writers: []string{}})
	if must(t, err); sent(s.proxy, "PUT /acls")[0].Body != `{"payloadReaders":["test/1"],"writers":[]}` {
		t.Errorf("sent %s", sent(s.proxy, "PUT /acls")[0].Body)
	}
}

func TestAnInvalidRecordHasLinksButNoNewAccessList(t *testing.T) {
	s := startSite(t, "2.0")
	const link = `"properties":{"to":{"type":"string","cordra":{"type":{"handleReference":{"types":["Note"]}}}}}`
	target := s.note(t, `{}`).ID
	id := s.Create(s.AddType("Linker", `{`+link+`}`), "", `{"to":"`+target+`"}`)
	s.AddType("Linker", `{"required":["more"],`+link+`}`)
	_, err := s.c.SetAccess(t.Context(), id, client.Access{Readers: []string{}})
	expectError(t, err, nil, "not known whether", "mend the record")
	if got, err := s.c.Relations(t.Context(), target); err != nil || !reflect.DeepEqual(got, []client.Relation{{From: id, To: target, Path: record.Path{"to"}}}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestCreateAllNeverReplaces(t *testing.T) {
	s := startSite(t, "later")
	old := s.note(t, `{"n":0}`)
	strict := s.AddType("Strict", `{"required":["a"]}`)
	outcomes, err := s.c.CreateAll(t.Context(), []client.Record{
		{Type: old.Type, Content: record.MustParse(`{"n":1}`)}, {ID: old.ID, Type: old.Type, Content: record.NewObject()},
		{Type: strict, Content: record.NewObject()}, {Type: old.Type, Content: record.MustParse(`{"n":4}`)},
	})
	must(t, err)
	expectError(t, outcomes[1].Err, nil, "is taken")
	expectError(t, outcomes[2].Err, nil, "it is required")
	for id, want := range map[string]string{old.ID: `{"n":0}`, outcomes[0].Record.ID: `{"n":1}`, outcomes[3].Record.ID: `{"n":4}`} {
		if s.Content(id) != want {
			t.Errorf("%s holds %s", id, s.Content(id))
		}
	}
	answerWith(s.proxy, "POST /batchUpload", http.StatusOK, `{"results":[]}`)
	outcomes, err = s.c.CreateAll(t.Context(), []client.Record{{Type: old.Type, Content: record.NewObject()}})
	must(t, err)
	expectError(t, outcomes[0].Err, nil, "it is not known")
	if !s.c.CanBatch(t.Context()) || startSite(t, "2.0").c.CanBatch(t.Context()) {
		t.Error("only the later server takes batches")
	}
}

func TestMethodsGetTheRequestContext(t *testing.T) {
	options := cordratest.Releases()["later"]
	options.Scripts[0].Methods = []standin.Method{{Name: "tell", Run: func(call *standin.Invocation) (*record.Node, error) {
		return record.NewArray(record.NewString(call.UserID), call.RequestContext, call.Params), nil
	}}}
	server := cordratest.StartStandIn(t, options)
	c := open(t, server.URL, admin).With(Options{RequestContext: `{"å":1}`})
	id := server.Create(server.AddCounterType("Counter"), "", `{}`)
	if got, err := c.Call(t.Context(), id, "tell", record.MustParse(`2`)); err != nil || got.Compact() != `["admin",{"å":1},2]` {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestPutSchemaKeepsTheTypesDescription(t *testing.T) {
	s := startSite(t, "2.0")
	id := s.Create(SchemaType, "", `{"identifier":"","name":"Kept","description":"Letters","schema":{}}`)
	must(t, s.c.PutSchema(t.Context(), "Kept", jsonschema.Compile(record.MustParse(`{"title":"New"}`), jsonschema.Options{})))
	if held := s.Content(id); !strings.Contains(held, "Letters") || !strings.Contains(held, "New") {
		t.Errorf("it holds %s", held)
	}
}

func TestATypeCanBePutTwiceInARow(t *testing.T) {
	t.Parallel()
	onEveryRelease(t, func(t *testing.T, s site) {
		for _, name := range []string{"Note", "Książka"} {
			for _, title := range []string{"First", "Second"} {
				must(t, s.c.PutSchema(t.Context(), name, jsonschema.Compile(record.NewObject(member("title", title)), jsonschema.Options{})))
			}
			held, found, err := s.c.SchemaRecord(t.Context(), name)
			if must(t, err); !found || held.Content.Member("schema", "title").Text() != "Second" {
				t.Errorf("%s is %v", name, held.Content)
			}
		}
	})
}

func TestFurtherListsAreSentOnlyWhereTheyCanBeKept(t *testing.T) {
	t.Parallel()
	wanted := client.Access{}.With(client.PayloadReaderList, []string{}).With(client.MethodList("add"), []string{"public"})
	onEveryRelease(t, func(t *testing.T, s site) {
		id := s.note(t, `{}`).ID
		stored, err := s.c.SetAccess(t.Context(), id, wanted)
		if s.release != "later" {
			expectError(t, err, client.ErrForbidden, "2.1 or later")
			expectSent(t, s.proxy, "PUT /acls", 0)
			return
		}
		if body := sent(s.proxy, "PUT /acls")[0].Body; err != nil || !reflect.DeepEqual(stored, wanted) || body != `{"methods":{"add":["public"]},"payloadReaders":[]}` {
			t.Errorf("%s came back as %+v, %v", body, stored, err)
		}
		answerWith(s.proxy, "GET /acls", http.StatusOK, `{}`)
		_, err = s.c.SetAccess(t.Context(), id, wanted)
		expectError(t, err, nil, "has not kept the list")
	})
}
