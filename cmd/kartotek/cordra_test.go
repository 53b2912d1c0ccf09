//go:build unix

package main

import (
	"encoding/pem"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/realschemas"
	"kartotek/internal/testing/secretservice"
	"kartotek/internal/testing/standin/cordra"
)

// loadApplication puts the types and records of one of Cordra's own sample
// applications on a server, under names of the test's own, and maps the records' ids.
func loadApplication(t *testing.T, server *cordratest.Server, name string) map[string]string {
	t.Helper()
	ids, waiting := map[string]string{}, map[string][2]string{}
	for _, entry := range realschemas.All(t) {
		if strings.HasPrefix(entry.Name, "cordra-2.0.0/"+name+"/") && entry.CordraType != "User" {
			typeName := server.AddType(entry.CordraType, realschemas.Read(t, entry.Path).Compact())
			for _, instance := range entry.Instances {
				ids[instance.ID] = server.ID(strings.TrimPrefix(instance.ID, "test/"))
				waiting[instance.ID] = [2]string{typeName, realschemas.Read(t, instance.File).Compact()}
			}
		}
	}
	var create func(id string)
	create = func(id string) {
		typeName, content := waiting[id][0], waiting[id][1]
		delete(waiting, id)
		for old, mapped := range ids {
			if _, later := waiting[old]; later && strings.Contains(content, `"`+old+`"`) {
				create(old)
			}
			content = strings.ReplaceAll(content, `"`+old+`"`, `"`+mapped+`"`)
		}
		server.Create(typeName, ids[id], content)
	}
	for id := range waiting {
		create(id)
	}
	return ids
}

func TestOnCordraANewUserAddsAServerFixesARecordAndSeesItAfterARestart(t *testing.T) {
	m := newMachine(t)
	server := cordratest.Start(t)
	ids := loadApplication(t, server, "object-linking")

	// KARTOTEK_SECRET is for the profile that the run starts with, and must not go to this one.
	proxy := server.Proxy()
	screen := m.with("KARTOTEK_SECRET=for-another-server").open().Sees("48 records").Press("f2").Type("add\r").Sees("Add a profile")
	screen.Type("archive\r" + proxy.URL + "\radmin\r\r").Sees("Sign in to").Type("wrong\r").Sees("! ").Type(cordratest.Password + "\r")
	screen.Sees("archive · admin", "no keyring here").Press("alt+t").Type(server.TypeName("Book") + "\r").Sees("3 records")
	screen.Type("haml").Sees("1 record", "William Shakespeare").Press("ctrl+e").Type(", Prince of Denmark").Press("ctrl+s", "enter").Sees("Saved")
	ends(t, screen.Press("ctrl+c"), exitDone)
	for _, request := range proxy.Requests() {
		if strings.Contains(request.Body, "for-another-server") {
			t.Error("the secret of another profile was sent")
		}
	}

	screen = m.open().Sees("Sign in to").Type(cordratest.Password + "\r").Sees("archive · admin").Type(ids["test/first-block"] + "\r")
	screen.Sees("Pointers (2)", "Hamlet, Prince of Denmark →").Press("tab", "enter").Sees("Created 20", "by admin", "William Shakespeare")
	if strings.Contains(screen.Output(), cordratest.Password) {
		t.Error("the password was shown")
	}
}

func TestOnCordraOnlyTheEditedFieldIsSent(t *testing.T) {
	m := newMachine(t)
	server := cordratest.Start(t).Needs(cordratest.PointerWrites)
	loadApplication(t, server, "oai-pmh")
	// The members are in the schema's order, or Cordra would respell 1.10 when it is stored.
	id := server.Create(server.TypeName("Book"), "", `{"title":"Awkward","authors":["a\tb","c\r\nd","Ro`+"\u0308"+`da"],"language":"",`+
		`"unknown":{"big":9007199254740993,"zeros":1.10,"no":false,"zero":0,"markup":"<&>"}}`)
	proxy := server.Proxy()

	screen := m.signedInTo(proxy.URL).open().Sees("archive · admin").Press("alt+t").Type(server.TypeName("Book") + "\rawkw").Press("ctrl+e")
	screen.Sees("a⇥b", "9007199254740993", "1.10").Type(strings.Repeat("\x1b[B", 25) + strings.Repeat("\x1b[A", 30) + " no more")
	screen.Press("ctrl+s").Sees("Save 1 change").Press("enter").Sees("Saved")

	var read, sent, target string
	for _, request := range proxy.Requests() {
		switch {
		case request.Method == http.MethodPut:
			sent, target = request.Body, request.Target
		case request.Method == http.MethodGet && strings.Contains(request.Target, "/objects/"+id) && read == "":
			read = record.MustParse(request.Reply).Member("content").JSON()
		}
	}
	if sent != `"Awkward no more"` || !strings.Contains(target, "jsonPointer=%2Ftitle") {
		t.Errorf("sent %s to %s", sent, target)
	}
	want := record.MustParse(strings.Replace(read, `"Awkward"`, sent, 1))
	if stored := server.Content(id); !record.Equal(record.MustParse(stored), want) || !strings.Contains(stored, "1.10") {
		t.Errorf("read %s\nstored %s", read, stored)
	}
}

