package local

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"

	"kartotek/client"
	"kartotek/internal/facets"
	"kartotek/internal/record"
)

const amongRevisions = `revision IN (SELECT value FROM json_each(?))`

// admitted are the hits of a search that pass its filters. No index holds values, so every hit is read.
type admitted struct {
	search string
	// revisions is a JSON list.
	revisions string
	count     int
}

func (v *view) eachHit(ctx context.Context, f filter, visit func(revision int64, r client.Record)) error {
	condition, arg := f.condition()
	return v.Each(ctx, `SELECT revision, id, type, content FROM records WHERE `+condition, []any{arg}, func(rows *sql.Rows) (err error) {
		var revision int64
		var r client.Record
		var stored string
		if err = rows.Scan(&revision, &r.ID, &r.Type, &stored); err == nil {
			r.Content, err = v.parse(ctx, r.ID, r.Type, stored)
		}
		if err == nil {
			visit(revision, r)
		}
		return err
	})
}

func (v *view) admit(ctx context.Context, f filter, written []string) (*admitted, error) {
	filters, err := facets.ParseFilters(written)
	if err != nil {
		return nil, err
	}
	now, err := v.revision(ctx)
	_, arg := f.condition()
	search := fmt.Sprintf("%d %q %q", now, arg, written)
	if last := v.catalogue.lastAdmitted.Load(); err != nil || last != nil && last.search == search {
		return last, err
	}
	revisions := []int64{}
	err = v.eachHit(ctx, f, func(revision int64, r client.Record) {
		if filters.Admit(r) {
			revisions = append(revisions, revision)
		}
	})
	if err != nil {
		return nil, err
	}
	list, _ := json.Marshal(revisions) // numbers always can be written
	found := &admitted{search, string(list), len(revisions)}
	v.catalogue.lastAdmitted.Store(found)
	return found, nil
}

// Facets implements client.Faceter.
func (c *Catalogue) Facets(ctx context.Context, query client.Query, paths []record.Path) ([]client.Facet, error) {
	return read(ctx, c, func(v *view) ([]client.Facet, error) {
		tallies := facets.NewTallies(paths)
		f, err := v.filter(ctx, query)
		if err == nil && len(f.types) > 0 {
			err = v.eachHit(ctx, f, func(_ int64, r client.Record) { tallies.Add(r) })
		}
		return tallies.Facets(0), err
	})
}
