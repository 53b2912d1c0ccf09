package save

import (
	"context"
	"errors"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/schema"
)

// clockSkew is how far a server's clock may be from ours.
const clockSkew = 10 * time.Minute

// verdict is whether a record is the one that a lost create made.
type verdict uint8

const (
	notMine verdict = iota
	maybeMine
	// contested is mine, unless it is the twin that another of our creates has made.
	contested
	mine
)

// hunt looks for a record whose id only the lost reply held, and logs it if it is there.
func (a *attempt) hunt(ctx context.Context, recordType *schema.Type) (client.Record, bool, error) {
	sighted, err := a.candidates(ctx, recordType)
	if err != nil {
		return client.Record{}, false, err
	}
	// Of twins the oldest is taken, since a later create of ours may have made the others and cannot have made that one.
	oldestFirst := slices.SortedStableFunc(slices.Values(sighted.records), func(a, b client.Record) int { return a.Created.At.Compare(b.Created.At) })
	doubtful := ""
	for _, hit := range oldestFirst {
		whole, found, err := a.weigh(ctx, recordType, hit, sighted.isUnvouched[hit.ID])
		if err != nil {
			return whole, false, err
		}
		if found == maybeMine {
			doubtful = whole.ID
		}
		// Ours may be the one in doubt, and the rival would then make this one again.
		if found < contested || found == contested && doubtful != "" {
			continue
		}
		if _, err := a.entry.Adopt(ctx, a.changeTo(ctx, recordType, whole)); !errors.Is(err, store.ErrTaken) {
			a.noteUnlogged(err)
			return whole, true, nil
		}
	}
	switch {
	case doubtful != "":
		return client.Record{}, false, client.Errorf(ErrInDoubt, "%s looks like it, but may be another record", doubtful)
	case sighted.mayLackIt:
		return client.Record{}, false, client.Errorf(errUnfindable, "the search on the server cannot show whether the new %s is there", recordType.Label)
	}
	return client.Record{}, false, nil
}

var errUnfindable = client.Errorf(ErrInDoubt, "unfindable")

// weigh reads a hit whole, unless it is plainly another record. An unvouched one could have been missed by the baseline.
func (a *attempt) weigh(ctx context.Context, recordType *schema.Type, hit client.Record, isUnvouched bool) (client.Record, verdict, error) {
	if a.wasThere(hit) || !a.mayHaveMade(ctx, hit) {
		return hit, notMine, nil
	}
	isUndated := hit.Partial && hit.Created.At.IsZero()
	if !isUndated && recordType.Title(hit.Content) != recordType.Title(a.entry.After) && !a.isNewAndEdited(hit) {
		return hit, notMine, nil
	}
	whole, err := a.Repository.Get(ctx, hit.ID)
	if errors.Is(err, client.ErrNotFound) {
		return hit, notMine, nil
	} else if err != nil {
		return hit, notMine, err
	}
	found := a.likeness(recordType, whole, isUnvouched)
	if found == notMine || !a.mayHaveMade(ctx, whole) {
		return whole, notMine, nil
	}
	rivals, err := a.rivalsFor(ctx, recordType, whole)
	if err != nil {
		return whole, notMine, err
	}
	isLogged, err := a.Journal.Store.WasCreated(ctx, a.Journal.Scope, whole.ID)
	switch {
	case err != nil || isLogged:
		return whole, notMine, err
	case slices.ContainsFunc(rivals, func(r store.Rival) bool { return r.AwaitsReply }):
		return whole, maybeMine, nil
	case len(rivals) > 0 && !holdsAll(recordType, a.entry.After, whole) && holdsAll(recordType, rivals[0].After, whole):
		return whole, notMine, nil
	case len(rivals) > 0:
		return whole, min(found, contested), nil
	}
	return whole, found, nil
}

func (a *attempt) wasThere(r client.Record) bool {
	return a.entry.Baseline != nil && slices.Contains(a.entry.Baseline.IDs, r.ID)
}

// isNew is true unless a record is plainly older than the save, by our clock or by the repository's.
func (a *attempt) isNew(r client.Record) bool {
	return r.Created.At.IsZero() || !r.Created.At.Before(a.since())
}

func (a *attempt) since() time.Time {
	since := a.entry.Queued.Add(-clockSkew)
	if baseline := a.entry.Baseline; baseline != nil && !baseline.Since.IsZero() && baseline.Since.Before(since) {
		return baseline.Since
	}
	return since
}

func (a *attempt) isNewAndEdited(r client.Record) bool {
	return a.isNew(r) && r.Modified.At.After(r.Created.At)
}

// likeness goes by the record alone. It is mine only if it has all that was sent, and was not there before.
func (a *attempt) likeness(recordType *schema.Type, r client.Record, isUnvouched bool) verdict {
	sent, baseline, created := a.entry.After, a.entry.Baseline, r.Created.At
	if !holdsAll(recordType, sent, r) {
		if a.isNew(r) && (recordType.Title(r.Content) == recordType.Title(sent) || a.isNewAndEdited(r) && holdsMost(recordType, sent, r)) {
			return maybeMine
		}
		return notMine
	}
	cameAfter := !created.Before(a.entry.Queued.Truncate(time.Millisecond))
	if baseline != nil && !isUnvouched {
		cameAfter = created.IsZero() || !created.Before(baseline.Since)
	}
	cameInTime := a.entry.IsRestored || created.Before(a.entry.Attempted.Add(longAgo+clockSkew))
	switch {
	case cameAfter && cameInTime:
		return mine
	case a.isNew(r):
		return maybeMine
	}
	return notMine
}

// holdsMost reports whether a record has at least half of the values that were sent, as one does that was renamed since.
func holdsMost(recordType *schema.Type, sent *record.Node, r client.Record) bool {
	lead := 0
	for slot := range recordType.Bind(sent).Walk() {
		switch {
		case slot.Node.Text() == "" || slot.IsHidden() || managed(slot):
		case r.Content.At(slot.Path()).Text() == slot.Node.Text():
			lead++
		default:
			lead--
		}
	}
	return lead >= 0
}

// rivalsFor lists this machine's other creates that may have made a record, those that it matches wholly first.
// It waits for those that may still be told their id.
func (a *attempt) rivalsFor(ctx context.Context, recordType *schema.Type, r client.Record) ([]store.Rival, error) {
	const timeout, step = time.Minute, 50 * time.Millisecond
	for deadline := time.Now().Add(timeout); ; {
		all, err := a.entry.Rivals(ctx)
		if err != nil {
			return nil, err
		}
		var exact, alike []store.Rival
		for _, rival := range all {
			if holdsAll(recordType, rival.After, r) {
				exact = append(exact, rival)
			} else if rival.Title == recordType.Title(r.Content) {
				alike = append(alike, rival)
			}
		}
		rivals := slices.Concat(exact, alike)
		if !slices.ContainsFunc(rivals, func(r store.Rival) bool { return r.AwaitsReply }) || time.Now().After(deadline) {
			return rivals, nil
		}
		select {
		case <-time.After(step):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