func TestOnCordraLinksVocabulariesAndPasswordsWork(t *testing.T) {
	m := newMachine(t)
	server := cordratest.Start(t)
	loadApplication(t, server, "medical-records")
	m = m.signedInTo(server.URL)
	lab := server.Create(server.TypeName("Lab"), "", `{"id":"","name":"Central laboratory","username":"`+server.TypeName("lab")+`","password":"lab-password"}`)

	screen := m.open("new", server.TypeName("Patient")).Sees("Share encounters with").Type("Test patient\t42\tfem\tcentral lab\r\t")
	screen.Type(server.TypeName("lab") + "\tpatient-password").Press("ctrl+s").Sees("••••").Press("enter").Sees("! Username")
	ends(t, screen.Type("2").Press("ctrl+s", "enter"), exitDone)
	patient := server.IDs(server.TypeName("Patient"))[0]
	m.wantValue(patient, "sex", "female")
	m.wantValue(patient, "shareEncountersWith/0", lab)

	// An edit elsewhere leaves the password as it is.
	ends(t, m.open("edit", patient).Sees("(kept").Type(" A").Press("ctrl+s", "enter"), exitDone)
	m.with("KARTOTEK_SECRET=patient-password").run(exitDone, "login", "--user", server.TypeName("lab")+"2")
}

type shelf struct {
	*cordratest.Server
	proxy *cordratest.Proxy
	book  string
}

func newShelf(t *testing.T, content string) shelf {
	t.Helper()
	server := cordratest.Start(t)
	server.AddType("Person", personSchema)
	return shelf{server, server.Proxy(), server.Create(server.AddType("Book", bookSchema), "", content)}
}

func TestOnCordraAConflictOverwritesNothing(t *testing.T) {
	m := newMachine(t)
	s := newShelf(t, `{"id":"","title":"Roda rummet","year":1897}`)
	m = m.signedInTo(s.proxy.URL)
	screen := m.open("edit", s.book).Sees("Roda rummet").Type("!")
	s.Put(s.book, `{"id":"","title":"Roda rummet","year":1879}`)
	screen.Press("ctrl+s", "enter").Sees("changed on the server", "+ 1879", "enter keep both").Press("esc").Sees("Roda rummet!")
	m.wantValue(s.book, "title", "Roda rummet")

	var reads atomic.Int32
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if strings.HasSuffix(r.URL.Path, s.book) && r.URL.Query().Has("full") && reads.Add(1) == 2 {
			s.Put(s.book, `{"id":"","title":"Theirs"}`)
		}
		forward.ServeHTTP(w, r)
	})
	m.fails(exitConflict, "nothing was saved", "set", s.book, "title=Mine")
	m.wantValue(s.book, "title", "Theirs")
}

func TestOnCordraACreateWithoutAReplyIsFoundAndNotRepeated(t *testing.T) {
	m := newMachine(t)
	s := newShelf(t, `{"id":"","title":"First"}`)
	m = m.signedInTo(s.proxy.URL)
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if r.Method != http.MethodPost || !r.URL.Query().Has("type") {
			forward.ServeHTTP(w, r)
			return
		}
		forward.ServeHTTP(httptest.NewRecorder(), r)
		http.Error(w, "<html><h1>Bad Gateway</h1></html>", http.StatusBadGateway)
	})
	screen := m.open("new", s.TypeName("Book")).Sees("Title").Type("Second").Press("ctrl+s", "enter")
	ends(t, screen.Sees("Saved"), exitDone)
	if ids := s.IDs(s.TypeName("Book")); len(ids) != 2 {
		t.Errorf("there are %d books", len(ids))
	}
}

func TestOnCordraAnExpiredTokenIsRenewedInTheMiddleOfAnEdit(t *testing.T) {
	m := newMachine(t)
	s := newShelf(t, `{"id":"","title":"Old"}`)
	screen := m.signedInTo(s.proxy.URL).open("edit", s.book).Sees("Old").Type("er")
	requests := s.proxy.Requests()
	token := strings.TrimPrefix(requests[len(requests)-1].Header.Get("Authorization"), "Bearer ")
	reply, err := http.PostForm(s.URL+"/auth/revoke", url.Values{"token": {token}})
	if err != nil || token == "" {
		t.Fatalf("revoking %q: %v", token, err)
	}
	defer reply.Body.Close()
	ends(t, screen.Press("ctrl+s", "enter"), exitDone)
	m.wantValue(s.book, "title", "Older")
}

