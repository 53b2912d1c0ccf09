package local

import (
	"context"
	"encoding/json"

	"kartotek/client"
)

// position is a hit's place in an order. A page starts after one rather than at an
// offset, so that late pages are quick and writes between pages skip no record.
type position struct {
	// Run counts the parts that an order is made of, such as the ranks of relevance.
	Run    int    `json:"r,omitempty"`
	Number int64  `json:"n,omitempty"`
	Key    []byte `json:"k,omitempty"`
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
	return readColumns(ctx, c, func(v *view) (client.Page, error) { return v.search(ctx, query, after) })
}

// maxPage bounds the records on one page, as paging.MaxBytes does their size.
const maxPage = 10_000

func (v *view) search(ctx context.Context, query client.Query, after *position) (client.Page, error) {
	// One hit more than the page holds shows whether there is another page.
	hits, total, err := v.hits(ctx, query, after, query.Limit+1)
	if err != nil {
		return client.Page{}, err
	}
	records, done, err := v.records(ctx, idsOf(hits[:min(len(hits), query.Limit)]))
	if err != nil {
		return client.Page{}, err
	}
	page := client.Page{Hits: records, Total: total}
	if done < len(hits) {
		next, _ := json.Marshal(hits[done-1].position) // plain values always can be written
		page.Next = string(next)
	}
	return page, nil
}

func (v *view) hits(ctx context.Context, query client.Query, after *position, limit int) (hits []hit, total int, err error) {
	f, err := v.filter(ctx, query)
	if err != nil || len(f.types) == 0 {
		return nil, 0, err
	}
	sort := query.Sort
	if !f.isNarrowed() && sort.By != client.ByTitle && sort.By != client.ByPath {
		if total, err = v.total(ctx, f); err != nil || total == 0 {
			return nil, 0, err
		}
		hits, err = v.hitsInRuns(ctx, runsOf(f, sort, total), after, limit)
		return hits, total, err
	}
	revisions, err := v.admitted(ctx, f)
	if err != nil {
		return nil, 0, err
	}
	if sort.By == client.ByRelevance || sort.By == client.ByModified {
		hits, err = v.hitsByRevision(ctx, f, revisions, sort, after, limit)
	} else {
		hits, err = v.hitsByCells(ctx, revisions, sort, after, limit)
	}
	return hits, len(revisions), err
}
