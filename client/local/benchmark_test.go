package local

import (
	"cmp"
	"flag"
	"fmt"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/prose"
)

var benchmarkRecords = flag.Int("records", 100_000, "the size of the catalogue that benchmarks search")

var benchmarkFile = flag.String("catalogue", "", "a file to keep that catalogue in between runs")

func largeShelf(b *testing.B) shelf {
	s := openShelf(b, cmp.Or(*benchmarkFile, tempPath(b)))
	if records, err := Count(b.Context(), s.path); err == nil && records > 0 {
		return s
	}
	s.define("Person", personSchema)
	s.define("Book", bookSchema)
	words, start := prose.New(), time.Now()
	must(b, s.Write(b.Context(), func(batch *Batch) error {
		for i := range *benchmarkRecords {
			typeName, content := "Person", fmt.Sprintf(`{"name":%q}`, words(2))
			if i%100 != 0 {
				typeName, content = "Book", fmt.Sprintf(`{"title":%q,"year":%d,"authors":["person/%d"],"note":%q}`, words(4), 1500+i%499, i/100+1, words(30))
			}
			if _, err := batch.Create(b.Context(), typeName, record.MustParse(content)); err != nil {
				return err
			}
		}
		return nil
	}))
	fmt.Printf("stored %d records in %v\n", *benchmarkRecords, time.Since(start).Round(time.Millisecond))
	return s
}

// BenchmarkFirstPage times each search in a catalogue that is open, and as a new command would after a write.
func BenchmarkFirstPage(b *testing.B) {
	s, byTitle := largeShelf(b), client.Sort{By: client.ByTitle}
	by := func(name string) client.Sort { return client.Sort{By: client.ByPath, Path: record.Path{name}} }
	where := func(conditions ...string) client.Query { return client.Query{Where: conditions} }
	for _, c := range []struct {
		name  string
		query client.Query
	}{
		{"everything", client.Query{}},
		{"one type", client.Query{Types: []string{"Person"}}},
		{"everything by title", client.Query{Sort: byTitle}},
		{"id", client.Query{Text: "book/12"}},
		{"one letter", client.Query{Text: "t"}},
		{"commonest word", client.Query{Text: "the"}},
		{"common word in one type", client.Query{Text: "the", Types: []string{"Person"}}},
		{"two common words", client.Query{Text: "the history"}},
		{"commonest word by title", client.Query{Text: "the", Sort: byTitle}},
		{"everything by a field", client.Query{Sort: by("year")}},
		{"everything by a link", client.Query{Sort: by("authors")}},
		{"everything by a long text", client.Query{Sort: by("note")}},
		{"a number", where("year<1885")},
		{"an empty field", where("note=")},
		{"a stamp", where("_modified>=-10y")},
		{"words in a title", where("title%=history")},
		{"words in a long text", where("note%=history")},
		{"a pattern", where("title~=^the.*y$")},
		{"a filter", client.Query{Filters: []string{"year=1879"}}},
		{"a word left out", client.Query{Without: []string{"history"}}},
		{"a word and a number", client.Query{Text: "the", Where: []string{"year<1885"}}},
		{"a number by title", client.Query{Where: []string{"year<1885"}, Sort: byTitle}},
	} {
		c.query.Limit = 50
		search := func(b *testing.B, in *Catalogue) {
			if page, err := in.Search(b.Context(), c.query); err != nil || len(page.Hits) == 0 {
				b.Fatalf("%d hits, %v", len(page.Hits), err)
			}
		}
		b.Run(c.name+"/open", func(b *testing.B) {
			start := time.Now()
			search(b, s.Catalogue)
			first := time.Since(start)
			for b.Loop() {
				search(b, s.Catalogue)
			}
			b.ReportMetric(float64(first.Milliseconds()), "ms-first")
		})
		b.Run(c.name+"/new", func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				must(b, s.replace("book/7", s.get("book/7").Content.JSON()))
				fresh, err := Open(b.Context(), s.path, Options{})
				must(b, err)
				b.StartTimer()
				search(b, fresh)
				must(b, fresh.Close())
			}
		})
	}
}
