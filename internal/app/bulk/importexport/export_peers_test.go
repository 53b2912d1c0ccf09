package importexport

import (
	"encoding/json"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/local"
	"kartotek/client/local/sample"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/need"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sampleShelf(t testing.TB) *shelf {
	t.Helper()
	catalogue := must(sample.Open(t.Context(), filepath.Join(t.TempDir(), "sample.db"), local.Options{}))
	t.Cleanup(func() { _ = catalogue.Close() })
	s := &shelf{types: must(catalogue.Types(t.Context()))}
	for _, hit := range must(catalogue.Search(t.Context(), client.Query{Limit: 100})).Hits {
		s.records = append(s.records, must(catalogue.Get(t.Context(), hit.ID)))
	}
	return s
}

func poolShelf(t testing.TB, pool string) *shelf {
	t.Helper()
	s := &shelf{types: corapools.Pool(t, pool).Types(cora.Options{Language: "en"})}
	for _, line := range corapools.Lines(t, "records", pool) {
		content := must(coradata.FromReply(line.Member("data")))
		s.records = append(s.records, client.Record{
			ID: line.Member("type").Text() + "/" + line.Member("id").Text(), Content: content,
			Type: content.Member("recordInfo", "validationType", "linkedRecordId").Text(),
		})
	}
	return s
}

func (s *shelf) engine() *bulk.Engine {
	return &bulk.Engine{Saver: save.Saver{Repository: s}, Types: s.types, Parallel: 2, Warn: func(string) {}}
}

func piped(t *testing.T, input, program string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), need.Program(t, program), args...)
	var complaints strings.Builder
	command.Stdin, command.Stderr = strings.NewReader(input), &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, &complaints)
	}
	return string(output)
}

func TestBibutilsReadsTheMODSAndPandocTheCSL(t *testing.T) {
	need.FullSize(t)
	for _, row := range []struct {
		shelf               *shelf
		title, author, year string
	}{
		{sampleShelf(t), "Röda rummet", "Strindberg, August", "1879"},
		{poolShelf(t, "alvin-mini"), "En handskrift", "Söderlind, Stefan", "1900"},
		{poolShelf(t, "diva"), "Brev om örtagården", "", ""},
		{poolShelf(t, "alvin-2022"), "Alvin och gänget", "", ""},
	} {
		d := &desk{t: t, shelf: row.shelf, engine: row.shelf.engine()}
		references := strings.Split(piped(t, d.export(Export{Format: MODS}), "xml2ris"), "TY  - ")[1:]
		isRight := func(reference string) bool {
			return strings.Contains(reference, "  - "+row.title) &&
				(row.author == "" || strings.Contains(reference, "AU  - "+row.author) && strings.Contains(reference, "PY  - "+row.year))
		}
		if len(references) != len(d.records) || !slices.ContainsFunc(references, isRight) {
			t.Errorf("bibutils read %d of %d records, or not %q as it is", len(references), len(d.records), row.title)
		}

		type item struct {
			Title  string
			Author []struct{ Family, Given string }
		}
		var items []item
		err := json.Unmarshal([]byte(piped(t, d.export(Export{Format: CSL}), "pandoc", "--from", "csljson", "--to", "csljson")), &items)
		hasIt := slices.ContainsFunc(items, func(one item) bool {
			return strings.HasPrefix(one.Title, row.title) && (row.author == "" || len(one.Author) > 0 && one.Author[0].Family+", "+one.Author[0].Given == row.author)
		})
		if err != nil || len(items) != len(d.records) || !hasIt {
			t.Errorf("pandoc read %d of %d records, or not %q as it is: %v", len(items), len(d.records), row.title, err)
		}
	}
}

func BenchmarkHandOn(b *testing.B) {
	s := sampleShelf(b)
	s.records = slices.Repeat(s.records, 20)
	for _, format := range []Format{DublinCore, MODS, CSL, HTML} {
		b.Run(string(format), func(b *testing.B) {
			for b.Loop() {
				must(Export{Format: format}.Write(b.Context(), s.engine(), bulk.Selection{}, io.Discard))
			}
			b.ReportMetric(float64(b.N*len(s.records))/b.Elapsed().Seconds(), "records/s")
		})
	}
}
