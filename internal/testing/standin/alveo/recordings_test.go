package alveo_test

import (
	"cmp"
	"encoding/json"
	"html"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kartotek/internal/testing/alveotest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/alveo"
)

// reply has the members of all the recorded replies that the stand-in is filled from.
type reply struct {
	Name        string
	Items       []string
	Own, Shared []struct {
		Name   string
		URL    string `json:"item_list_url"`
		Count  int    `json:"num_items"`
		Shared bool
	}
	Creator     string
	Metadata    map[string]string  `json:"alveo:metadata"`
	Annotations []alveo.Annotation `json:"alveo:annotations"`
	Common      map[string]string  `json:"commonProperties"`
	Version     string             `json:"API version"`
}

func parse(body string) (r reply) {
	_ = json.Unmarshal([]byte(body), &r) // a document is no JSON
	return r
}

func idOf(address string) string {
	_, id, _ := strings.Cut(address, "/catalog/")
	return id
}

// holdings is what a recorded server must have held to give one reply.
type holdings struct {
	collections map[string]*alveo.Collection
	lists       []alveo.List
}

func (h *holdings) item(id string) *alveo.Item {
	parts := strings.Split(id, "/")
	if h.collections[parts[0]] == nil {
		h.collections[parts[0]] = &alveo.Collection{Name: parts[0], Owner: alveo.OwnerKey}
	}
	collection := h.collections[parts[0]]
	if collection.Item(parts[1]) == nil {
		collection.Items = append(collection.Items, &alveo.Item{Name: parts[1], Values: alveo.Values{}})
	}
	return collection.Item(parts[1])
}

func (h *holdings) fill(recording alveotest.Recording, request string) {
	said, id := parse(recording.Body), idOf(recording.Path)
	listID, _ := strconv.Atoi(path.Base(recording.Path))
	list := alveo.List{ID: listID, Name: cmp.Or(said.Name, "alveo-R-test-list-zero"), Owner: alveo.OwnerKey}
	for _, address := range slices.Concat(said.Items, parse(request).Items) {
		list.Items = append(list.Items, idOf(address))
		item := h.item(idOf(address))
		item.Values[alveo.DC+"created"], item.Primary = []string{"1788"}, "text"
		item.Documents = []alveo.Document{{Name: "text", Content: "Port Jackson"}}
	}
	for i, entry := range slices.Concat(said.Own, said.Shared) {
		number, _ := strconv.Atoi(path.Base(entry.URL))
		owner := map[bool]string{true: alveo.OwnerKey, false: alveo.AdminKey}[i < len(said.Own)]
		h.lists = append(h.lists, alveo.List{ID: number, Name: entry.Name, Owner: owner, Shared: entry.Shared, Items: make([]string, entry.Count)})
	}
	switch {
	case listID > 0:
		h.lists = append(h.lists, list)
	case strings.Contains(id, "/document/"), strings.Contains(id, "/primary_text"):
		h.item(id).Documents, h.item(id).Primary = []alveo.Document{{Name: path.Base(id), Content: recording.Body}}, path.Base(id)
	case strings.Contains(id, "/annotations"):
		if h.item(id).Annotations = said.Annotations; strings.Contains(said.Common["alveo:annotates"], "/document/") {
			h.item(id).Primary = path.Base(said.Common["alveo:annotates"])
		}
	}
	for key, shown := range said.Metadata {
		if predicate := predicateOf(key); predicate != "" && shown != "unspecified" {
			h.item(id).Values[predicate] = []string{html.UnescapeString(shown)}
		}
	}
}

func predicateOf(key string) string {
	return cmp.Or(alveo.Standard[strings.Replace(key, "dcterms:", "dc:", 1)], alveo.Standard["olac:"+key], alveo.Standard["ausnc:"+key])
}

