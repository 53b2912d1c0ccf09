package alveo

import (
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/alveotest"
	"kartotek/internal/testing/errtext"
	standin "kartotek/internal/testing/standin/alveo"
	"kartotek/schema"
)

func TestTheShippedSchemasAreSoundAndOnlySuggest(t *testing.T) {
	for _, stored := range allTypes() {
		for _, form := range []*schema.Type{stored, stored.Creating()} {
			if err := form.Rules.Err(); err != nil || len(form.Warnings()) > 0 {
				t.Errorf("%s: %v %v", form.Name, err, form.Warnings())
			}
		}
	}
	item, content := allTypes().Of(ItemType), texts("mode", "signed")
	if mode := item.Bind(content).Nearest(record.Path{"mode"}); len(mode.Options()) != 2 || len(item.Check(content)) > 0 {
		t.Errorf("the mode offers %v, and has the problems %v", mode.Options(), item.Check(content))
	}
}

func TestAnItemHasItsStoredValuesOrSaysThatItIsTheDisplayCopy(t *testing.T) {
	c, server := start(t, standin.Options{})
	exact := get(t, c, "letters/l-002")
	for path, want := range map[string]string{"title": standin.AwkwardTitle, "source": standin.AwkwardSource, "creator/0": "Captain, The", "read_from": fromStore} {
		wantAt(t, exact, path, want)
	}
	server.Adjust(func(o *standin.Options) { o.NoSPARQL = true })
	lossy := get(t, c, "letters/l-002")
	for path, want := range map[string]string{"title": standin.AwkwardTitle, "source": "12", "creator/0": "Captain, The, First mate", "read_from": fromDisplay} {
		wantAt(t, lossy, path, want)
	}
}

func TestOnlyTheChangedFieldIsSentAndTheIndexIsWaitedFor(t *testing.T) {
	alveotest.EachVersion(t, func(t *testing.T, version string) {
		c, server := start(t, standin.Options{Version: version, NoSPARQL: true, Lag: 2})
		stored, err := edit(t, c, "letters/l-002", `{"communication_setting":"legal"}`)
		must(t, err)
		wantAt(t, stored, "communication_setting", "legal")
		if writes := server.Writes(); len(writes) != 1 || writes[0].Body != `{"metadata":{"`+ausNC+`communication_setting":"legal"}}` {
			t.Errorf("the writes were %+v", writes)
		}
		// It displays as the old one did, and is taken all the same.
		_, err = edit(t, c, "letters/l-002", `{"source":"http://example.org/box/12"}`)
		must(t, err)
	})
}

func TestAnUpdateThatTheServerOnlyClaimsIsNoSuccess(t *testing.T) {
	for _, noSPARQL := range []bool{false, true} {
		c, _ := start(t, standin.Options{Version: standin.V36, LosesUpdates: true, NoSPARQL: noSPARQL})
		_, err := edit(t, c, "letters/l-001", `{"title":"New"}`)
		if wantError(t, err, nil, "still has the old title"); !isUnknown(err) {
			t.Errorf("%v rules out that the server's job is just late", err)
		}
	}
}

func TestAnUpdateTakenInPartGivesTheRecordAsItIs(t *testing.T) {
	c, server := start(t, standin.Options{})
	server.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		r.Body = io.NopCloser(strings.NewReader(`{"metadata":{"` + dcTerms + `title":"New"}}`))
		forward.ServeHTTP(w, r)
	})
	stored, err := edit(t, c, "letters/l-001", `{"title":"New","mode":"spoken"}`)
	must(t, err)
	wantAt(t, stored, "title", "New")
	wantAt(t, stored, "mode", "written")
}

