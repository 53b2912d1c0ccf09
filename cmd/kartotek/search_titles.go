package main

import (
	"context"

	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/schema"
)

// fetchTitles reads the hits that came without a title. One that cannot be read stays as it is.
func fetchTitles(ctx context.Context, s *session.Session, types schema.Types, hits []client.Record) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(bulk.DefaultParallel)
	for i, hit := range hits {
		if !hit.Partial || hit.TypeIn(types).Title(hit.Content) != "" {
			continue
		}
		group.Go(func() error {
			whole, err := s.Repository.Get(ctx, hit.ID)
			if err == nil {
				hits[i] = whole
			} else if save.StopsAll(err) {
				return err
			}
			return nil
		})
	}
	return group.Wait()
}
