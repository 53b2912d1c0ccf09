package offline

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/internal/paging"
	"kartotek/internal/record"
	"kartotek/internal/testing/churn"
	"kartotek/internal/testing/need"
)

func TestAListInAnyOrderIsWholeWhateverIsPulledMeanwhile(t *testing.T) {
	server := newSearcher()
	server.pageSize = 1000
	revise := func(id string, number int) {
		r := book(number, fmt.Sprint(number, " saga"))
		r.ID = id
		server.put(r)
	}
	colleague := churn.Start(1, 3*paging.Rows, churn.Repository{
		Add: func(number int) string {
			id := book(number, "").ID
			revise(id, number)
			return id
		},
		Edit:   revise,
		Delete: func(id string) { delete(server.records, id) },
	})
	c := copyOf(t, server)
	pullOf(t, c, everything)
	for _, query := range []client.Query{{}, {Text: "saga"}, {Sort: client.Sort{By: client.ByID}}, {Sort: client.Sort{By: client.ByTitle}}} {
		var ids []string
		must(t, client.ListByPages(t.Context(), c, client.Harvest{Query: query, Sorted: true}, func(batch client.Batch) error {
			for _, r := range batch.Records {
				ids = append(ids, r.ID)
			}
			colleague.Write(60)
			pullOf(t, c, everything)
			return nil
		}))
		colleague.Check(t, ids, nil)
	}
}

func TestABatchOfLargeRecordsIsBounded(t *testing.T) {
	need.FullSize(t)
	large := books(6)
	for i := range large {
		large[i].Content = large[i].Content.WithMember("padding", record.NewString(strings.Repeat(" ", paging.MaxBytes/4)))
	}
	c := copyOf(t, newSearcher(large...))
	pullOf(t, c, everything)
	for _, isSorted := range []bool{false, true} {
		var sizes []int
		must(t, client.List(t.Context(), c, client.Harvest{Sorted: isSorted}, func(batch client.Batch) error {
			sizes = append(sizes, len(batch.Records))
			return nil
		}))
		if fmt.Sprint(sizes) != "[4 2]" {
			t.Errorf("the batches have %v records", sizes)
		}
	}
}

func TestAChangeThatSlipsBetweenPagesIsNotMissed(t *testing.T) {
	server := newSearcher(books(3)...)
	server.sorts = true
	c := copyOf(t, server)
	pullOf(t, c, everything)
	for n := 1; n <= 3; n++ {
		revised := book(n, "Revised")
		revised.Modified = book(100+n, "").Modified
		server.put(revised)
	}
	server.put(book(200, "Comes and goes"))
	server.beforePage = func(offset int) error {
		if offset == 3 {
			delete(server.records, "book/200")
		}
		return nil
	}
	// Another record takes its place in the total, once the changes have been read.
	c.Server = &afterChanges{searcher: server, do: func() { server.put(book(300, "New")) }}
	pullOf(t, c, everything)
	wantFound(t, c, "revised", 1, 2, 3)
}

// afterChanges does something after the second page of a search.
type afterChanges struct {
	*searcher
	do func()
}

func (s *afterChanges) Search(ctx context.Context, query client.Query) (client.Page, error) {
	page, err := s.searcher.Search(ctx, query)
	if query.After != "" {
		s.do()
	}
	return page, err
}
