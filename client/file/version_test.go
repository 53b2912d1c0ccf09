package file

import (
	"os"
	"path/filepath"
	"testing"

	"kartotek/internal/record"
	"kartotek/schema/jsonschema"
)

func TestAVersionFollowsTheFileButTellsNothingOfAPassword(t *testing.T) {
	login := jsonschema.Compile(record.MustParse(`{"properties":{"pin":{"type":"string","format":"password"}}}`), jsonschema.Options{}).Type("Login")
	r := Repository{Path: filepath.Join(t.TempDir(), "login.json"), Type: login}
	version := func(content string) string {
		if err := os.WriteFile(r.Path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		found, err := r.Get(t.Context(), r.Path)
		if err != nil {
			t.Fatal(err)
		}
		return found.Version
	}
	if first := version(`{"name":"a","pin":"1"}`); first != version(`{"name":"a","pin":"2"}`) || first == version(`{"name":"b","pin":"1"}`) {
		t.Error("the version depends on the password, or not on the name")
	}
}
