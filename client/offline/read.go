package offline

import (
	"context"
	"database/sql"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/internal/sqlite"
	"kartotek/internal/text"
)

// row is a stored record.
type row struct {
	client.Record
	number int
	keys   keys
	bytes  int
}

const (
	selectKeys = `SELECT number, id, type, title_key, created, modified, '' FROM records WHERE `
	selectRows = `SELECT number, id, type, title_key, created, modified, packed FROM records WHERE `
)

func timeOf(milliseconds int64) time.Time {
	if milliseconds == 0 {
		return time.Time{}
	}
	return time.UnixMilli(milliseconds)
}

func (v *view) eachRow(ctx context.Context, query string, args []any, visit func(row)) error {
	return v.Each(ctx, query, args, func(rows *sql.Rows) (err error) {
		var r row
		var packed string
		if err := rows.Scan(&r.number, &r.ID, &r.Type, &r.keys.title, &r.keys.created, &r.keys.modified, &packed); err != nil {
			return err
		}
		r.keys.id, r.Created.At, r.Modified.At = index.IDKey(r.ID), timeOf(r.keys.created), timeOf(r.keys.modified)
		if packed != "" {
			r.bytes = len(packed)
			err = unpack(&r.Record, packed)
		}
		if err == nil {
			visit(r)
		}
		return err
	})
}

// eachIn visits some of a segment's records.
func (v *view) eachIn(ctx context.Context, selecting string, segment int, among bitset, visit func(row)) error {
	const few = segmentSize / 8
	first := segment * segmentSize
	if among.count() > few {
		return v.eachRow(ctx, selecting+`number >= ? AND number < ?`, []any{first, first + segmentSize}, func(r row) {
			if among.has(r.number - first) {
				visit(r)
			}
		})
	}
	for n := range among.all() {
		r, err := v.numbered(ctx, selecting, first+n)
		if err != nil {
			return err
		}
		visit(r)
	}
	return nil
}

// numbered reads a record that the index has given.
func (v *view) numbered(ctx context.Context, selecting string, number int) (found row, err error) {
	if err = v.eachRow(ctx, selecting+`number = ?`, []any{number}, func(r row) { found = r }); err == nil && found.ID == "" {
		err = errDamaged
	}
	return found, err
}

// identified gives a row without an ID if there is none.
func (v *view) identified(ctx context.Context, selecting, id string) (found row, err error) {
	err = v.eachRow(ctx, selecting+`id = ?`, []any{id}, func(r row) { found = r })
	return found, err
}

// Get implements client.Repository. The record is as the outbox leaves it, and always has its Definition.
func (c *Copy) Get(ctx context.Context, id string) (client.Record, error) {
	return readOwn(ctx, c, func(v *view, own ownWork) (client.Record, error) {
		found, err := v.identified(ctx, selectRows, id)
		found.ID = id
		if r := own.overlay(v, found.Record); err != nil || r.Content != nil {
			return r, err
		}
		return client.Record{}, client.Errorf(client.ErrNotFound, "there is no record %s in the offline copy, though the server may have one", text.Shorten(id, 100))
	})
}

// Referrers implements client.ReferrerLister, among the records that the copy has.
func (c *Copy) Referrers(ctx context.Context, id string) ([]string, error) {
	return readOwn(ctx, c, func(v *view, _ ownWork) (ids []string, err error) {
		hits, err := v.live(ctx)
		if err == nil {
			err = v.keepAny(ctx, hits, index.Term{Text: linksTo + id})
		}
		if err != nil {
			return nil, err
		}
		for number := range hits.all() {
			from, err := sqlite.Value[string](ctx, v, `SELECT id FROM records WHERE number = ?`, number)
			if err != nil {
				return nil, err
			}
			ids = append(ids, from)
		}
		slices.Sort(ids)
		return ids, nil
	})
}

// CountReferrers implements client.ReferrerCounter.
func (c *Copy) CountReferrers(ctx context.Context, id string) (int, error) {
	ids, err := c.Referrers(ctx, id)
	return len(ids), err
}
