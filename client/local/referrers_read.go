package local

import (
	"context"

	"kartotek/client"
	"kartotek/internal/sqlite"
)

// ReadReferrers implements client.ReferrerReader.
func (c *Catalogue) ReadReferrers(ctx context.Context, id string, take func(client.Batch) error) error {
	// The batches grow, since some callers need only the first few records.
	const firstSize, maxSize = 4, 500
	ids, err := read(ctx, c, func(v *view) ([]string, error) {
		return sqlite.Column[string](ctx, v, `SELECT source FROM links WHERE target = ? AND source <> target`, id)
	})
	total := len(ids)
	for size := firstSize; err == nil && len(ids) > 0; size = min(size*4, maxSize) {
		records, done, readErr := c.readRecords(ctx, ids[:min(size, len(ids))])
		if readErr != nil {
			return readErr
		}
		ids = ids[done:]
		err = take(client.Batch{Records: records, Total: total})
	}
	return err
}

// WithBrokenLinks implements client.BrokenLinkLister.
func (c *Catalogue) WithBrokenLinks(ctx context.Context) ([]string, error) {
	return read(ctx, c, func(v *view) ([]string, error) {
		return sqlite.Column[string](ctx, v, `SELECT DISTINCT source FROM links
			WHERE target IN (SELECT target FROM links GROUP BY target HAVING NOT EXISTS (SELECT 1 FROM records WHERE id = target))`)
	})
}
