package local

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/internal/paging"
	"kartotek/internal/record"
	"kartotek/internal/testing/churn"
	"kartotek/internal/testing/need"
)

func TestAListInAnyOrderIsWholeWhateverIsWrittenMeanwhile(t *testing.T) {
	s := newShelf(t)
	book := func(number int) string { return fmt.Sprintf(`{"title":"%d saga"}`, number) }
	colleague := churn.Start(1, need.Size(2, 3)*paging.Rows, churn.Repository{
		Add:    func(number int) string { return s.add("Book", book(number)).ID },
		Edit:   func(id string, number int) { must(t, s.replace(id, book(number))) },
		Delete: func(id string) { must(t, s.Delete(t.Context(), id)) },
	})
	for _, query := range []client.Query{
		{}, {Text: "saga"}, {Sort: client.Sort{By: client.ByID}}, {Sort: client.Sort{By: client.ByTitle}},
		{Sort: client.Sort{By: client.ByModified}}, {Sort: client.Sort{By: client.ByPath, Path: record.Path{"title"}, Descending: true}},
	} {
		var ids []string
		must(t, client.ListByPages(t.Context(), s.Catalogue, client.Harvest{Query: query, Sorted: true}, func(batch client.Batch) error {
			for _, r := range batch.Records {
				ids = append(ids, r.ID)
			}
			colleague.Write(20)
			return nil
		}))
		colleague.Check(t, ids, nil)
	}
}

func TestABatchOfLargeRecordsIsBounded(t *testing.T) {
	need.FullSize(t)
	const records, size = 6, paging.MaxBytes / 4
	s := newShelf(t)
	for range records {
		s.add("Book", `{"title":"Large","padding":"`+strings.Repeat(" ", size)+`"}`)
	}
	for _, isSorted := range []bool{false, true} {
		var sizes []int
		must(t, client.List(t.Context(), s.Catalogue, client.Harvest{Sorted: isSorted}, func(batch client.Batch) error {
			sizes = append(sizes, len(batch.Records))
			return nil
		}))
		if fmt.Sprint(sizes) != "[4 2]" {
			t.Errorf("the batches have %v records", sizes)
		}
	}
}

func BenchmarkListOfLargeRecords(b *testing.B) {
	s := newShelf(b)
	for range 200 {
		s.add("Book", `{"title":"Large","padding":"`+strings.Repeat(" ", 1<<20)+`"}`)
	}
	var peak uint64
	for b.Loop() {
		must(b, client.List(b.Context(), s.Catalogue, client.Harvest{}, func(client.Batch) error {
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			peak = max(peak, memory.HeapAlloc)
			return nil
		}))
	}
	b.ReportMetric(float64(peak)/1e6, "peak-MB")
}
