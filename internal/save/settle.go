package save

import (
	"context"
	"errors"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/store"
	"kartotek/internal/text"
	"kartotek/schema"
)

// ErrInDoubt means that the server was asked, but only a person can tell whether a write arrived.
var ErrInDoubt = errors.New("in doubt")

const (
	// longAgo is when a write is no longer waited for.
	longAgo = 10 * time.Minute
	// clockSkew is how far a server's clock may be behind ours.
	clockSkew = 10 * time.Minute
	// How many records are read in the hunt for a new one.
	huntPage, maxHunt = 100, 1000
)

// settle asks the server whether the entry's write arrived, and logs it if so.
// A slow server may still be at work on it, so a "no" is asked for twice.
func (a *attempt) settle(ctx context.Context, recordType *schema.Type) (client.Record, bool, error) {
	found, arrived, err := a.look(ctx, recordType)
	if err == nil && !arrived && time.Since(a.entry.Attempted) < longAgo {
		select {
		case <-time.After(a.Journal.Patience):
			found, arrived, err = a.look(ctx, recordType)
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	if err != nil || !arrived {
		return found, false, err
	}
	// What others have changed since is not this write's to undo.
	logged := found
	if a.entry.Action() == store.Updated && len(alterations(recordType, a.entry.After, recordType.WithoutSecrets(found.Content))) > 0 {
		logged.Content = a.entry.After
	}
	a.confirm(ctx, recordType, logged)
	return found, true, nil
}

func (a *attempt) look(ctx context.Context, recordType *schema.Type) (client.Record, bool, error) {
	if a.entry.ID == "" {
		return a.hunt(ctx, recordType)
	}
	current, err := a.Repository.Get(ctx, a.entry.ID)
	switch action := a.entry.Action(); {
	case errors.Is(err, client.ErrNotFound):
		return client.Record{}, action == store.Deleted, nil
	case err != nil || action == store.Deleted:
		return current, false, err
	case action == store.Created:
		return current, holdsAll(recordType, a.entry.After, current), nil
	}
	arrived, err := a.showsUpdate(recordType, current)
	return current, arrived, err
}

func (a *attempt) showsUpdate(recordType *schema.Type, current client.Record) (bool, error) {
	before, after, now := a.entry.Before, a.entry.After, recordType.WithoutSecrets(current.Content)
	if current.Version == a.entry.Version {
		return false, nil
	}
	mine := alterations(recordType, before, after)
	merged, clashes := recordType.Merge(before, after, now, nil)
	if len(mine) > 0 && len(clashes) == 0 && len(alterations(recordType, now, merged)) == 0 {
		return true, nil
	}
	// The server may have stored the change in a form of its own, and then merging it again would double a repeat.
	field := func(c schema.Change) string { return c.Path()[:min(len(c.Path()), 1)].String() }
	isTouched := slices.ContainsFunc(alterations(recordType, before, now), func(theirs schema.Change) bool {
		return slices.ContainsFunc(mine, func(c schema.Change) bool { return field(c) == field(theirs) })
	})
	if isTouched {
		return false, client.Errorf(ErrInDoubt, "%s has since changed in the same fields, but not as they were sent", current.ID)
	}
	return false, nil
}

// holdsAll reports whether a record has all that was sent. The repository may have added to it.
func holdsAll(recordType *schema.Type, sent *record.Node, r client.Record) bool {
	return r.Type == recordType.Name && !slices.ContainsFunc(alterations(recordType, sent, recordType.WithoutSecrets(r.Content)),
		func(c schema.Change) bool { return c.Op != record.Added || !c.After.IsHidden() })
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

// mayHaveMade is false only for a record that is known to have been created by someone else.
func (s Saver) mayHaveMade(ctx context.Context, r client.Record) bool {
	authenticator, hasUsers := s.Repository.(client.Authenticator)
	if !hasUsers {
		return r.Created.By == s.Journal.User
	}
	identity, err := authenticator.Whoami(ctx)
	return err != nil || slices.Contains([]string{"", identity.UserID, identity.Name}, r.Created.By)
}

// hunt looks for a record whose id only the lost reply held.
func (a *attempt) hunt(ctx context.Context, recordType *schema.Type) (client.Record, bool, error) {
	since, title := a.entry.Queued.Add(-clockSkew), recordType.Title(a.entry.After)
	candidates, err := a.newSince(ctx, recordType, since, title)
	if err != nil {
		return client.Record{}, false, err
	}
	doubtful := ""
	for _, hit := range candidates {
		if hit.Partial && hit.Created.At.IsZero() {
			if hit, err = a.Repository.Get(ctx, hit.ID); errors.Is(err, client.ErrNotFound) {
				continue
			} else if err != nil {
				return hit, false, err
			}
		}
		isNew := !hit.Created.At.Before(since) || hit.Created.At.IsZero()
		hasTitle, isEdited := recordType.Title(hit.Content) == title, hit.Modified.At.After(hit.Created.At)
		if !hasTitle && (!isNew || !isEdited) || !isNew && !holdsAll(recordType, a.entry.After, hit) {
			continue
		}
		logged, err := a.Journal.Store.History(ctx, a.Journal.Profile, hit.ID, -1)
		if err != nil {
			return client.Record{}, false, err
		}
		if slices.ContainsFunc(logged, func(c store.Change) bool { return c.Did == store.Created }) {
			continue
		}
		// A hit may not be the whole record.
		switch whole, err := a.Repository.Get(ctx, hit.ID); {
		case errors.Is(err, client.ErrNotFound):
		case err != nil:
			return whole, false, err
		case isNew && holdsAll(recordType, a.entry.After, whole):
			return whole, true, nil
		case hasTitle, holdsMost(recordType, a.entry.After, whole) && a.mayHaveMade(ctx, whole):
			doubtful = whole.ID
		}
	}
	if doubtful != "" {
		return client.Record{}, false, client.Errorf(ErrInDoubt, "%s looks like it, but may be another record", doubtful)
	}
	return client.Record{}, false, nil
}

// newSince lists records among which are all of a type and title that were created since a time.
func (a *attempt) newSince(ctx context.Context, recordType *schema.Type, since time.Time, title string) ([]client.Record, error) {
	facts, err := a.Repository.Describe(ctx)
	if err != nil {
		return nil, err
	}
	gather := func(words string) (hits []client.Record, isAll bool, err error) {
		query := client.Query{Text: words, Types: []string{recordType.LinkName()}, Sort: client.Sort{By: client.ByCreated, Descending: true}, Limit: huntPage}
		for range maxHunt / huntPage {
			page, err := a.Repository.Search(ctx, query)
			hits, query.After = append(hits, page.Hits...), page.Next
			isPast := !facts.Unsorted && len(hits) > 0 && hits[len(hits)-1].Created.At.Before(since)
			if err != nil || page.Next == "" || isPast {
				return hits, true, err
			}
			if facts.Unsorted && page.Total > maxHunt {
				break
			}
		}
		return hits, false, nil
	}
	listed, isAll, err := gather("")
	if isAll || err != nil {
		return listed, err
	}
	// Finding nothing by title means something only if the search finds another record by its title.
	for _, control := range listed[:min(len(listed), 3)] {
		controlTitle := recordType.Title(control.Content)
		if len(text.Words(controlTitle)) == 0 || len(text.Words(title)) == 0 {
			continue
		}
		if hits, _, err := gather(controlTitle); err != nil || slices.ContainsFunc(hits, func(r client.Record) bool { return r.ID == control.ID }) {
			if hits, isAll, err = gather(title); isAll || err != nil {
				return hits, err
			}
			break
		}
	}
	return nil, client.Errorf(ErrInDoubt, "the search on the server cannot show whether the new %s is there", recordType.Label)
}