func TestWhatAlveoWouldMangleOrIgnoreIsNeverSent(t *testing.T) {
	c, server := start(t, standin.Options{})
	for _, refused := range [][3]string{
		{`{"title":null}`, "title", "cannot be removed"}, {`{"title":""}`, "title", "cannot be removed"}, {`{"creator":[]}`, "creator", "cannot be removed"},
		{`{"creator":["a","b"],"title":"T"}`, "creator", "several values"}, {`{"identifier":"x"}`, "identifier", "cannot be changed"},
		{`{"documents":null}`, "documents/0/name", "cannot be changed"}, {`{"shelf":"x"}`, "shelf", "no place"}, {`{"title":{"a":"b"}}`, "title", "no place"},
	} {
		_, err := edit(t, c, "letters/l-001", refused[0])
		wantRefusal(t, err, refused[1], refused[2])
	}
	const head = `{"collection":"letters","identifier":"new","documents":`
	for _, refused := range [][3]string{
		{`{"collection":"letters","identifier":"New"}`, "identifier", "lower-case"}, {`{"collection":"letters","identifier":"l-001"}`, "identifier", "is taken"},
		{`{"identifier":"new"}`, "collection", "name of a collection"}, {`{"collection":"letters","identifier":"new","shelf":"x"}`, "shelf", "no place"},
		{head + `[{"name":"a b.txt","text":"x"}]}`, "documents/0/name", "without spaces"}, {head + `[{"name":"a.txt"}]}`, "documents/0/text", "must be given"},
		{head + `[{"name":"a.txt","source":"http://example.org/b.txt"}]}`, "documents/0/source", "ends in /a.txt"},
		{head + `[{"name":"a","text":"x"},{"name":"a","text":"y"}]}`, "documents/1/name", "another document"},
		{head + `[{"name":"a","text":"x","display":true},{"name":"b","text":"y","display":true}]}`, "documents/1/display", "one document only"},
	} {
		_, err := create(t, c, ItemType, refused[0])
		wantRefusal(t, err, refused[1], refused[2])
	}
	wantNoWrites(t, server)
}

func TestUnspecifiedReadsAsNoValue(t *testing.T) {
	c, _ := start(t, standin.Options{})
	stored, err := edit(t, c, "letters/l-001", `{"mode":"unspecified","audience":"unspecified"}`)
	must(t, err)
	wantAt(t, stored, "mode", "")
}

func TestAnItemIsCreatedWithDocumentsOfAllThreeKinds(t *testing.T) {
	alveotest.EachVersion(t, func(t *testing.T, version string) {
		c, server := start(t, standin.Options{Version: version, Lag: 2})
		attaching := c.Attaching(client.Upload{Name: "a.wav", Content: strings.NewReader("RIFF\x00")}, client.Upload{Name: "b.wav", Content: strings.NewReader("RIFF\x01\x02")})
		made, err := create(t, attaching, ItemType, `{"collection":"letters","identifier":"new","creator":["A, B","C"],"documents":[{"name":"a.wav"},{"name":"b.wav"},
			{"name":"c.txt","text":"Åhoy","indexable":true},{"name":"d.txt","source":"http://example.org/d.txt"}]}`)
		must(t, err)
		wantAt(t, made, "documents/2/size", "6")
		if creators := server.Stored("letters", "new", standin.DC+"creator"); !slices.Equal(creators, []string{"A, B", "C"}) {
			t.Errorf("the creators are %q", creators)
		}
		if text, err := c.PrimaryText(t.Context(), made.ID); text != "Åhoy\n" {
			t.Errorf("the text is %q, %v", text, err)
		}
		files, err := c.Files(t.Context(), made)
		must(t, err)
		var rest strings.Builder
		if must(t, c.DownloadFrom(t.Context(), files[1], 4, &rest)); rest.String() != "\x01\x02" {
			t.Errorf("the rest of %s is %q", files[1].Name, &rest)
		}
		must(t, c.DownloadFrom(t.Context(), files[1], 6, &rest))
		wantError(t, c.Download(t.Context(), files[3], &rest), errElsewhere, "http://example.org/d.txt")
	})
}

func TestAnItemThatIsNeverIndexedIsCreatedButNotRead(t *testing.T) {
	c, _ := start(t, standin.Options{Lag: 1000})
	made, err := create(t, c, ItemType, `{"collection":"letters","identifier":"slow"}`)
	must(t, err)
	_, err = c.Get(t.Context(), made.ID)
	wantError(t, err, errProcessing, "still indexing")
}

func TestACreateWhoseReplyIsLostIsLookedUpByItsName(t *testing.T) {
	for typeName, content := range map[string]string{
		ItemType: `{"collection":"letters","identifier":"new"}`, CollectionType: `{"name":"new"}`, DocumentType: `{"item":"letters/l-003","name":"new","text":"x"}`,
	} {
		c, server := start(t, standin.Options{Lag: 1})
		server.LoseReplies(false)
		if _, err := create(t, c, typeName, content); !isUnknown(err) {
			t.Errorf("a %s that never arrived gave %v", typeName, err)
		}
		server.LoseReplies(true)
		if made, err := create(t, c, typeName, content); err != nil || !strings.HasSuffix(made.ID, "new") || len(server.Writes()) != 2 {
			t.Errorf("a %s that arrived gave %q, %v after %d writes", typeName, made.ID, err, len(server.Writes()))
		}
	}
}

