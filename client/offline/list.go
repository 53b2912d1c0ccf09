package offline

import (
	"context"
	"math"

	"kartotek/client"
	"kartotek/client/internal/paging"
)

// List implements client.Lister. A pull or a save moves a record in any order but that by id.
func (c *Copy) List(ctx context.Context, harvest client.Harvest, take func(client.Batch) error) error {
	if harvest.Query.Sort.By == client.ByID {
		return client.FollowPages(ctx, c, harvest, take)
	}
	ids, err := readByWords(ctx, c, harvest.Query, func(v *view, own ownWork) ([]string, error) {
		return c.foundIDs(ctx, v, own, harvest.Query)
	})
	if err != nil {
		return err
	}
	return paging.ByIDs(ctx, ids, harvest, c.readRecords, take)
}

func (c *Copy) foundIDs(ctx context.Context, v *view, own ownWork, query client.Query) (ids []string, err error) {
	hits, named, err := v.hits(ctx, query)
	if err != nil {
		return nil, err
	}
	o, err := c.orderOf(ctx, v, query.Sort)
	if err != nil {
		return nil, err
	}
	found, err := v.ranked(ctx, query, o, hits, named, cursor{}, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	for _, queued := range own.newHits(v, query) {
		ids = append(ids, queued.ID)
	}
	for _, hit := range found {
		ids = append(ids, hit.last.recordID)
	}
	return ids, nil
}

// readRecords is a paging.Reader.
func (c *Copy) readRecords(ctx context.Context, ids []string) (records []client.Record, done int, err error) {
	records, err = readOwn(ctx, c, func(v *view, own ownWork) (records []client.Record, err error) {
		for bytes := 0; done < len(ids) && bytes < paging.MaxBytes; done++ {
			found, err := v.identified(ctx, selectRows, ids[done])
			if err != nil {
				return nil, err
			}
			found.ID = ids[done]
			if r := own.overlay(v, found.Record); r.Content != nil {
				records = append(records, r)
			}
			bytes += found.bytes
		}
		return records, nil
	})
	return records, done, err
}

// seenIDs are those that the list under way has had.
func (p *puller) seenIDs(ctx context.Context) (map[string]bool, error) {
	seen := map[string]bool{}
	for segment := range p.query.seen.segments() {
		err := p.w.eachIn(ctx, selectKeys, segment, p.query.seen.segment(segment), func(r row) { seen[r.ID] = true })
		if err != nil {
			return nil, err
		}
	}
	return seen, nil
}