func TestOnCordraAPasswordIsAskedForOnceARunOrComesFromACommand(t *testing.T) {
	m := newMachine(t)
	s := newShelf(t, `{"id":"","title":"Old"}`)
	m.signedInTo(s.URL)
	screen := m.open("set", s.book, "title=Asked").Sees("Password for admin").Type(cordratest.Password + "\r").Sees("Saved")
	ends(t, screen.Lacks(cordratest.Password), exitDone)

	// Like pinentry, this command needs the terminal to itself.
	m.run(exitDone, "profile", "set", "archive", `secret_command=printf 'Passphrase: ' >&2; read word </dev/tty; echo "admin-$word"`)
	m.open().Sees("Passphrase:").Type("password\r").Sees("archive · admin", "record")
}

func TestOnCordraTheKeyringKeepsThePassword(t *testing.T) {
	m := newMachine(t)
	m = m.with(secretservice.Start(t)...)
	m.signedInTo(cordratest.Start(t).URL)
	ends(t, m.open("login").Sees("Password for admin").Type(cordratest.Password+"\r").Sees("in your keyring"), exitDone)
	if user, _ := m.run(exitDone, "whoami"); user != cordratest.User {
		t.Errorf("signed in as %q", user)
	}
	m.open().Sees("archive · admin").Press("ctrl+p").Type("sign out\r").Sees("archive · guest")
	m.run(exitNotAllowed, "whoami")
	m.open().Sees("Sign in to").Type(cordratest.Password + "\r").Sees("the sign-in is kept in your keyring")
	m.run(exitDone, "whoami")
	m.run(exitDone, "logout")
	m.run(exitNotAllowed, "whoami")
}

func TestOnCordraAValueThatNobodyEditedAndComesBackDifferentIsNamed(t *testing.T) {
	m := newMachine(t)
	server := cordratest.Start(t).Needs(cordratest.NumberSpelling)
	server.AddType("Person", personSchema)
	id := server.Create(server.AddType("Book", `{}`), "", `{"id":"","title":"T","price":1.10}`)
	server.AddType("Book", bookSchema) // with a generated field, Cordra respells every number
	screen := m.signedInTo(server.URL).open().Sees("archive · admin").Type(id).Press("ctrl+e").Type("!").Press("ctrl+s", "enter")
	screen.Sees("Saved "+id+", with changes by the server", "price  - 1.10", "+ 1.1")
}

func TestCordra107IsEditedInTheWorkbench(t *testing.T) {
	server := cordratest.StartStandIn(t, cordra.Options{Legacy: true})
	id := server.Create(server.AddType("Person", personSchema), "", `{"name":"Selma","died":null}`)
	screen := newMachine(t).signedInTo(server.URL).open().Sees("archive · admin").Type(id).Press("ctrl+e").Type("!").Press("ctrl+s", "enter")
	if screen.Sees("Saved " + id); !strings.Contains(server.Content(id), "!") || !strings.Contains(server.Content(id), "null") {
		t.Errorf("the server holds %s", server.Content(id))
	}
}

func TestAServerOfOnesOwnAuthorityNeedsItsCAFile(t *testing.T) {
	m := newMachine(t)
	behind, _ := url.Parse(cordratest.Start(t).URL)
	secure := httptest.NewTLSServer(httputil.NewSingleHostReverseProxy(behind))
	defer secure.Close()
	m.fails(exitFailed, "certificate", "profile", "add", "archive", secure.URL)
	caFile := filepath.Join(m.home, "ca.pem")
	if err := os.WriteFile(caFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: secure.Certificate().Raw}), 0o600); err != nil {
		t.Fatal(err)
	}
	m.run(exitDone, "profile", "add", "archive", secure.URL, "--ca-file", caFile)
	m.run(exitDone, "types")
}

func TestAServerThatIsNoRepositoryGetsOneSentence(t *testing.T) {
	m := newMachine(t)
	var status atomic.Int32
	status.Store(http.StatusOK)
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html")
		w.WriteHeader(int(status.Load()))
		_, _ = w.Write([]byte("<html><head><title>Our library</title></head><body>Welcome</body></html>"))
	}))
	m.fails(exitFailed, "check the address", "profile", "add", "site", site.URL)
	m.run(exitDone, "profile", "add", "site", site.URL, "--kind", "cordra")
	m.fails(exitFailed, "Cordra", "search")
	status.Store(http.StatusInternalServerError)
	m.fails(exitFailed, "500", "search")
	site.Close()
	m.fails(exitFailed, "127.0.0.1", "get", "test/1")
	m.open().Sees("127.0.0.1", "ctrl+l retry").Press("f2").Type("sample\r").Sees("48 records")
}
