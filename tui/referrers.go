package tui

import (
	"context"

	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/internal/text"
)

// maxTitledReferrers is how many linking records are read for their titles; the others show their ids.
const maxTitledReferrers = 40

func showReferrers(a *app) {
	target, _ := a.selected()
	repository := a.session.Repository
	load(a, "Looking for links to "+target.ID, func(ctx context.Context) ([]client.Record, error) {
		ids, err := repository.(client.ReferrerLister).Referrers(ctx, target.ID)
		referrers := make([]client.Record, len(ids))
		var group errgroup.Group
		group.SetLimit(maxTitleFetches)
		for i, id := range ids {
			if referrers[i].ID = id; i < maxTitledReferrers {
				group.Go(func() error {
					// One that may not be read is still a link, and keeps its id.
					if found, err := repository.Get(ctx, id); err == nil {
						referrers[i] = found
					}
					return ctx.Err()
				})
			}
		}
		if cancelled := group.Wait(); cancelled != nil {
			return nil, cancelled
		}
		return referrers, err
	}, func(referrers []client.Record) {
		if len(referrers) == 0 {
			a.say("No record links to " + target.ID)
			return
		}
		choices := make([]choice, len(referrers))
		for i, r := range referrers {
			choices[i] = choice{Label: a.titleOf(r), Detail: r.ID, Value: func() { a.view(r.ID) }}
		}
		a.push(newMenu("Linked to from "+text.Count(len(referrers), "record"), choices))
	})
}
