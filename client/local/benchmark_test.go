package local

import (
	"flag"
	"fmt"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/prose"
)

var benchmarkRecords = flag.Int("records", 100_000, "the size of the catalogue that benchmarks search")

func largeShelf(b *testing.B) shelf {
	s, words, start := newShelf(b), prose.New(), time.Now()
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

func BenchmarkFirstPage(b *testing.B) {
	s, byTitle := largeShelf(b), client.Sort{By: client.ByTitle}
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
		{"everything by a field", client.Query{Sort: client.Sort{By: client.ByPath, Path: record.Path{"year"}}}},
	} {
		b.Run(c.name, func(b *testing.B) {
			c.query.Limit = 50
			for b.Loop() {
				s.lastOrder.Store(nil)
				if page, err := s.Search(b.Context(), c.query); err != nil || len(page.Hits) == 0 {
					b.Fatalf("%d hits, %v", len(page.Hits), err)
				}
			}
		})
	}
}