func TestDocumentsAreAddedAndDeletedAsFarAsTheReleaseAllows(t *testing.T) {
	alveotest.EachVersion(t, func(t *testing.T, version string) {
		c, _ := start(t, standin.Options{Version: version, Lag: 1})
		upload := func(item, name, content string) (client.File, error) {
			return c.Upload(t.Context(), client.Record{ID: item}, client.Upload{Name: name, Content: strings.NewReader(content)})
		}
		file, err := upload("letters/l-003", "å#1%.json", "{}")
		must(t, err)
		wantAt(t, get(t, c, file.ID), "size", "2")
		_, err = upload("letters/l-003", file.Name, "other")
		wantRefusal(t, err, "name", "cannot replace")
		_, err = upload("letters/l-001", file.Name, "other")
		wantRefusal(t, err, "name", "already been uploaded")
		_, err = upload("letters/l-001", "empty.txt", "")
		wantError(t, err, nil, "is empty")
		if err = c.RemoveFile(t.Context(), client.Record{}, file); version == standin.V36 {
			wantError(t, err, client.ErrForbidden, "is still there")
			return
		}
		must(t, err)
		_, err = c.Get(t.Context(), file.ID)
		wantError(t, err, client.ErrNotFound, "no document")
	})
}

func TestARefusalWordedAsASuccessIsARefusal(t *testing.T) {
	c, server := start(t, standin.Options{Version: standin.V36})
	server.Inspect("letters", func(c *standin.Collection) { c.Finalised = true })
	wantError(t, c.Delete(t.Context(), "letters/l-001"), client.ErrForbidden, "finalised")

	for reply, words := range map[string]string{`{"success":[],"failures":["bad metadata"]}`: "bad metadata", `{"error":"no\u001b[2J"}`: "refused", `{}`: "not known"} {
		server.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
			if r.Method == http.MethodGet {
				forward.ServeHTTP(w, r)
			} else {
				_, _ = w.Write([]byte(reply))
			}
		})
		_, err := create(t, c, ItemType, `{"collection":"letters","identifier":"new"}`)
		if wantError(t, err, nil, words); err != nil && strings.Contains(errtext.Of(err), "\x1b") {
			t.Errorf("%q holds an escape", err)
		}
	}
}

func TestOthersAreToldWhatStandsInTheirWay(t *testing.T) {
	alveotest.EachVersion(t, func(t *testing.T, version string) {
		_, server := start(t, standin.Options{Version: version})
		c := connect(t, server.URL, standin.ResearcherKey)
		_, err := c.Get(t.Context(), "voices/S1s1")
		wantError(t, err, client.ErrForbidden, "licence_agreements")
		_, err = edit(t, c, "letters/l-001", `{"title":"Mine"}`)
		wantError(t, err, client.ErrForbidden, "owner's key")
		if facts, err := c.Introduce(t.Context()); err != nil || len(facts) != 3 {
			t.Errorf("a researcher is told %v, %v", facts, err)
		}

		stranger := connect(t, server.URL, "wrong")
		_, err = stranger.Search(t.Context(), client.Query{Limit: 1})
		wantError(t, err, client.ErrSignIn, "does not take this API key")
		_, err = stranger.SignIn(t.Context(), "", "two\nlines")
		wantError(t, err, client.ErrSignIn, "no API key")
		if identity, err := stranger.SignIn(t.Context(), "", standin.OwnerKey+"\n"); err != nil || identity.Name != KeyHolder {
			t.Errorf("signing in gave %v, %v", identity, err)
		}
		must(t, stranger.SignOut(t.Context()))
		identity, err := stranger.Whoami(t.Context())
		if _, getErr := stranger.Get(t.Context(), "letters"); err != nil || !identity.IsGuest() || !errors.Is(getErr, client.ErrSignIn) {
			t.Errorf("after signing out: %v, %v, %v", identity, err, getErr)
		}
	})
}

func TestTheKeyFollowsNoRedirect(t *testing.T) {
	c, server := start(t, standin.Options{})
	elsewhere := alveotest.Start(t, standin.Options{})
	server.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		http.Redirect(w, r, elsewhere.URL+r.URL.Path+"?ticket=secret", http.StatusFound)
	})
	_, err := c.Get(t.Context(), "letters/l-001")
	if wantError(t, err, nil, "was not sent"); len(elsewhere.Requests()) > 0 || strings.Contains(errtext.Of(err), "ticket") {
		t.Errorf("%v, and %d requests went on", err, len(elsewhere.Requests()))
	}
}
