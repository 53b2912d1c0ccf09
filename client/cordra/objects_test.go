package cordra

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
)

func TestAWholeWriteDiffersInTheEditedFieldsAlone(t *testing.T) {
	server := cordratest.Start(t).Needs(cordratest.NumberSpelling)
	proxy := server.Proxy()
	id := server.Create(server.AddType("Note", `{}`), "",
		`{"title":"Roda","text":"a\tb\r\no\u0308 <O'Brien>","big":9007199254740993,"price":1.10,"no":false,"zero":0,"empty":""}`)
	c := open(t, proxy.URL, admin)
	found := get(t, c, id)
	_, err := c.Update(t.Context(), found, found.Content.WithMember("title", record.NewString("Röda")).WithMember("no", record.NewBool(true)), write)
	must(t, err)
	read, put := sent(proxy, "GET /objects")[0], sent(proxy, "PUT")[0]
	if !strings.Contains(put.Body, "Röda") || !strings.Contains(read.Reply, `"content":`+strings.NewReplacer("Röda", "Roda", "true", "false").Replace(put.Body)+",") {
		t.Errorf("read %s\nsent %s", read.Reply, put.Body)
	}
	if found.Created.By != cordratest.User || found.Modified.At.IsZero() || found.Content.Name() != "" {
		t.Errorf("got %+v", found)
	}
}

func TestByteOrderMarkIsNotSent(t *testing.T) {
	server := cordratest.Start(t)
	proxy := server.Proxy()
	_, err := open(t, proxy.URL, admin).Create(t.Context(), server.AddType("Note", `{}`), record.MustParse("\uFEFF{ \"a\": 1 }\r\n"), write)
	if must(t, err); sent(proxy, "POST /objects")[0].Body != "{ \"a\": 1 }\r\n" {
		t.Errorf("sent %q", sent(proxy, "POST /objects")[0].Body)
	}
}

func TestAwkwardIDs(t *testing.T) {
	server := cordratest.Start(t)
	note, c := server.AddType("Note", `{}`), open(t, server.Proxy().URL, admin)
	for _, suffix := range []string{"a/b/c", "a b+c%é", "q?h#s;x", "MixedCase", "a%2Fb", "two//slashes", `"(a)"`} {
		id := server.Create(note, server.ID(suffix), `{"n":1}`)
		expectHits(t, c, client.Query{Text: id, Types: []string{note}}, id)
		expectHits(t, c, client.Query{Text: id, Excluded: []string{note}})
		_, err := c.Update(t.Context(), get(t, c, id), record.MustParse(`{"n":2}`), write)
		if must(t, err); server.Content(id) != `{"n":2}` {
			t.Errorf("%s holds %s", id, server.Content(id))
		}
		if must(t, c.Delete(t.Context(), id)); server.Content(id) != "" {
			t.Errorf("%s is still there", id)
		}
	}
}

func TestIDNeverNamesAnotherRoute(t *testing.T) {
	proxy := cordratest.Start(t).Proxy()
	c := open(t, proxy.URL, admin)
	answerWith(proxy, "DELETE", http.StatusOK, "{}")
	for _, id := range []string{"", ".", "/", "../schemas/Note", "test/../../schemas/Note"} {
		expectError(t, c.Delete(t.Context(), id), client.ErrNotFound)
	}
	expectSent(t, proxy, "DELETE", 0)
	must(t, c.Delete(t.Context(), "test/a/../b"))
	expectSent(t, proxy, "DELETE /objects/test%2Fa%2F..%2Fb", 1)
}

func TestResolveID(t *testing.T) {
	c := open(t, "https://archive.invalid/cordra", guest)
	for reference, want := range map[string]string{
		"https://archive.invalid/cordra/objects/test/a%20b+%C3%A9?full": "test/a b+é",
		"http://Archive.invalid:80/cordra/#objects/test/a%23b":          "test/a#b",
		"https://archive.invalid/cordra#objects/test/1":                 "test/1",
		"https://hdl.handle.net/20.5000/a%20b?locatt=view:json":         "20.5000/a b",
		"HDL:20.5000/1": "20.5000/1",
	} {
		if got := c.ResolveID(reference); got != want {
			t.Errorf("%s gave %q, want %q", reference, got, want)
		}
	}
	for _, other := range []string{
		"test/a%20b", "hdl:", "https://other.invalid/cordra/objects/test/1", "https://archive.invalid:8443/cordra/objects/test/1",
		"https://archive.invalid/cordra2/#objects/test/1", "https://archive.invalid/cordra/#objects/?query=a", "https://archive.invalid/cordra/objects/",
	} {
		if got := c.ResolveID(other); got != other {
			t.Errorf("%s became %q", other, got)
		}
	}
}

