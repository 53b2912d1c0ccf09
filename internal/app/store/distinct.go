package store

import (
	"context"
	"database/sql"
)

// Pair is the ids of two records, the lesser first.
type Pair struct{ A, B string }

// PairOf takes the ids in any order.
func PairOf(a, b string) Pair { return Pair{min(a, b), max(a, b)} }

// NoteDistinct remembers that two records are no duplicates.
func (s *Store) NoteDistinct(ctx context.Context, scope Scope, pair Pair) error {
	return s.exec(ctx, `INSERT OR IGNORE INTO distinct_pair VALUES (?, ?, ?)`, scope, pair.A, pair.B)
}

// ForgetDistinct reverses NoteDistinct.
func (s *Store) ForgetDistinct(ctx context.Context, scope Scope, pair Pair) error {
	return s.remove(ctx, `profile = ? AND a = ? AND b = ?`, []any{scope, pair.A, pair.B}, "distinct_pair")
}

// DistinctPairs lists what NoteDistinct has kept, by id.
func (s *Store) DistinctPairs(ctx context.Context, scope Scope) ([]Pair, error) {
	scan := func(rows *sql.Rows, p *Pair) error { return rows.Scan(&p.A, &p.B) }
	return list(ctx, s, scan, `SELECT a, b FROM distinct_pair WHERE profile = ? ORDER BY a, b`, scope)
}
