package local

import (
	"context"
	"database/sql"
	"fmt"
	"slices"

	"kartotek/client"
)

// run is a part of a search's hits that SQLite can give in order.
type run struct {
	from, where string
	args        []any
	// The run is ordered by a column of numbers, or else by the id.
	number     string
	descending bool
	// sorted has SQLite fetch the hits and sort them, rather than walk an index in order.
	sorted bool
}

// fewHits is the most hits that are quicker to sort than to pick out of an index of all records.
const fewHits = 2000

func runsOf(f filter, sort client.Sort, total int) []run {
	if len(f.words) > 0 && sort.By == client.ByModified {
		return []run{f.matching(f.match(), sort.Descending)}
	}
	if len(f.words) > 0 && sort.By == client.ByRelevance {
		var runs []run
		for _, match := range f.ranks() {
			runs = append(runs, f.matching(match, true))
		}
		return runs
	}
	all := run{from: "records", descending: sort.Descending, sorted: 0 <= total && total <= fewHits}
	where, arg := f.condition()
	all.where, all.args = where, []any{arg}
	if !all.sorted {
		all.where = "+" + all.where
	}
	switch sort.By {
	case client.ByCreated:
		all.number = "first_revision"
	case client.ByModified:
		all.number = "revision"
	case client.ByRelevance:
		all.number, all.descending = "revision", true
	}
	return []run{all}
}

func (f filter) matching(match string, descending bool) run {
	return run{
		from: "words CROSS JOIN records ON revision = words.rowid", where: "words MATCH ?", args: []any{match},
		number: "words.rowid", descending: descending,
	}
}

// query selects an id, and the number and id key of a position.
func (r run) query(after *position, limit int) (query string, args []any) {
	var start position
	if after != nil {
		start = *after
	}
	selected, by, last := "0, id_key", "id_key", any(start.IDKey)
	if r.number != "" {
		selected, by, last = r.number+", ''", r.number, start.Number
	}
	if r.sorted {
		by = "+" + by
	}
	direction, follows := "ASC", ">"
	if r.descending {
		direction, follows = "DESC", "<"
	}
	where, args := r.where, slices.Clone(r.args)
	if after != nil {
		where += fmt.Sprintf(" AND %s %s ?", by, follows)
		args = append(args, last)
	}
	return fmt.Sprintf("SELECT id, %s FROM %s WHERE %s ORDER BY %s %s LIMIT ?", selected, r.from, where, by, direction), append(args, limit)
}

func (v *view) hitsInRuns(ctx context.Context, runs []run, after *position, limit int) ([]hit, error) {
	var hits []hit
	first := 0
	if after != nil {
		first = after.Run
	}
	for i := first; i < len(runs) && len(hits) < limit; i++ {
		query, args := runs[i].query(after, limit-len(hits))
		err := v.Each(ctx, query, args, func(rows *sql.Rows) error {
			hits = append(hits, hit{position: position{Run: i}})
			last := &hits[len(hits)-1]
			return rows.Scan(&last.id, &last.Number, &last.IDKey)
		})
		if err != nil {
			return nil, err
		}
		after = nil
	}
	return hits, nil
}