func TestRecordOfAnotherUser(t *testing.T) {
	server := cordratest.Start(t)
	id, user := server.Create(server.AddType("Note", `{}`), "", `{}`), server.AddUser("long enough")
	c := open(t, server.URL, as(user, "long enough"))
	found := get(t, c, id)
	if !found.ReadOnly {
		t.Errorf("got %+v", found)
	}
	_, err := c.Update(t.Context(), found, found.Content, write)
	expectError(t, err, client.ErrForbidden, user+" may not change "+id)
	expectError(t, c.Delete(t.Context(), id), client.ErrForbidden, user+" may not delete "+id)
}

func TestPublishedVersionIsReadOnly(t *testing.T) {
	proxy := cordratest.Start(t).Proxy()
	answerWith(proxy, "GET /objects", http.StatusOK, `{"id":"test/v1","type":"Note","content":{},"metadata":{"txnId":7,"isVersion":true}}`)
	c := open(t, proxy.URL, admin)
	found := get(t, c, "test/v1")
	_, err := c.Update(t.Context(), found, found.Content, write)
	if expectError(t, err, client.ErrForbidden, "published version"); !found.ReadOnly {
		t.Errorf("got %+v", found)
	}
	expectSent(t, proxy, "PUT", 0)
}

func inDoubt(err error) bool {
	var doubt *client.UnknownOutcomeError
	return errors.As(err, &doubt)
}

func TestLostReplyNeverRepeatsACreate(t *testing.T) {
	server := cordratest.Start(t)
	proxy, note := server.Proxy(), server.AddType("Note", `{}`)
	proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if r.URL.Query().Has("type") {
			forward.ServeHTTP(httptest.NewRecorder(), r)
			panic(http.ErrAbortHandler)
		}
		forward.ServeHTTP(w, r)
	})
	c := open(t, proxy.URL, admin)
	for _, options := range []client.WriteOptions{{}, {DryRun: true}} {
		if options.DryRun && !server.Has(cordratest.DryRuns) {
			continue // it is never sent
		}
		_, err := c.Create(t.Context(), note, record.NewObject(), options)
		if err == nil || inDoubt(err) == options.DryRun || len(server.IDs(note)) != 1 {
			t.Errorf("%+v gave %v and the records %v", options, err, server.IDs(note))
		}
	}
}

func TestWebPageInPlaceOfARecord(t *testing.T) {
	proxy := cordratest.Start(t).Proxy()
	c := open(t, proxy.URL, admin)
	_, err := c.Whoami(t.Context())
	must(t, err)
	for _, status := range []int{http.StatusOK, http.StatusNotFound, http.StatusBadRequest} {
		answerWith(proxy, "", status, webPage)
		_, reading := c.Get(t.Context(), "test/1")
		_, searching := c.Search(t.Context(), client.Query{Limit: 1})
		_, updating := c.Update(t.Context(), client.Record{ID: "test/1"}, record.NewObject(), client.WriteOptions{MayErase: true})
		for i, err := range []error{reading, searching, updating, c.Delete(t.Context(), "test/1")} {
			expectError(t, err, nil, `a web page titled "Welcome"`)
			if isWrite := i >= 2; errors.Is(err, client.ErrNotFound) || inDoubt(err) != (isWrite && status == http.StatusOK) {
				t.Errorf("call %d, answered with %d, gave %v", i, status, err)
			}
		}
	}
}

func TestAnUpdateNeedNotHoldARequiredGeneratedField(t *testing.T) {
	t.Parallel()
	onEveryRelease(t, func(t *testing.T, s site) {
		note := s.AddType("Note", `{"required":["id"],"properties":{"id":{"type":"string","net.cnri.repository":{"type":{"autoGeneratedField":"handle"}}}}}`)
		old := get(t, s.c, s.Create(note, "test/1", `{"id":"","n":1}`))
		_, err := s.c.Update(t.Context(), old, record.MustParse(`{"n":2}`), write)
		if must(t, err); !record.Equal(record.MustParse(s.Content(old.ID)), record.MustParse(`{"id":"test/1","n":2}`)) {
			t.Errorf("it holds %s", s.Content(old.ID))
		}
	})
}
