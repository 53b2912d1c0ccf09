package sieve

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
)

// unsorted gives its boxes from the last to the first, as hits that have only a title.
type unsorted struct {
	client.Repository
	boxes, searches int
	hidesTotal      bool
}

func (*unsorted) Types(context.Context) (schema.Types, error) { return nil, nil }

func (*unsorted) Get(_ context.Context, id string) (client.Record, error) {
	return client.Record{ID: id, Content: record.MustParse(fmt.Sprintf(`{"title":"F1/%s","year":-%[1]s}`, id))}, nil
}

func (u *unsorted) Search(_ context.Context, query client.Query) (client.Page, error) {
	u.searches++
	page := client.Page{Total: u.boxes}
	if u.hidesTotal {
		page.Total = -1
	}
	start, _ := strconv.Atoi(query.After)
	end := min(start+query.Limit, u.boxes)
	for i := start; i < end; i++ {
		id := strconv.Itoa(u.boxes - i)
		page.Hits = append(page.Hits, client.Record{ID: id, Partial: true, Content: record.MustParse(fmt.Sprintf(`{"title":"F1/%s"}`, id))})
	}
	if end < u.boxes {
		page.Next = strconv.Itoa(end)
	}
	return page, nil
}

func TestFewHitsAreSortedHere(t *testing.T) {
	byTitle, byYear := client.Sort{By: client.ByTitle}, client.Sort{By: client.ByPath, Path: record.Path{"year"}, Descending: true}
	for _, c := range []struct {
		server         unsorted
		sort           client.Sort
		start          []string
		hits, searches int
	}{
		{unsorted{boxes: 2}, byTitle, []string{"1", "2"}, 2, 1},
		{unsorted{boxes: 12}, byYear, []string{"1", "2"}, 12, 2},
		{unsorted{boxes: 12}, client.Sort{}, []string{"12", "11"}, 2, 1},
		{unsorted{boxes: 600, hidesTotal: true}, byTitle, []string{"1", "2"}, 600, 3},
		{unsorted{boxes: 2001}, byTitle, []string{"2001", "2000"}, 2, 1},
		{unsorted{boxes: 9000, hidesTotal: true}, byTitle, []string{"9000", "8999"}, 2, 6},
	} {
		page, err := SearchInOrder(t.Context(), &c.server, client.Query{Sort: c.sort, Limit: 2})
		if err != nil {
			t.Fatal(err)
		}
		if start := []string{page.Hits[0].ID, page.Hits[1].ID}; !slices.Equal(start, c.start) || len(page.Hits) != c.hits || c.server.searches != c.searches {
			t.Errorf("%+v: %d hits start with %q", c, len(page.Hits), start)
		}
	}
}
