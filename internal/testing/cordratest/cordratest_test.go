package cordratest

import (
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/testing/standin/cordra"
)

func fetch(t *testing.T, method, url, body string) (status int, header http.Header, reply string) {
	t.Helper()
	request, err := http.NewRequest(method, url, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Content-Type", "application/json; charset=utf-8")
	request.SetBasicAuth(User, Password)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	read, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, response.Header, string(read)
}

func TestObjects(t *testing.T) {
	for name, s := range map[string]*Server{
		"usual":      Start(t),
		"base path":  StartStandIn(t, cordra.Options{BasePath: "/cordra/"}),
		"HTTPS only": StartStandIn(t, cordra.Options{HTTPSOnly: true}),
		"1.0.7":      StartStandIn(t, cordra.Options{Legacy: true}),
	} {
		note, id := s.AddType("Note", `{}`), s.ID("a b+c%é?;/D")
		if created := s.Create(note, id, `{"n":1}`); created != id || !slices.Equal(s.IDs(note), []string{id}) {
			t.Errorf("%s: made %s and listed %v, want %s", name, created, s.IDs(note), id)
		}
		if s.Put(id, `{"n":2}`); s.Content(id) != `{"n":2}` {
			t.Errorf("%s: read %s after a put", name, s.Content(id))
		}
		if s.Delete(id); s.Content(id) != "" {
			t.Errorf("%s: read %s after a delete", name, s.Content(id))
		}
	}
}

func TestLinksNameTheServersOwnTypes(t *testing.T) {
	s := Start(t)
	const schema = `{"properties":{"types":{"enum":["Person"],"cordra":{"type":{"handleReference":{"types":["Person?","User"],"excludeTypes":"Place?"}}}}}}`
	name := s.AddType("Book", strings.ReplaceAll(schema, "?", ""))
	if got, want := s.must(http.MethodGet, "/schemas/"+name, ""), strings.ReplaceAll(schema, "?", s.TypeName("")); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRoundingType(t *testing.T) {
	s := Start(t)
	if got := s.Content(s.Create(s.AddRoundingType("Count", `{}`), "", `{"n":9007199254740993}`)); got != `{"n":9007199254740992}` {
		t.Errorf("got %s", got)
	}
}

func TestASharedServerIsLeftAsItWas(t *testing.T) {
	shared := StartStandIn(t, cordra.Options{BasePath: "/cordra"})
	shared.Create(shared.AddType("Note", `{}`), "", `{}`)
	everything := func() string { return shared.must(http.MethodGet, "/objects/?query=*:*&sortFields=id", "") }
	before := everything()
	t.Setenv(URLVariable, shared.URL+"/")
	t.Run("a test", func(t *testing.T) {
		s := Start(t)
		note := s.AddType("Note", `{}`)
		s.Delete(s.Create(note, "", `{}`))
		s.Create(s.AddRoundingType("Count", `{}`), "", `{}`)
		s.Create("Document", "", `{}`)
		s.AddUser("long-enough")
		for _, madeByTheProgram := range []string{"type=" + note, "type=Document&handle=" + s.ID("d")} {
			if status, _, reply := fetch(t, http.MethodPost, shared.URL+"/objects/?"+madeByTheProgram, `{}`); status != http.StatusOK {
				t.Fatal(reply)
			}
		}
	})
	if after := everything(); after != before {
		t.Errorf("before: %s\nafter: %s", before, after)
	}
}

func TestProxyPassesEverythingOn(t *testing.T) {
	s := Start(t)
	id, proxy := s.Create(s.AddType("Note", `{}`), s.ID("a//b;c+d"), `{}`), s.Proxy()
	target := objectPath(id) + "?x=a;b"
	if _, _, reply := fetch(t, http.MethodPut, proxy.URL+target, `{"n":1}`); reply != s.Content(id) || reply != `{"n":1}` {
		t.Errorf("the reply is %s and the object is %s", reply, s.Content(id))
	}
	if seen := proxy.Requests()[0]; seen.Method != http.MethodPut || seen.Target != "/cordra"+target || seen.Body != `{"n":1}` ||
		seen.Header.Get("Authorization") == "" || seen.Status != http.StatusOK || seen.Reply != `{"n":1}` {
		t.Errorf("the proxy saw %+v", seen)
	}
	if _, header, reply := fetch(t, http.MethodPost, proxy.URL+"/auth/introspect", `{"token":"x"}`); header["Content-Type"] != nil || reply != `{"active":false}` {
		t.Errorf("got %s with %v", reply, header)
	}
	if status, _, _ := fetch(t, http.MethodGet, strings.TrimSuffix(proxy.URL, "/cordra")+"/schemas", ""); status != http.StatusNotFound {
		t.Errorf("a request outside the path gave %d", status)
	}
}

func TestIntercept(t *testing.T) {
	proxy := Start(t).Proxy()
	proxy.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { w.WriteHeader(http.StatusBadGateway) })
	intercepted, _, _ := fetch(t, http.MethodGet, proxy.URL+"/startupStatus", "")
	proxy.Intercept(nil)
	forwarded, _, _ := fetch(t, http.MethodGet, proxy.URL+"/startupStatus", "")
	if seen := proxy.Requests(); intercepted != http.StatusBadGateway || forwarded != http.StatusOK || len(seen) != 2 || seen[0].Status != intercepted {
		t.Errorf("got %d and %d; the proxy saw %+v", intercepted, forwarded, seen)
	}
}
