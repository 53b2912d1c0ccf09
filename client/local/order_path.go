package local

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/internal/record"
)

// pathOrder is all the hits of a search, sorted by a field. No index holds that
// order, so it is worked out for the first page and kept for those that follow.
type pathOrder struct {
	search pathSearch
	hits   []hit
}

// pathSearch is all that a pathOrder depends on.
type pathSearch struct {
	revision        int64
	condition, path string
	arg             any
	descending      bool
}

// The runs of an order by a field.
const (
	withValue = iota
	withoutValue
)

func (v *view) hitsByPath(ctx context.Context, f filter, sort client.Sort, after *position, limit int) (hits []hit, err error) {
	search := pathSearch{path: sort.Path.Pointer(), descending: sort.Descending}
	search.condition, search.arg = f.condition()
	if search.revision, err = v.revision(ctx); err != nil {
		return nil, err
	}
	order := v.catalogue.lastOrder.Load()
	if order == nil || order.search != search {
		if order, err = v.orderByPath(ctx, search, sort.Path); err != nil {
			return nil, err
		}
		v.catalogue.lastOrder.Store(order)
	}
	hits = order.hits
	if after != nil {
		start, found := slices.BinarySearchFunc(hits, hit{position: *after}, search.compare)
		if found {
			start++
		}
		hits = hits[start:]
	}
	return hits[:min(len(hits), limit)], nil
}

func (v *view) orderByPath(ctx context.Context, search pathSearch, path record.Path) (*pathOrder, error) {
	order := &pathOrder{search: search}
	err := v.Each(ctx, `SELECT id, id_key, type, content FROM records WHERE `+search.condition, []any{search.arg}, func(rows *sql.Rows) error {
		var found hit
		var typeName, stored string
		if err := rows.Scan(&found.id, &found.IDKey, &typeName, &stored); err != nil {
			return err
		}
		content, err := v.parse(ctx, found.id, typeName, stored)
		found.Key, found.Run = index.PathKey(content, path), withValue
		if found.Key == "" {
			found.Run = withoutValue
		}
		order.hits = append(order.hits, found)
		return err
	})
	slices.SortFunc(order.hits, search.compare)
	return order, err
}

func (s pathSearch) compare(a, b hit) int {
	within := cmp.Or(strings.Compare(a.Key, b.Key), strings.Compare(a.IDKey, b.IDKey))
	if s.descending {
		within = -within
	}
	return cmp.Or(a.Run-b.Run, within)
}
