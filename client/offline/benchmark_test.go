//go:build unix

package offline

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/prose"
)

var benchmarkRecords = flag.Int("records", 100_000, "the size of the copy that benchmarks make")

// largeServer has records the size of Dublin Core's, each with its source, and their ids and dates in no order.
func largeServer() *harvester {
	const pageSize = 500
	server := &harvester{searcher: newSearcher()}
	server.harvest = func(_ client.Harvest, take func(client.Batch) error) error {
		words := prose.New()
		for start := 0; start < *benchmarkRecords; start += pageSize {
			batch := client.Batch{Total: *benchmarkRecords, Resume: fmt.Sprint(start), IsWhole: true}
			for i := start; i < min(start+pageSize, *benchmarkRecords); i++ {
				n := i * 7919 % 1_000_003
				source := fmt.Sprintf(`{"title":%q,"creator":%q,"year":%d,"tags":[%q,%q],"note":%q,"language":%q,"identifier":"urn:nbn:record-%d"}`,
					words(5), words(2), 1500+i%499, words(1), words(2), words(30), []string{"swe", "eng", "ger"}[i%3], n)
				batch.Records = append(batch.Records, client.Record{
					ID: fmt.Sprint("oai:library.example:", n), Type: map[bool]string{true: "Map", false: "Book"}[i%100 == 0], Content: record.MustParse(source),
					Modified: client.Stamp{At: time.Unix(1e9+int64(n)*600, 0)}, Source: source, Sets: []string{fmt.Sprint("set", i%7)},
				})
			}
			if err := take(batch); err != nil {
				return err
			}
		}
		return nil
	}
	return server
}

func BenchmarkPull(b *testing.B) {
	for b.Loop() {
		pullOf(b, copyOf(b, largeServer()), everything)
	}
	b.ReportMetric(float64(b.N**benchmarkRecords)/b.Elapsed().Seconds(), "records/s")
}

// largeCopy is kept for the next run if KARTOTEK_BENCH_COPIES names a folder.
func largeCopy(b *testing.B) *Copy {
	c := copyOf(b, largeServer())
	c.Path = filepath.Join(cmp.Or(os.Getenv("KARTOTEK_BENCH_COPIES"), b.TempDir()), fmt.Sprintf("copy-%d.db", *benchmarkRecords))
	if facts, err := c.Describe(b.Context()); errors.Is(err, client.ErrNoCopy) || facts.Gaps != "" {
		start := time.Now()
		pullOf(b, c, everything)
		fmt.Printf("pulled %d records in %v\n", *benchmarkRecords, time.Since(start).Round(time.Millisecond))
	}
	return c
}

func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func BenchmarkFirstPage(b *testing.B) {
	c, byTitle, language := largeCopy(b), client.Sort{By: client.ByTitle}, record.ParsePath("language")
	measure := func(name string, work func() error) {
		b.Run(name, func(b *testing.B) {
			start := processorTime(b)
			for b.Loop() {
				must(b, work())
			}
			b.ReportMetric((processorTime(b)-start).Seconds()*1000/float64(b.N), "cpu-ms/op")
		})
	}
	measure("open", func() error {
		c.compiled.types = nil
		released := c.Release()
		_, err := c.Types(b.Context())
		return errors.Join(released, err)
	})
	for _, each := range []struct {
		name  string
		query client.Query
	}{
		{"everything", client.Query{}},
		{"one type", client.Query{Types: []string{"Map"}}},
		{"one letter", client.Query{Text: "t"}},
		{"one digit", client.Query{Text: "1"}},
		{"commonest word", client.Query{Text: "the"}},
		{"two common words", client.Query{Text: "the history"}},
		{"six common words, none in titles", client.Query{Text: "urn nbn record swe the history"}},
		{"a rare word", client.Query{Text: "1879"}},
		{"an id", client.Query{Text: "oai:library.example:7919"}},
		{"everything by title", client.Query{Sort: byTitle}},
		{"commonest word by title", client.Query{Text: "the", Sort: byTitle}},
		{"set and dates", client.Query{Slice: client.Slice{Set: "set3", From: "2005-01-01", Until: "2015-01-01"}}},
		{"by a field", client.Query{Text: "the", Sort: client.Sort{By: client.ByPath, Path: record.ParsePath("year")}}},
		{"a filter", client.Query{Text: "the", Filters: []string{"language=swe"}}},
	} {
		each.query.Limit = 50
		start := time.Now()
		if page, err := c.Search(b.Context(), each.query); err != nil || len(page.Hits) == 0 {
			b.Fatalf("%s: no hits (%v)", each.name, err)
		}
		fmt.Printf("%s, the first time: %v\n", each.name, time.Since(start).Round(time.Millisecond))
		measure(each.name, func() error {
			_, err := c.Search(b.Context(), each.query)
			return err
		})
	}
	measure("facets", func() error {
		_, err := c.Facets(b.Context(), client.Query{Text: "the"}, []record.Path{nil, language})
		return err
	})
}
