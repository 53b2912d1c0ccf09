package session

import (
	"context"
	"errors"
	"fmt"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// PulledQueries are those that bring the copy up to date: the earlier ones, or else one for everything.
func (s *Session) PulledQueries(ctx context.Context) ([]client.Query, error) {
	queries, err := s.Copy.Queries(ctx)
	if len(queries) == 0 && (err == nil || errors.Is(err, client.ErrNoCopy)) {
		return []client.Query{{}}, nil
	}
	return queries, err
}

// PullAll pulls one query after another, and adds up what they did. It stops at the first failure.
func (s *Session) PullAll(ctx context.Context, queries []client.Query, options client.PullOptions) (sum client.Pulled, err error) {
	if err := s.checkOneFormat(ctx, queries); err != nil {
		return sum, err
	}
	sum.Incremental = true
	for _, query := range queries {
		var one client.Pulled
		one, err = s.Copy.Pull(ctx, query, options)
		sum = client.Pulled{
			Added: sum.Added + one.Added, Changed: sum.Changed + one.Changed, Unchanged: sum.Unchanged + one.Unchanged, Removed: sum.Removed + one.Removed,
			Records: one.Records, Listed: sum.Listed, Incremental: sum.Incremental && one.Incremental, Resumed: sum.Resumed || one.Resumed,
		}
		if one.Listed < 0 {
			sum.Listed = -1
		} else if sum.Listed >= 0 {
			sum.Listed += one.Listed
		}
		if err != nil {
			break
		}
	}
	return sum, err
}

// checkOneFormat refuses to replace a provider's records by the same ones in another format.
func (s *Session) checkOneFormat(ctx context.Context, queries []client.Query) error {
	if s.HarvestFormat == "" {
		return nil
	}
	page, _ := s.Copy.Search(ctx, client.Query{Limit: 1}) // the pull tells of a copy that cannot be used
	if len(page.Hits) == 0 {
		return nil
	}
	for _, query := range queries {
		held, wanted := page.Hits[0].Type, s.HarvestFormat
		if len(query.Types) > 0 {
			wanted = query.Types[0]
		}
		if wanted != held {
			return hint.With(client.Errorf(client.ErrQuery, "the copy holds its records as %s, and can hold only one format", held),
				"pull with --prefix %s, or for %s run %s first or add a second profile", held, wanted, hint.Command("pull --discard"))
		}
	}
	return nil
}

// DescribePulled words what a pull has done.
func DescribePulled(p client.Pulled) string {
	return fmt.Sprintf("%d new, %d changed and %d removed; the copy has %s", p.Added, p.Changed, p.Removed, text.Count(p.Records, "record"))
}
