package crosswalk

import (
	"encoding/json"
	"encoding/xml"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"kartotek/client"
	"kartotek/client/oai"
	"kartotek/client/transport"
	"kartotek/internal/testing/need"
)

// recorded gives the first record of a recorded ListRecords, as the OAI-PMH client reads it.
func recorded(t *testing.T, path, prefix string) *Source {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.ServeFile(w, r, path)
	}))
	defer server.Close()
	connection, err := transport.New(transport.Options{URL: server.URL})
	if err != nil {
		t.Fatal(err)
	}
	provider := oai.New(connection, oai.Options{Prefix: prefix})
	defer func() { _ = provider.Close() }()
	page, err := provider.Search(t.Context(), client.Query{Limit: 1})
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	if len(page.Hits) == 0 {
		return nil
	}
	types, _ := provider.KeptTypes(t.Context())
	hit := page.Hits[0]
	return NewSource(Record{hit.ID, hit.TypeIn(types), hit.Content}, shelf{}.resolve)
}

func TestRecordsOfRealProvidersAreCopied(t *testing.T) {
	path := need.Shared(t, "data/oai/index.json")
	var replies []struct {
		Body   string
		Args   struct{ Verb, MetadataPrefix string }
		Expect struct{ Records, Deleted int }
	}
	if index, err := os.ReadFile(path); err != nil || json.Unmarshal(index, &replies) != nil {
		t.Fatalf("cannot read %s: %v", path, err)
	}
	types, _, _ := coraShelf(t, "alvin-mini")
	count, untitled := 0, []string{}
	for _, reply := range replies {
		if reply.Args.Verb != "ListRecords" || reply.Args.MetadataPrefix == "" || reply.Expect.Records == reply.Expect.Deleted {
			continue
		}
		s := recorded(t, filepath.Join(filepath.Dir(path), reply.Body), reply.Args.MetadataPrefix)
		if s == nil {
			continue
		}
		count++
		copied(t, s, types.Of("record"), Options{})
		result := copied(t, s, bookType, Options{})
		if err := xml.Unmarshal([]byte(s.XML()), &struct{}{}); err != nil {
			t.Errorf("%s: %v", reply.Body, err)
		}
		if result.Content.Member("title").IsBlank() {
			untitled = append(untitled, reply.Body)
		}
	}
	// Dryad's record has no elements of Dublin Core.
	if count != 90 || !slices.Equal(untitled, []string{"dryad/records-1.xml"}) {
		t.Errorf("of %d records, %q give no title", count, untitled)
	}
}
