package metadata_test

import (
	"compress/gzip"
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"testing"

	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/cora"
	"kartotek/internal/testing/standin/cora/data"
	"kartotek/internal/testing/standin/cora/metadata"
)

type verdict struct {
	MetadataID, Change string
	Data               json.RawMessage
	Valid              bool
	Errors             []string
}

// Why a pattern is broken is said in javaregex's words, not in Java's.
var patternReason = regexp.MustCompile(`(?s)(using regular expression: .*? \.) .*`)

func withoutPatternReasons(messages []string) []string {
	var cut []string
	for _, message := range messages {
		cut = append(cut, patternReason.ReplaceAllString(message, "$1"))
	}
	return cut
}

func TestMessagesAreCoras(t *testing.T) {
	for _, name := range need.Size([]string{"alvin-mini", "edge"}, []string{"alvin-mini", "alvin-2022", "diva", "cora-example", "edge"}) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			pool, verdicts := readPool(t, name), readVerdicts(t, name)
			for i, want := range verdicts {
				got := judge(pool, want)
				if want.Valid != (got == nil) || !slices.Equal(withoutPatternReasons(got), withoutPatternReasons(want.Errors)) {
					t.Errorf("line %d, %s:\n got %q\nwant %q", i+1, want.Change, got, want.Errors)
				}
			}
			t.Logf("%d verdicts", len(verdicts))
		})
	}
}

func judge(pool metadata.Pool, v verdict) []string {
	root, err := data.ParseJSON(string(v.Data))
	if err != nil {
		return []string{err.Error()}
	}
	return pool.Validate(v.MetadataID, root)
}

func readPool(t *testing.T, name string) metadata.Pool {
	records, err := cora.ReadFile(need.Shared(t, "data/cora/pools/"+name+".jsonl.gz"))
	if err != nil {
		t.Fatal(err)
	}
	sources := map[string]*data.Node{}
	for _, record := range records {
		if record.Type == "metadata" {
			sources[record.ID] = record.Data
		}
	}
	return metadata.NewPool(sources)
}

func readVerdicts(t *testing.T, name string) []verdict {
	file, err := os.Open(need.Shared(t, "data/cora/verdicts/"+name+".jsonl.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	var verdicts []verdict
	for lines := json.NewDecoder(unpacked); lines.More(); {
		var v verdict
		if err := lines.Decode(&v); err != nil {
			t.Fatal(err)
		}
		verdicts = append(verdicts, v)
	}
	if verdicts == nil {
		t.Fatal("there are no verdicts")
	}
	return verdicts
}
