package alveo

import (
	"archive/zip"
	"bytes"
	"io"
	"net/http"
	"slices"
	"testing"

	"kartotek/client"
	standin "kartotek/internal/testing/standin/alveo"
)

func TestANameFindsOnesOwnListFirstAndIsNeverGuessedAt(t *testing.T) {
	c, server := start(t, standin.Options{})
	for i, list := range []standin.List{
		{Name: "Mine", Owner: standin.AdminKey}, {Name: "Mine", Owner: standin.OwnerKey}, {Name: "2", Owner: standin.OwnerKey},
		{Name: "Theirs", Owner: standin.AdminKey}, {Name: "Theirs", Owner: standin.ResearcherKey},
	} {
		list.ID, list.Shared = i+1, true
		server.AddList(list)
	}
	for reference, want := range map[string]int{"Mine": 2, "1": 1, server.URL + "/item_lists/2": 2} {
		if list, err := c.FindList(t.Context(), reference); err != nil || list.ID != want {
			t.Errorf("%s found %v, %v", reference, list, err)
		}
	}
	for _, reference := range []string{"2", "Theirs"} {
		_, err := c.FindList(t.Context(), reference)
		wantError(t, err, ErrSeveralLists, "give its URL")
	}
}

func TestListsAreAlsoReadAsTheSpecShowsThem(t *testing.T) {
	c, server := start(t, standin.Options{})
	server.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		_, _ = io.WriteString(w, `[{"name":"One","item_list_url":"https://alveo.example/item_lists/5","num_items":3}]`)
	})
	if lists, err := c.Lists(t.Context()); err != nil || !slices.Equal(lists, []List{{ID: 5, Name: "One", Count: 3, Own: true}}) {
		t.Errorf("the lists are %v, %v", lists, err)
	}
}

func TestAListOverTheZipLimitIsExplained(t *testing.T) {
	c, _ := start(t, standin.Options{ZipLimit: 1})
	list, _, err := c.AddToList(t.Context(), "Big", []string{"letters/l-001"})
	must(t, err)
	wantError(t, c.DownloadList(t.Context(), list, Package{Format: "zip"}, io.Discard), nil, "too many files")
	must(t, c.DownloadList(t.Context(), list, Package{Format: "zip", Filter: "*.xml"}, io.Discard))
}

func TestAZipMadeHereHasOnlyNamesThatStayInItsFolder(t *testing.T) {
	c, server := start(t, standin.Options{Version: standin.V36})
	server.Add(standin.Collection{Name: "odd", Owner: standin.OwnerKey, Items: []*standin.Item{{Name: "a", Values: standin.Values{}, Documents: []standin.Document{
		{Name: `..\up.txt`, Content: "x"}, {Name: "../up.txt", Content: "y"}, {Name: "far.wav", Source: "http://media.example/far.wav"},
	}}}})
	var packed bytes.Buffer
	leftOut, err := c.DownloadItems(t.Context(), []string{"odd/a"}, Package{Format: "zip"}, &packed)
	must(t, err)
	archive, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	must(t, err)
	if len(archive.File) != 1 || archive.File[0].Name != "odd_a/.._up.txt" || len(leftOut) != 2 {
		t.Errorf("the zip has %d files, the first %q, and lacks %q", len(archive.File), archive.File[0].Name, leftOut)
	}
}

func TestADownloadThatBreaksOffIsAnError(t *testing.T) {
	c, server := start(t, standin.Options{})
	server.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		w.Header().Set("Content-Length", "100")
		_, _ = io.WriteString(w, "the start")
	})
	wantError(t, c.Download(t.Context(), client.File{ID: "letters/l-001/document/l-001.xml"}, io.Discard), client.ErrUnreachable, "broke")
}
