package local

import (
	"context"
	"encoding/json"

	"kartotek/client"
)

// position is a hit's place in an order. A page starts after one rather than at an
// offset, so that late pages are quick and writes between pages skip no record.
type position struct {
	// Run counts the parts that an order is made of, such as titled and untitled records.
	Run    int    `json:"r,omitempty"`
	Number int64  `json:"n,omitempty"`
	Key    string `json:"k,omitempty"`
	IDKey  string `json:"i,omitempty"`
}

type hit struct {
	position
	id string
}

// Search implements client.Repository.
func (c *Catalogue) Search(ctx context.Context, query client.Query) (client.Page, error) {
	var after *position
	if query.After != "" && (json.Unmarshal([]byte(query.After), &after) != nil || after == nil || after.Run < 0) {
		return client.Page{}, client.Errorf(client.ErrQuery, "the search cannot go on from there; start it again")
	}
	query.Limit = min(max(query.Limit, 1), maxPage)
	return read(ctx, c, func(v *view) (client.Page, error) { return v.search(ctx, query, after) })
}

// maxPage bounds the memory that one page takes.
const maxPage = 10_000

func (v *view) search(ctx context.Context, query client.Query, after *position) (page client.Page, err error) {
	f, err := v.filter(ctx, query)
	if err != nil || len(f.types) == 0 {
		return page, err
	}
	if page.Total, err = v.total(ctx, f); err != nil || page.Total == 0 {
		return page, err
	}
	// One hit more than the page holds shows whether there is another page.
	var hits []hit
	if query.Sort.By == client.ByPath {
		hits, err = v.hitsByPath(ctx, f, query.Sort, after, query.Limit+1)
	} else {
		hits, err = v.hitsInRuns(ctx, runsOf(f, query.Sort, page.Total), after, query.Limit+1)
	}
	if err != nil {
		return page, err
	}
	if len(hits) > query.Limit {
		hits = hits[:query.Limit]
		next, _ := json.Marshal(hits[len(hits)-1].position) // plain values always can be written
		page.Next = string(next)
	}
	for _, found := range hits {
		r, err := v.row(ctx, found.id)
		if err != nil {
			return client.Page{}, err
		}
		page.Hits = append(page.Hits, r.Record)
	}
	return page, nil
}
