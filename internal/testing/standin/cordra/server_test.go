package cordra_test

import (
	"os"
	"strconv"
	"strings"
	"sync"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/cordra"
)

func TestHeadersThatAreAbsent(t *testing.T) {
	admin := start(t, cordra.Options{})
	user := admin.addUser("u")
	for name, c := range map[string]struct {
		answer answer
		header string
	}{
		"a token":           {admin.askForToken().has(200), "Content-Type"},
		"a refused token":   {admin.as("u", "wrong").askForToken().has(400), "Content-Type"},
		"introspection":     {admin.post("/auth/introspect", `{"token":"x"}`).has(200), "Content-Type"},
		"a missing route":   {admin.get("/search").has(403), "Content-Type"},
		"a forbidden write": {user.put("/schemas/T", "{}").has(403), "WWW-Authenticate"},
		"a create":          {admin.create("Document", "d", "{}").has(200), "X-Permission"},
		"a read":            {admin.get("/objects/test/d").has(200), "ETag"},
		"a part":            {admin.get("/objects/test/d?jsonPointer=/id").has(200), "X-Schema"},
		"1.0.7's initData":  {start(t, cordra.Options{Legacy: true}).get("/initData").has(200), "Content-Type"},
	} {
		if values := c.answer.header.Values(c.header); values != nil {
			t.Errorf("%s has %s: %q", name, c.header, values)
		}
	}
}

func TestRepliesWithoutATypeAreLatin1(t *testing.T) {
	if body := start(t, cordra.Options{}).addUser("łöv").askForToken().body; !strings.Contains(body, "\"username\":\"?\xf6v\"") {
		t.Errorf("the token reply is %q", body)
	}
	legacy := start(t, cordra.Options{Legacy: true}).anonymous()
	legacy.as(cordra.Admin, cordra.AdminPassword).define("T", `{"title":"łöv"}`)
	legacy.get("/schemas/T").is(200, `{"title":"łöv"}`)
	if body := legacy.get("/initData").body; !strings.Contains(body, "\"?\xf6v\"") || !strings.Contains(body, `"serverPrefix":"test"`) {
		t.Errorf("initData is %q", body)
	}
}

func TestPaths(t *testing.T) {
	admin := start(t, cordra.Options{BasePath: "cordra"})
	admin.get("/startupStatus").has(404)
	admin.get("/cordrax/startupStatus").has(404)
	admin.url += "/cordra"
	for _, suffix := range []string{"a//b", "a/../b", "a/"} {
		admin.create("Document", suffix, "{}").has(200)
		admin.get("/objects/test/"+suffix).is(200, `{"id":"test/`+suffix+`"}`)
	}
}

func TestSearchOrder(t *testing.T) {
	admin := start(t, cordra.Options{})
	admin.define("T", `{"properties":{"n":{"cordra":{"search":{"altFieldName":"alias"}}}}}`)
	admin.create("T", "a", `{"tags":["z","a"],"n":"one"}`).has(200)
	admin.create("T", "b", `{"tags":["m"],"n":"one two"}`).has(200)
	admin.create("T", "c", `{}`).has(200)
	admin.finds("type:T", "&sortFields=/tags/_", `["test/c","test/b","test/a"]`)
	admin.finds("alias:one alias:two", "", `["test/b","test/a"]`)
	admin.finds("type:T", "&pageSize=2&pageNum=5", `[]`)
	admin.finds("+type:T +admin", "&pageSize=1", `["test/a"]`)

	admin.put("/objects/test/a", `{}`).has(200)
	admin.finds("type:T", "", `["test/b","test/c","test/a"]`)
	admin.finds("one", "", `["test/b"]`)
	admin.get("/objects/?query=" + strings.Repeat("a", 1200) + "*").has(500)
}

func TestPointerWritesDoNotUndoEachOther(t *testing.T) {
	const writers = 20
	admin := start(t, cordra.Options{})
	admin.create("Document", "d", "{}").has(200)
	var group sync.WaitGroup
	for i := range writers {
		group.Go(func() { admin.put("/objects/test/d?jsonPointer=/n"+strconv.Itoa(i), "1").is(200, "1") })
	}
	group.Wait()
	if content := admin.get("/objects/test/d").json(); content.Len() != writers+1 {
		t.Errorf("the object is %s", content.Compact())
	}
}

func TestStockTypesHaveTheRealFields(t *testing.T) {
	ours := start(t, cordra.Options{}).get("/schemas").json()
	for _, name := range []string{"User", "Group", "Document", "Schema"} {
		source, err := os.ReadFile(need.Shared(t, "data/jsonschema/real/cordra-2.0.0/builtin/schema."+strings.ToLower(name)+".json"))
		if err != nil {
			t.Fatal(err)
		}
		genuine := record.MustParse(string(source))
		for _, change := range record.Diff(genuine, ours.Member(name)) {
			if change.Path().String() != "properties/requirePasswordChange/description" { // in our own words
				t.Errorf("%s differs at %s", name, change.Path())
			}
		}
		for i, field := range genuine.Member("properties").Members() {
			if ours.Member(name, "properties").IndexOf(field.Name()) != i {
				t.Errorf("%s has %s in another place", name, field.Name())
			}
		}
	}
}
