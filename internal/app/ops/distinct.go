package ops

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/match"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
)

// MarkDistinct remembers, on this machine, that two records are no duplicates.
func MarkDistinct(ctx context.Context, s *session.Session, a, b string) error {
	if a == b {
		return client.Errorf(client.ErrQuery, "%s is given twice; give the ids of two records", a)
	}
	return s.Store.NoteDistinct(ctx, s.Scope(), store.PairOf(a, b))
}

// ForgetDistinct reverses MarkDistinct.
func ForgetDistinct(ctx context.Context, s *session.Session, a, b string) error {
	pairs, err := s.Store.DistinctPairs(ctx, s.Scope())
	if err != nil {
		return err
	}
	if !slices.Contains(pairs, store.PairOf(a, b)) {
		return client.Errorf(client.ErrNotFound, "%s and %s are not marked as different, so there is nothing to forget", a, b)
	}
	return s.Store.ForgetDistinct(ctx, s.Scope(), store.PairOf(a, b))
}

// KnownDistinct is what MarkDistinct has been told, for the matcher.
func KnownDistinct(ctx context.Context, s *session.Session) (match.Distinct, error) {
	pairs, err := s.Store.DistinctPairs(ctx, s.Scope())
	known := make(map[store.Pair]bool, len(pairs))
	for _, pair := range pairs {
		known[pair] = true
	}
	return func(a, b string) bool { return known[store.PairOf(a, b)] }, err
}
