package local

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/condition"
	"kartotek/internal/facets"
	"kartotek/internal/record"
	"kartotek/internal/sqlite"
	"kartotek/internal/text"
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
	among, arg := f.condition()
	return v.Each(ctx, `SELECT revision, id, type, created_at, created_by, modified_at, modified_by, content FROM records WHERE `+among, []any{arg}, func(rows *sql.Rows) (err error) {
		var revision, created, modified int64
		var r client.Record
		var stored string
		if err = rows.Scan(&revision, &r.ID, &r.Type, &created, &r.Created.By, &modified, &r.Modified.By, &stored); err == nil {
			r.Created.At, r.Modified.At = time.UnixMilli(created), time.UnixMilli(modified)
			r.Content, err = v.parse(ctx, r.ID, r.Type, stored)
		}
		if err == nil {
			visit(revision, r)
		}
		return err
	})
}

func (v *view) admit(ctx context.Context, f filter, query client.Query) (*admitted, error) {
	filters, err := facets.ParseFilters(query.Filters)
	if err != nil {
		return nil, err
	}
	where, err := condition.ParseAll(query.Where)
	if err != nil {
		return nil, err
	}
	now, err := v.revision(ctx)
	_, arg := f.condition()
	search := fmt.Sprintf("%d %q %q %q %q", now, arg, query.Filters, query.Where, query.Without)
	if last := v.catalogue.lastAdmitted.Load(); err != nil || last != nil && last.search == search {
		return last, err
	}
	types, err := v.catalogue.Types(ctx)
	if err != nil {
		return nil, err
	}
	leftOut, err := v.having(ctx, query.Without)
	if err != nil {
		return nil, err
	}
	revisions := []int64{}
	err = v.eachHit(ctx, f, func(revision int64, r client.Record) {
		if !leftOut[revision] && filters.Admit(r) && where.Admit(r, types.Of(r.Type)) {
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

// having gives the revisions of the records that have all the words of any of some texts.
func (v *view) having(ctx context.Context, texts []string) (map[int64]bool, error) {
	found := map[int64]bool{}
	for _, typed := range texts {
		var terms []string
		for _, word := range text.Words(typed) {
			terms = append(terms, quote(word))
		}
		if len(terms) == 0 {
			continue
		}
		revisions, err := sqlite.Column[int64](ctx, v, `SELECT rowid FROM words WHERE words MATCH ?`, strings.Join(terms, " AND "))
		if err != nil {
			return nil, err
		}
		for _, revision := range revisions {
			found[revision] = true
		}
	}
	return found, nil
}

// TestsConditions implements client.ConditionTester.
func (*Catalogue) TestsConditions() {}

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
