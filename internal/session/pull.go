package session

import (
	"context"
	"errors"
	"fmt"

	"kartotek/client"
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

// DescribePulled words what a pull has done.
func DescribePulled(p client.Pulled) string {
	return fmt.Sprintf("%d new, %d changed and %d removed; the copy has %s", p.Added, p.Changed, p.Removed, text.Count(p.Records, "record"))
}
