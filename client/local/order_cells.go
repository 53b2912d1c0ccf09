package local

import (
	"context"
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/internal/order"
	"kartotek/internal/packing"
	"kartotek/schema"
)

// place is a cell of a column that sorts.
type place struct {
	key, idKey, id string
	// target is set for a link, whose key then only stands in for a missing title.
	target string
}

func (p place) pack() string {
	// An id's key ends with the id.
	return string(packing.Number(packing.Texts(nil, p.target, p.key, p.idKey), len(p.id)))
}

func unpackPlace(cell string) place {
	from := packing.Reader{Rest: cell}
	p := place{target: from.Text(), key: from.Text(), idKey: from.Text()}
	p.id = p.idKey[max(len(p.idKey)-from.Number(), 0):]
	return p
}

// targetIn is quicker than unpacking the whole place.
func targetIn(cell string) string {
	from := packing.Reader{Rest: cell}
	return from.Text()
}

func (v *view) sortField(sort client.Sort) field {
	collation := v.catalogue.collation
	var f field
	var keyOf func(r row, recordType *schema.Type) (key, target string)
	switch sort.By {
	case client.ByPath:
		f = field{name: "order " + collation.Name() + " " + v.labelsIn + " " + sort.Path.Pointer(), needsContent: true}
		keyOf = func(r row, t *schema.Type) (string, string) { return collation.Field(t.Bind(r.Content), sort.Path) }
	case client.ByTitle:
		f.name = "title " + collation.Name()
		keyOf = func(r row, _ *schema.Type) (string, string) { return collation.Text(r.title), "" }
	case client.ByCreated:
		f.name = "created"
		keyOf = func(r row, _ *schema.Type) (string, string) { return fmt.Sprintf("%016x", r.firstRevision), "" }
	default:
		f.name = "id"
		keyOf = func(row, *schema.Type) (string, string) { return "", "" }
	}
	f.cell = func(r row, recordType *schema.Type) string {
		p := place{idKey: index.IDKey(r.ID), id: r.ID}
		p.key, p.target = keyOf(r, recordType)
		return p.pack()
	}
	return f
}

// hitsByCells sorts only as much as the page needs.
func (v *view) hitsByCells(ctx context.Context, revisions []int64, sort client.Sort, after *position, limit int) ([]hit, error) {
	cells, err := v.cells(ctx, v.sortField(sort), revisions)
	if err != nil {
		return nil, err
	}
	titles, err := v.titleKeys(ctx, cells)
	if err != nil {
		return nil, err
	}
	best := firstPlaces{limit: limit, descending: sort.Descending}
	if after != nil {
		best.after = &place{key: string(after.Key), idKey: after.IDKey}
	}
	for _, cell := range cells {
		p := unpackPlace(cell)
		if title := titles[p.target]; title != "" {
			p.key = title
		}
		best.offer(p)
	}
	best.trim()
	hits := make([]hit, len(best.places))
	for i, p := range best.places {
		hits[i] = hit{position{Key: []byte(p.key), IDKey: p.idKey}, p.id}
	}
	return hits, nil
}

// titleKeys has the keys of the links' targets, by id. They are not in the links' own cells, which a new title would outdate.
func (v *view) titleKeys(ctx context.Context, cells []string) (map[string]string, error) {
	const maxLookedUp = 5000
	keys := map[string]string{}
	for _, cell := range cells {
		if target := targetIn(cell); target != "" {
			keys[target] = ""
		}
	}
	if len(keys) == 0 {
		return keys, nil
	}
	query, args := `SELECT group_concat(revision) FROM records`, []any(nil)
	if len(keys) <= maxLookedUp {
		query += ` WHERE id IN (SELECT value FROM json_each(?))`
		args = append(args, jsonList(slices.Collect(maps.Keys(keys))))
	}
	targets, err := v.revisions(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	titles, err := v.cells(ctx, v.sortField(client.Sort{By: client.ByTitle}), targets)
	for _, cell := range titles {
		p := unpackPlace(cell)
		if _, isTarget := keys[p.id]; isTarget {
			keys[p.id] = p.key
		}
	}
	return keys, err
}

// firstPlaces keeps the first few of the places that it is offered.
type firstPlaces struct {
	limit      int
	descending bool
	// Only places between after and last count. Either may be nil.
	after, last *place
	places      []place
}

func (f *firstPlaces) compare(a, b place) int {
	if a.key != b.key {
		return order.Compare(a.key, b.key, f.descending)
	}
	if f.descending {
		return strings.Compare(b.idKey, a.idKey)
	}
	return strings.Compare(a.idKey, b.idKey)
}

func (f *firstPlaces) offer(p place) {
	if f.after != nil && f.compare(p, *f.after) <= 0 || f.last != nil && f.compare(p, *f.last) > 0 {
		return
	}
	f.places = append(f.places, p)
	if len(f.places)/4 > f.limit {
		f.trim()
		f.last = new(f.places[f.limit-1])
	}
}

func (f *firstPlaces) trim() {
	slices.SortFunc(f.places, f.compare)
	f.places = f.places[:min(len(f.places), f.limit)]
}

// hitsByRevision orders by the time of change, within each rank if the order is by relevance.
func (v *view) hitsByRevision(ctx context.Context, f filter, revisions []int64, sort client.Sort, after *position, limit int) ([]hit, error) {
	ranks := []string{""}
	if sort.By == client.ByRelevance && len(f.words) > 0 {
		ranks = f.ranks()
	}
	descending := sort.Descending || sort.By == client.ByRelevance
	var hits []hit
	for rank := 0; rank < len(ranks) && len(hits) < limit && len(revisions) > 0; rank++ {
		ranked := revisions
		if rank < len(ranks)-1 {
			matching, err := v.matching(ctx, ranks[rank])
			if err != nil {
				return nil, err
			}
			ranked, revisions = divide(revisions, matching)
		}
		if after != nil && rank < after.Run {
			continue
		}
		if after != nil && rank == after.Run {
			ranked = beyond(ranked, after.Number, descending)
		}
		for i := range min(len(ranked), limit-len(hits)) {
			if descending {
				i = len(ranked) - 1 - i
			}
			hits = append(hits, hit{position: position{Run: rank, Number: ranked[i]}})
		}
	}
	return hits, v.identify(ctx, hits)
}

// beyond gives the revisions that follow one.
func beyond(revisions []int64, last int64, descending bool) []int64 {
	at, isThere := slices.BinarySearch(revisions, last)
	switch {
	case descending:
		return revisions[:at]
	case isThere:
		return revisions[at+1:]
	}
	return revisions[at:]
}

// identify fills in the ids of hits whose numbers are their revisions.
func (v *view) identify(ctx context.Context, hits []hit) error {
	revisions := make([]int64, len(hits))
	for i, found := range hits {
		revisions[i] = found.Number
	}
	const query = `SELECT wanted.key, records.id FROM json_each(?) AS wanted CROSS JOIN records ON revision = wanted.value`
	return v.Each(ctx, query, []any{jsonList(revisions)}, func(rows *sql.Rows) error {
		var at int
		var id string
		err := rows.Scan(&at, &id)
		if err == nil {
			hits[at].id = id
		}
		return err
	})
}