func serve(t *testing.T, recording alveotest.Recording, request string) string {
	server := httptest.NewUnstartedServer(nil)
	recording.Body = strings.ReplaceAll(recording.Body, recording.Origin, "http://"+server.Listener.Addr().String())
	options := alveo.Options{Version: parse(recording.Body).Version}
	if recording.Set == "2019-v3.6.9" {
		options.Version = alveo.V36
	}
	h, standIn := &holdings{collections: map[string]*alveo.Collection{}}, alveo.New(options)
	h.fill(recording, request)
	for _, collection := range h.collections {
		standIn.Add(*collection)
	}
	for _, list := range h.lists {
		standIn.AddList(list)
	}
	server.Config.Handler = standIn
	server.Start()
	t.Cleanup(server.Close)
	return server.URL
}

// Each reply but an item's is held to ../shared/tools/replay. The sets are no snapshots, so each gets a server of its own.
func TestRecordingsAreReplayed(t *testing.T) {
	python, tool, sets := need.Program(t, "python3"), need.Shared(t, "tools/replay"), alveotest.Recordings(t)
	hits := sets["2019-v3.6.9"][slices.IndexFunc(sets["2019-v3.6.9"], func(r alveotest.Recording) bool { return r.Path == "/catalog/search" })].Body
	var replays []*exec.Cmd
	var recordings []alveotest.Recording
	for _, name := range slices.Sorted(maps.Keys(sets)) {
		recordings = append(recordings, sets[name]...)
	}
	for _, recording := range recordings {
		// Contributions are outside the spec, and the recorded query names nothing to fill a store from.
		if parse(recording.Body).Metadata != nil || strings.HasPrefix(recording.Path, "/contrib") || strings.HasPrefix(recording.Path, "/sparql") {
			continue
		}
		request := cmp.Or(recording.RequestBody, string(recording.RequestJSON))
		if request == "" && recording.Method == http.MethodPost {
			request = hits
		}
		origin := serve(t, recording, request)
		body := strings.ReplaceAll(recording.Body, recording.Origin, origin)
		if creator := parse(body).Creator; creator != "" {
			body = strings.Replace(body, creator, "Data Owner", 1)
		}
		exchange, _ := json.Marshal(map[string]any{
			"step": recording.Set + " " + recording.Path, "response": map[string]any{"status": recording.Status, "body": body},
			"request": map[string]any{"method": recording.Method, "target": recording.Path + "?" + recording.Query, "body": request, "headers": map[string]string{
				"X-API-KEY": alveo.OwnerKey, "Accept": "application/json", "Content-Type": cmp.Or(recording.RequestContentType, "application/json"),
			}},
		})
		file := filepath.Join(t.TempDir(), "exchange.jsonl")
		if err := os.WriteFile(file, exchange, 0o600); err != nil {
			t.Fatal(err)
		}
		replays = append(replays, exec.Command(python, tool, origin, file))
	}
	if len(replays) != 20 {
		t.Errorf("%d recordings can be replayed", len(replays))
	}
	for _, replay := range need.Sample(4, replays) {
		if output, err := replay.CombinedOutput(); err != nil {
			t.Errorf("%v: %s", err, output)
		}
	}
}

// What else an item shows is what its corpus's ingest left in the index.
func TestTheStandardFieldsOfRecordedItemsAreDisplayedAlike(t *testing.T) {
	compared := 0
	for _, recording := range slices.Concat(slices.Collect(maps.Values(alveotest.Recordings(t)))...) {
		want := parse(recording.Body).Metadata
		if want == nil {
			continue
		}
		request, _ := http.NewRequest(http.MethodGet, serve(t, recording, "")+recording.Path, nil)
		request.Header.Set("X-API-KEY", alveo.OwnerKey)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		response.Body.Close()
		for key, value := range want {
			// The 2016 set's dcterms: is not the server's own.
			got := parse(string(body)).Metadata[strings.Replace(key, "dcterms:", "dc:", 1)]
			if isDerived := key == "alveo:handle" || key == "alveo:date_group" && value != "unspecified"; (predicateOf(key) != "" || isDerived) && got != value {
				t.Errorf("%s shows %s as %q, want %q", recording.Path, key, got, value)
			}
		}
		compared++
	}
	if compared != 7 {
		t.Errorf("%d items were compared", compared)
	}
}
