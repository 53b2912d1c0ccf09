package save

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
	"kartotek/schema"
)

const (
	// How many records are read in the hunt for a new one: by search, and from storage.
	huntPage, maxHunt, maxStored = 100, 1000, 2000
	// baselineSize leaves room for the clocks of a cluster to differ.
	baselineSize = 5
	// baselineLife spares a run a search for each of its rows.
	baselineLife = time.Second
)

// sighting is records among which is the new one, if it was made.
type sighting struct {
	records []client.Record
	// isUnvouched marks those that the search which took the baseline does not find.
	isUnvouched map[string]bool
	// mayLackIt is set when the repository has no sure way to list it.
	mayLackIt bool
}

// sightings are what the saves of one job can share, by type.
type sightings struct {
	mutex     sync.Mutex
	baselines map[string]takenBaseline
	// past is for entries from a backup, which were sent, if at all, before this process began.
	past map[string][]client.Record
}

type takenBaseline struct {
	*store.Baseline
	at time.Time
}

func recall[T any](s *sightings, from *map[string]T, typeName string) (value T, isKnown bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	value, isKnown = (*from)[typeName]
	return value, isKnown
}

func remember[T any](s *sightings, in *map[string]T, typeName string, value T) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if *in == nil {
		*in = map[string]T{}
	}
	(*in)[typeName] = value
}

// takeBaseline notes what is there before a create, so that none of it is taken for the new record if the reply is lost.
func (a *attempt) takeBaseline(ctx context.Context, plan Plan) error {
	if a.entry == nil || a.group != nil {
		return nil
	}
	var err error
	if plan.id != "" {
		a.entry.Baseline, err = a.baselineOfID(ctx, plan.id)
	} else {
		a.entry.Baseline, err = a.baselineOfType(ctx, plan)
	}
	if StopsAll(err) && !errors.Is(err, client.ErrSignIn) {
		return err
	}
	return nil // a user who may not search can still create
}

func (a *attempt) baselineOfID(ctx context.Context, id string) (*store.Baseline, error) {
	switch _, err := a.Repository.Get(ctx, id); {
	case errors.Is(err, client.ErrNotFound):
		return &store.Baseline{}, nil
	case err != nil:
		return nil, err
	}
	return &store.Baseline{IDs: []string{id}}, nil
}

func (a *attempt) baselineOfType(ctx context.Context, plan Plan) (*store.Baseline, error) {
	facts, err := a.Repository.Describe(ctx)
	if err != nil {
		return nil, err
	}
	seen, began := &a.Journal.seen, time.Now()
	if taken, _ := recall(seen, &seen.baselines, plan.Type.Name); began.Sub(taken.at) < baselineLife {
		return taken.Baseline, nil
	}
	query := newestOf(plan.Type, "", baselineSize)
	if facts.Unsorted {
		query = newestOf(plan.Type, plan.Type.Title(plan.Content), huntPage)
	}
	page, err := a.Repository.Search(ctx, query)
	if err != nil || facts.Unsorted && (page.Next != "" || page.IsCut) {
		return nil, err
	}
	baseline := &store.Baseline{}
	for _, hit := range page.Hits {
		baseline.IDs = append(baseline.IDs, hit.ID)
	}
	if page.Next != "" && len(page.Hits) > 0 {
		baseline.Since = slices.MinFunc(page.Hits, func(a, b client.Record) int { return a.Created.At.Compare(b.Created.At) }).Created.At
	}
	if !facts.Unsorted {
		remember(seen, &seen.baselines, plan.Type.Name, takenBaseline{baseline, began})
	}
	return baseline, nil
}

func newestOf(recordType *schema.Type, words string, limit int) client.Query {
	return client.Query{Text: words, Types: []string{recordType.LinkName()}, Sort: client.Sort{By: client.ByCreated, Descending: true}, Limit: limit}
}

