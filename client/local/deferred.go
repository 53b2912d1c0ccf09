package local

import (
	"context"
	"maps"
	"slices"

	"kartotek/internal/sqlite"
)

// deferred is the bookkeeping of a batch, which is written once, at its end.
type deferred struct {
	// revision is the last that was given out, or 0.
	revision int64
	// counters has the last number after each prefix of an id, and totals the change in each type's count.
	counters, totals map[string]int
	// unindexed are the revisions that have gone, and terms what those that have come are found by.
	unindexed []int64
	terms     map[int64]string
	termBytes int
	// retitled are the ids whose referrers are to be indexed again.
	retitled []string
}

// tick gives a write its revision. No two writes ever get the same.
func (b *Batch) tick(ctx context.Context) (_ int64, err error) {
	if b.deferred.revision == 0 {
		if b.deferred.revision, err = b.revision(ctx); err != nil {
			return 0, err
		}
	}
	b.deferred.revision++
	return b.deferred.revision, nil
}

func (b *Batch) addToTotal(typeName string, change int) {
	if b.deferred.totals == nil {
		b.deferred.totals = map[string]int{}
	}
	b.deferred.totals[typeName] += change
}

// lastNumber is the last that was given out after a prefix.
func (b *Batch) lastNumber(ctx context.Context, prefix string) (int, error) {
	if last, isKnown := b.deferred.counters[prefix]; isKnown {
		return last, nil
	}
	return sqlite.Value[int](ctx, b.view, `SELECT last FROM counters WHERE prefix = ?`, prefix)
}

func (b *Batch) setLastNumber(prefix string, number int) {
	if b.deferred.counters == nil {
		b.deferred.counters = map[string]int{}
	}
	b.deferred.counters[prefix] = number
}

func (b *Batch) addTerms(ctx context.Context, revision int64, terms string) error {
	if b.deferred.terms == nil {
		b.deferred.terms = map[int64]string{}
	}
	b.deferred.terms[revision] = terms
	if b.deferred.termBytes += len(terms); b.deferred.termBytes < batchBytes {
		return nil
	}
	return b.writeTerms(ctx)
}

func (b *Batch) dropTerms(revision int64) {
	if _, isWaiting := b.deferred.terms[revision]; isWaiting {
		delete(b.deferred.terms, revision)
	} else {
		b.deferred.unindexed = append(b.deferred.unindexed, revision)
	}
}

// writeTerms keeps to the order of revisions, since FTS5 writes a new segment whenever a rowid is not above the last.
func (b *Batch) writeTerms(ctx context.Context) error {
	unindexed, terms := b.deferred.unindexed, b.deferred.terms
	b.deferred.unindexed, b.deferred.terms, b.deferred.termBytes = nil, nil, 0
	slices.Sort(unindexed)
	for _, revision := range unindexed {
		if err := b.Exec(ctx, `DELETE FROM words WHERE rowid = ?`, revision); err != nil {
			return err
		}
	}
	for _, revision := range slices.Sorted(maps.Keys(terms)) {
		if err := b.Exec(ctx, `INSERT INTO words (rowid, terms) VALUES (?, ?)`, revision, terms[revision]); err != nil {
			return err
		}
	}
	return nil
}

// catchUp writes all that has been deferred.
func (b *Batch) catchUp(ctx context.Context) error {
	if err := b.writeTerms(ctx); err != nil {
		return err
	}
	d := b.deferred
	b.deferred = deferred{}
	if d.revision != 0 {
		if err := b.Exec(ctx, `UPDATE clock SET revision = ?`, d.revision); err != nil {
			return err
		}
	}
	for prefix, last := range d.counters {
		if err := b.Exec(ctx, `INSERT OR REPLACE INTO counters VALUES (?, ?)`, prefix, last); err != nil {
			return err
		}
	}
	for typeName, change := range d.totals {
		if err := b.Exec(ctx, `INSERT INTO totals VALUES (?1, ?2) ON CONFLICT DO UPDATE SET records = records + ?2`, typeName, change); err != nil {
			return err
		}
	}
	if len(d.retitled) == 0 {
		return nil
	}
	return b.reindex(ctx, false, `id IN (SELECT source FROM links WHERE target IN (SELECT value FROM json_each(?)))`, jsonList(d.retitled))
}
