package local

import (
	"context"
	"errors"
	"math"

	"kartotek/client"
	"kartotek/client/internal/paging"
)

// List implements client.Lister. A save moves a record in any order but that by id.
func (c *Catalogue) List(ctx context.Context, harvest client.Harvest, take func(client.Batch) error) error {
	if harvest.Query.Sort.By == client.ByID {
		return client.FollowPages(ctx, c, harvest, take)
	}
	ids, err := readColumns(ctx, c, func(v *view) ([]string, error) {
		hits, _, err := v.hits(ctx, harvest.Query, nil, math.MaxInt32)
		return idsOf(hits), err
	})
	if err != nil {
		return err
	}
	return paging.ByIDs(ctx, ids, harvest, c.readRecords, take)
}

func (c *Catalogue) readRecords(ctx context.Context, ids []string) (records []client.Record, done int, err error) {
	records, err = read(ctx, c, func(v *view) (records []client.Record, err error) {
		records, done, err = v.records(ctx, ids)
		return records, err
	})
	return records, done, err
}

// records is a paging.Reader.
func (v *view) records(ctx context.Context, ids []string) (records []client.Record, done int, err error) {
	for bytes := 0; done < len(ids) && bytes < paging.MaxBytes; done++ {
		r, err := v.row(ctx, ids[done])
		if errors.Is(err, client.ErrNotFound) {
			continue
		}
		if err != nil {
			return nil, 0, err
		}
		records = append(records, r.Record)
		bytes += r.bytes
	}
	return records, done, nil
}

func idsOf(hits []hit) []string {
	ids := make([]string, len(hits))
	for i, found := range hits {
		ids[i] = found.id
	}
	return ids
}