// candidates lists all of the type that can be new or, if they are too many, those with the title.
func (a *attempt) candidates(ctx context.Context, recordType *schema.Type) (sighted sighting, err error) {
	facts, err := a.Repository.Describe(ctx)
	if err != nil {
		return sighted, err
	}
	listed, isAll, err := a.allNew(ctx, recordType, facts)
	if err != nil || isAll && !facts.Unsorted {
		return sighting{records: listed}, err
	}
	title := recordType.Title(a.entry.After)
	titled, hasAllTitled, err := a.gather(ctx, recordType, title, facts)
	if err != nil {
		return sighted, err
	}
	if isAll {
		sighted = sighting{records: listed, isUnvouched: map[string]bool{}}
		for _, r := range listed {
			sighted.isUnvouched[r.ID] = true
		}
		for _, r := range titled {
			delete(sighted.isUnvouched, r.ID)
		}
		return sighted, nil
	}
	findsTitles, err := a.findsTitles(ctx, recordType, listed, facts)
	// Nothing says that a write from before a backup has failed, and so that the index may lack it.
	_, mayLag := a.Repository.(client.StorageLister)
	isSure := hasAllTitled && findsTitles && len(text.Words(title)) > 0 && (!mayLag || a.entry.IsRestored)
	return sighting{records: titled, mayLackIt: !isSure}, err
}

// allNew gives some records of the type if it cannot give all.
func (a *attempt) allNew(ctx context.Context, recordType *schema.Type, facts client.Facts) (listed []client.Record, isAll bool, err error) {
	seen, key := &a.Journal.seen, recordType.Name+a.since().String()
	if past, isKnown := recall(seen, &seen.past, key); isKnown && a.entry.IsRestored {
		return past, true, nil
	}
	if lister, lists := a.Repository.(client.StorageLister); lists {
		listed, isAll, err = a.allStored(ctx, lister, recordType)
	} else {
		listed, isAll, err = a.gather(ctx, recordType, "", facts)
	}
	if isAll && err == nil && a.entry.IsRestored && time.Since(a.entry.Attempted) >= longAgo {
		remember(seen, &seen.past, key, listed)
	}
	return listed, isAll, err
}

func (a *attempt) allStored(ctx context.Context, lister client.StorageLister, recordType *schema.Type) ([]client.Record, bool, error) {
	page, err := a.Repository.Search(ctx, newestOf(recordType, "", baselineSize))
	if err != nil || page.Total < 0 || page.Total > maxStored {
		return page.Hits, false, err
	}
	stored, err := lister.ListStored(ctx, recordType.Name)
	if err != nil && !StopsAll(err) {
		return page.Hits, false, nil // not everyone may list
	}
	return stored, true, err
}

// gather searches, the newest first, until it is past the time of the save.
func (a *attempt) gather(ctx context.Context, recordType *schema.Type, words string, facts client.Facts) (hits []client.Record, isAll bool, err error) {
	query := newestOf(recordType, words, huntPage)
	for range maxHunt / huntPage {
		page, err := a.Repository.Search(ctx, query)
		if err != nil {
			return nil, false, err
		}
		hits, query.After = append(hits, page.Hits...), page.Next
		isPast := !facts.Unsorted && len(hits) > 0 && !a.isNew(hits[len(hits)-1])
		if page.Next == "" || isPast {
			return hits, !page.IsCut, nil
		}
		if facts.Unsorted && page.Total > maxHunt {
			break
		}
	}
	return hits, false, nil
}

// findsTitles reports whether the search finds another record by its title. Only then does finding nothing mean something.
func (a *attempt) findsTitles(ctx context.Context, recordType *schema.Type, others []client.Record, facts client.Facts) (bool, error) {
	for _, control := range others[:min(len(others), 3)] {
		title := recordType.Title(control.Content)
		if len(text.Words(title)) == 0 {
			continue
		}
		hits, _, err := a.gather(ctx, recordType, title, facts)
		if err != nil || slices.ContainsFunc(hits, func(r client.Record) bool { return r.ID == control.ID }) {
			return err == nil, err
		}
	}
	return false, nil
}
