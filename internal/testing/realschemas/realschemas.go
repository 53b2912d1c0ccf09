// Package realschemas reads the published schemas and instances in ../shared/data/jsonschema/real.
package realschemas

import (
	"encoding/json"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/testing/need"
	"kartotek/schema/jsonschema"
)

// Entry is one schema of the manifest. Its paths are absolute.
type Entry struct {
	Name       string `json:"schema"`
	URI        string `json:"uri"`
	CordraType string `json:"cordraType"`
	Instances  []struct {
		File string `json:"file"`
		ID   string `json:"id"`
		// Valid is the library's own verdict; nil where it cannot compile the schema.
		Valid *bool `json:"valid"`
	} `json:"instances"`

	Path  string `json:"-"`
	byURI map[string]string
}

// All lists the manifest.
func All(t testing.TB) []Entry {
	t.Helper()
	dir := need.Shared(t, "data/jsonschema/real")
	var entries []Entry
	manifest, err := os.ReadFile(filepath.Join(dir, "manifest.json"))
	if err == nil {
		err = json.Unmarshal(manifest, &entries)
	}
	if err != nil {
		t.Fatal(err)
	}
	byURI := map[string]string{}
	for i := range entries {
		entry := &entries[i]
		entry.Path, entry.byURI = filepath.Join(dir, entry.Name), byURI
		byURI[entry.URI] = entry.Path
		for j := range entry.Instances {
			entry.Instances[j].File = filepath.Join(dir, entry.Instances[j].File)
		}
	}
	return entries
}

// Compile compiles the schema as the manifest's verdicts were made: draft 4 by default, and local files only.
func (e Entry) Compile(t testing.TB) *jsonschema.Schema {
	t.Helper()
	if e.URI == "" {
		compiled, err := jsonschema.CompileFile(e.Path, jsonschema.Draft4, nil)
		if err != nil {
			t.Fatal(err)
		}
		return compiled
	}
	return jsonschema.Compile(Read(t, e.Path), jsonschema.Options{URI: e.URI, Draft: jsonschema.Draft4, Load: func(uri *url.URL) (*record.Node, error) {
		if path := e.byURI[uri.String()]; path != "" {
			return fsutil.ReadJSON(path)
		}
		return nil, jsonschema.ErrNotAvailable
	}})
}

// Read reads a JSON file.
func Read(t testing.TB, path string) *record.Node {
	t.Helper()
	content, err := fsutil.ReadJSON(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}
