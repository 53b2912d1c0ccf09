package cordra

import (
	"context"
	"slices"

	"kartotek/client"
)

// ReadReferrers implements client.ReferrerReader.
func (c *Client) ReadReferrers(ctx context.Context, id string, take func(client.Batch) error) error {
	query := client.Query{Text: "internal.pointsAt:" + quote(id), Raw: true}
	return client.ListByPages(ctx, c, client.Harvest{Query: query}, func(batch client.Batch) error {
		batch.Records = slices.DeleteFunc(batch.Records, func(r client.Record) bool { return r.ID == id })
		return take(batch)
	})
}
