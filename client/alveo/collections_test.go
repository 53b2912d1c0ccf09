package alveo

import (
	"net/http"
	"slices"
	"testing"

	"kartotek/client"
	"kartotek/internal/testing/alveotest"
	standin "kartotek/internal/testing/standin/alveo"
)

func TestACollectionIsNeverOverwrittenByANewOne(t *testing.T) {
	alveotest.EachVersion(t, func(t *testing.T, version string) {
		_, server := start(t, standin.Options{Version: version})
		server.Add(standin.Collection{Name: "draft", Owner: standin.OwnerKey, IsDraft: true})
		// This user may read the first, but on 3.6 neither the private one nor the draft.
		c := connect(t, server.URL, standin.AdminKey)
		for name, words := range map[string]string{
			"letters": "is taken", "voices": "is taken", "draft": "is taken", "Letters": "lower-case", "let.ters": "lower-case", "let ters": "lower-case", "search": "own pages",
		} {
			_, err := create(t, c, CollectionType, `{"name":"`+name+`","title":"Mine"}`)
			wantRefusal(t, err, "name", words)
		}
		server.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) { http.NotFound(w, r) })
		_, err := create(t, c, CollectionType, `{"name":"letters"}`)
		wantError(t, err, nil, "404")
		wantNoWrites(t, server)
	})
}

func TestACollectionIsCreatedOnItsTerms(t *testing.T) {
	alveotest.EachVersion(t, func(t *testing.T, version string) {
		c, server := start(t, standin.Options{Version: version})
		_, err := create(t, c, CollectionType, `{"name":"new","licence":"GPL"}`)
		wantRefusal(t, err, "licence", "Research only (2)")
		made, err := create(t, c, CollectionType, `{"name":"new","title":"New","owner":"The trust","licence":"research only","private":false}`)
		must(t, err)
		wantAt(t, made, "owner", "The trust")
		server.Inspect("new", func(stored *standin.Collection) {
			if stored.Licence != 2 || stored.Private {
				t.Errorf("it is stored as %+v", stored)
			}
		})
		wantError(t, c.Delete(t.Context(), "new"), client.ErrForbidden, "web application")
	})
}

func TestOn33ACollectionsFieldIsRemovedOnlyIfNothingElseWouldSuffer(t *testing.T) {
	c, server := start(t, standin.Options{})
	_, err := edit(t, c, "letters", `{"title":"Port letters"}`)
	if must(t, err); server.Writes()[0].Body != `{"collection_metadata":{"`+dcTerms+`title":"Port letters"}}` {
		t.Errorf("%s was sent", server.Writes()[0].Body)
	}
	_, err = edit(t, c, "letters", `{"owner":null}`)
	wantRefusal(t, err, "owner", "abstract would become one value")

	stored, err := edit(t, c, "letters", `{"abstract":null}`)
	must(t, err)
	for path, want := range map[string]string{"abstract": "", "owner": "Harbour trust", "licence": standin.Licences[1]} {
		wantAt(t, stored, path, want)
	}
	server.Inspect("letters", func(c *standin.Collection) { c.Values["http://example.org/shelf"] = []string{"12"} })
	_, err = edit(t, c, "letters", `{"owner":null}`)
	wantRefusal(t, err, "owner", "http_example_org_shelf would go")
}

func TestOn36ACollectionIsReplacedOnlyOnRequest(t *testing.T) {
	c, server := start(t, standin.Options{Version: standin.V36})
	_, err := edit(t, c, "voices", `{"title":"Coast"}`)
	wantError(t, err, client.ErrForbidden, "replace-collection voices")
	wantNoWrites(t, server)

	_, err = edit(t, c.Replacing(Terms{Licence: "1", Private: true}), "voices", `{"title":"Coast"}`)
	must(t, err)
	server.Inspect("voices", func(stored *standin.Collection) {
		if !slices.Equal(stored.Values[standin.DC+"title"], []string{"Coast"}) || stored.Licence != 1 || !stored.Private || len(stored.Items) != 1 {
			t.Errorf("it is stored as %+v", stored)
		}
	})
}

func TestACollectionMadeBetweenTheCheckAndTheWriteIsOwnedUpTo(t *testing.T) {
	c, server := start(t, standin.Options{Version: standin.V36})
	server.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if r.Method == http.MethodPost {
			server.Add(standin.Collection{Name: "new", Owner: standin.AdminKey})
		}
		forward.ServeHTTP(w, r)
	})
	_, err := create(t, c, CollectionType, `{"name":"new"}`)
	wantError(t, err, nil, "tell its owner")
}
