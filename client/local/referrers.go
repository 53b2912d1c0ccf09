package local

import (
	"context"

	"kartotek/client"
	"kartotek/internal/sqlite"
	"kartotek/internal/text"
)

// CountReferrers implements client.ReferrerCounter.
func (c *Catalogue) CountReferrers(ctx context.Context, id string) (int, error) {
	return read(ctx, c, func(v *view) (int, error) {
		return sqlite.Value[int](ctx, v, `SELECT count(*) FROM links WHERE target = ? AND source <> target`, id)
	})
}

// Referrers implements client.ReferrerLister. They come in the order of their ids.
func (c *Catalogue) Referrers(ctx context.Context, id string) ([]string, error) {
	return read(ctx, c, func(v *view) ([]string, error) { return v.referrers(ctx, id) })
}

func (v *view) referrers(ctx context.Context, id string) ([]string, error) {
	return sqlite.Column[string](ctx, v, `SELECT id FROM links CROSS JOIN records ON id = source
		WHERE target = ? AND source <> target ORDER BY id_key`, id)
}

// checkTrashing keeps a record that others link to out of the trash, as Cora does.
func (v *view) checkTrashing(ctx context.Context, id string) error {
	referrers, err := v.referrers(ctx, id)
	if err != nil || len(referrers) == 0 {
		return err
	}
	from := referrers[0]
	if len(referrers) > 1 {
		from += " and " + text.Count(len(referrers)-1, "other record")
	}
	return client.Errorf(client.ErrForbidden, "%s cannot go in the trash while it is linked to from %s; remove the links first", id, from)
}
