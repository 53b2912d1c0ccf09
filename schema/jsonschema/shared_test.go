package jsonschema_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/testing/need"
	"kartotek/internal/testing/realschemas"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

func isValid(problems []schema.Problem) bool {
	return !slices.ContainsFunc(problems, func(p schema.Problem) bool { return p.Severity != schema.Warning })
}

func TestRealSchemasCompileAndAgreeWithTheLibrary(t *testing.T) {
	for _, entry := range need.Sample(3, realschemas.All(t)) {
		compiled := entry.Compile(t)
		if err := compiled.Err(); err != nil {
			t.Errorf("%s: %v", entry.Name, err)
		}
		for _, instance := range entry.Instances {
			problems := compiled.Type("T").Check(realschemas.Read(t, instance.File))
			if instance.Valid != nil && isValid(problems) != *instance.Valid {
				t.Errorf("%s: want valid=%v, got %v", instance.File, *instance.Valid, problems)
			}
			for _, problem := range problems {
				if strings.HasPrefix(problem.Message, "is not valid:") {
					t.Errorf("%s: not in our words: %s", instance.File, problem)
				}
			}
		}
	}
}

// suiteExceptions are the groups of the official suite that fail, and why.
var suiteExceptions = map[string]string{
	"draft2020-12: $dynamicRef skips over intermediate resources - direct reference": "the library itself gets both cases wrong",
}

func TestTheOfficialSuite(t *testing.T) {
	dir := need.Shared(t, "data/jsonschema/suite")
	mirrors := []jsonschema.Mirror{{Prefix: "http://localhost:1234/", Dir: filepath.Join(dir, "remotes")}}
	paths, _ := filepath.Glob(filepath.Join(dir, "tests", "draft*", "*.json"))
	passed, failed := 0, map[string]int{}
	for _, path := range paths {
		folder := filepath.Base(filepath.Dir(path))
		draft, err := jsonschema.ParseDraft(folder)
		if err != nil {
			t.Fatal(err)
		}
		for _, group := range realschemas.Read(t, path).Children() {
			compiled, err := jsonschema.CompileAt(group.Member("schema"), filepath.Join(t.TempDir(), "schema.json"), draft, mirrors)
			if err != nil {
				t.Fatal(err)
			}
			for _, c := range group.Member("tests").Children() {
				if compiled.Err() == nil && isValid(compiled.Type("T").Check(c.Member("data"))) == c.Member("valid").IsTrue() {
					passed++
				} else {
					failed[folder+": "+group.Member("description").Text()]++
				}
			}
		}
	}
	for name := range failed {
		if suiteExceptions[name] == "" {
			t.Errorf("fails: %s", name)
		}
	}
	for name := range suiteExceptions {
		if failed[name] == 0 {
			t.Errorf("passes, so it is no exception: %s", name)
		}
	}
	if t.Logf("%d cases pass; failing: %v", passed, failed); passed == 0 {
		t.Error("no cases were found")
	}
}
