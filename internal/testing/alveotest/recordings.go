package alveotest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/testing/coratest/tap"
	"kartotek/internal/testing/need"
)

// Recording is one reply of a real server. Origin is a host that must never be contacted.
type Recording struct {
	Set, Origin, Method, Path, Query string
	Status                           int
	// Body and RequestBody hold the content of the files that the index names.
	Body               string
	RequestBody        string          `json:"request_body"`
	RequestJSON        json.RawMessage `json:"request_json"`
	RequestContentType string          `json:"request_content_type"`
}

// Recordings reads them all from ../shared, by their sets.
func Recordings(t testing.TB) map[string][]Recording {
	folder := need.Shared(t, "data/alveo")
	read := func(name string) string {
		content, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
	var index []Recording
	if err := json.Unmarshal([]byte(read("index.json")), &index); err != nil {
		t.Fatal(err)
	}
	sets := map[string][]Recording{}
	for _, recording := range index {
		if recording.Body = read(recording.Body); recording.RequestBody != "" {
			recording.RequestBody = read(recording.RequestBody)
		}
		sets[recording.Set] = append(sets[recording.Set], recording)
	}
	return sets
}

// Replay serves one set's replies as they are, each to the request that it answered, and
// refuses any other. The URLs in them still name the recorded host.
func Replay(t testing.TB, set string) (*tap.Tap, string) {
	recordings := Recordings(t)[set]
	return tap.Start(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		query := strings.ReplaceAll(r.URL.Query().Encode(), "+", "%20")
		for _, recording := range recordings {
			if recording.Method == r.Method && recording.Path == r.URL.Path && (recording.Query == query || r.Method == http.MethodPost) {
				fmt.Fprint(w, recording.Body)
				return
			}
		}
		http.Error(w, `{"error":"not-found"}`, http.StatusNotFound)
	}))
}
