package coradata

import (
	"compress/gzip"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/testing/need"
)

// eachLine visits the lines of every file in a folder of Cora data, and checks their number.
func eachLine(t *testing.T, folder string, want int, visit func(line *record.Node)) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(need.Shared(t, "data/cora/"+folder), "*.jsonl.gz"))
	count := 0
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { file.Close() })
		plain, err := gzip.NewReader(file)
		if err != nil {
			t.Fatal(err)
		}
		err = fsutil.EachLine(plain, path, func(_ int, line string) bool {
			count++
			visit(record.MustParse(line))
			return true
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if count != want {
		t.Errorf("read %d lines, want %d", count, want)
	}
}

func TestFromJSONAgreesWithCorasReader(t *testing.T) {
	t.Parallel()
	eachLine(t, "verdicts", 3050, func(verdict *record.Node) {
		_, err := FromJSON(verdict.Member("data"))
		if stage := verdict.Member("stage").Text(); (err != nil) != (stage == "parse") {
			t.Errorf("%s: got %v, but Cora got as far as %s", verdict.Member("change").Text(), err, stage)
		}
	})
}

func TestEveryRecordSurvivesBothFormats(t *testing.T) {
	t.Parallel()
	var beyondXML []string
	eachLine(t, "records", 606, func(line *record.Node) {
		root, err := Decode(line.JSON())
		if err != nil || !record.Equal(ToJSON(root), line.Member("data")) {
			t.Fatalf("%s became %s, %v", line.Member("id").Text(), asJSON(root), err)
		}
		checkJSONRoundTrip(t, root)
		if _, err := ToXML(root); err != nil {
			beyondXML = append(beyondXML, err.Error())
		} else {
			checkXMLRoundTrip(t, root)
		}
	})
	if want := []string{"space holds the control character U+000C, which XML cannot hold; remove it"}; !slices.Equal(beyondXML, want) {
		t.Errorf("XML cannot hold %q, want %q", beyondXML, want)
	}
}

func TestFromReplyReadsEveryDefinition(t *testing.T) {
	need.FullSize(t)
	t.Parallel()
	eachLine(t, "pools", 13383, func(line *record.Node) {
		if _, err := FromReply(line.Member("data")); err != nil {
			t.Errorf("%s: %v", line.Member("id").Text(), err)
		}
	})
}

func TestAlvinsExamplesWorkAsPrinted(t *testing.T) {
	spec, err := os.ReadFile(need.Shared(t, "specs/alvin-cora-rest.txt"))
	if err != nil {
		t.Fatal(err)
	}
	examples := regexp.MustCompile(`(?m)(^<.*\n)+`).FindAllString(string(spec), -1)
	titles := []string{"A title", "A title", "An updated title"}
	if len(examples) != len(titles) {
		t.Fatalf("found %d examples", len(examples))
	}
	for i, example := range examples {
		root, err := Decode(example)
		if err != nil || root.Name() != "record" || root.Member("title", "mainTitle").Text() != titles[i] ||
			strings.Contains(asJSON(root), "actionLinks") {
			t.Errorf("example %d: got %s, %v", i+1, asJSON(root), err)
		}
	}
}
