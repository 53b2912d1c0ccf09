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

// ErrInDoubt means that the server was asked, but only a person can tell whether a write arrived.
var ErrInDoubt = errors.New("in doubt")

// longAgo is when a write is no longer waited for.
const longAgo = 10 * time.Minute

// settle asks the server whether the entry's write arrived, and logs it if so.
// A slow server may still be at work on it, so a "no" is asked for twice.
func (a *attempt) settle(ctx context.Context, recordType *schema.Type) (client.Record, bool, error) {
	if a.entry.ID == "" && a.entry.Note == "" && a.entry.Number != 0 {
		a.entry.Note = "it got no reply"
		_ = a.entry.Put(ctx) // it only spares other creates a wait
	}
	found, arrived, err := a.look(ctx, recordType)
	if (err == nil || errors.Is(err, errUnfindable)) && !arrived && time.Since(a.entry.Attempted) < longAgo {
		select {
		case <-time.After(a.Journal.SettleTime):
			found, arrived, err = a.look(ctx, recordType)
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	if err != nil || !arrived {
		return found, false, err
	}
	_, mayLag := a.Repository.(client.StorageLister)
	if reindexer, reindexes := a.Repository.(client.Reindexer); reindexes && mayLag && found.Content != nil {
		// The failure may have been the index's. Without the right to do this, the record is only harder to find.
		_ = reindexer.Reindex(ctx, found.ID)
	}
	return found, true, nil
}

// look logs the write if it finds it.
func (a *attempt) look(ctx context.Context, recordType *schema.Type) (client.Record, bool, error) {
	if a.entry.ID == "" {
		return a.hunt(ctx, recordType)
	}
	current, err := a.Repository.Get(ctx, a.entry.ID)
	arrived, isGone := false, errors.Is(err, client.ErrNotFound)
	switch action := a.entry.Action(); {
	case isGone && action == store.Updated:
		err = client.Errorf(ErrInDoubt, "%s has been deleted since", a.entry.ID)
	case isGone:
		current, arrived, err = client.Record{}, action == store.Deleted, nil
	case err != nil || action == store.Deleted:
	case action == store.Created:
		arrived, err = a.showsCreate(ctx, recordType, current)
	default:
		arrived, err = a.showsUpdate(recordType, current)
	}
	if !arrived {
		return current, false, err
	}
	// What others have changed since is not this write's to undo.
	logged := current
	if a.entry.Action() == store.Updated && !AreAlike(recordType, a.entry.After, recordType.WithoutSecrets(current.Content)) {
		logged.Content, logged.Version = a.entry.After, ""
	}
	a.confirm(ctx, recordType, logged)
	return current, true, nil
}

// showsCreate is for a new record whose id was chosen.
func (a *attempt) showsCreate(ctx context.Context, recordType *schema.Type, current client.Record) (bool, error) {
	switch {
	case a.wasThere(current) || !a.mayHaveMade(ctx, current):
		return false, nil
	case holdsAll(recordType, a.entry.After, current):
		return true, nil
	}
	return false, client.Errorf(ErrInDoubt, "%s is there now, but not as it was sent", current.ID)
}

func (a *attempt) showsUpdate(recordType *schema.Type, current client.Record) (bool, error) {
	before, after, now := a.entry.Before, a.entry.After, recordType.WithoutSecrets(current.Content)
	if current.Version == a.entry.Version {
		return false, nil
	}
	if a.isUnforeseen() && !AreAlike(recordType, before, now) {
		return false, client.Errorf(ErrInDoubt, "%s has changed since a method was called on it, by that or by somebody else", current.ID)
	}
	mine := alterations(recordType, before, after)
	if len(mine) == 0 && a.entry.Type != a.entry.OldType {
		return current.Type == a.entry.Type, nil
	}
	if len(mine) == 0 && a.entry.LacksSecret {
		return false, client.Errorf(ErrInDoubt, "%s has been saved since, but nothing shows whether with the new password", current.ID)
	}
	merged, clashes := recordType.Merge(before, after, now, nil)
	if len(mine) > 0 && len(clashes) == 0 && AreAlike(recordType, now, merged) {
		return true, nil
	}
	// The server may have stored the change in a form of its own, and then merging it again would double a repeat.
	field := func(c schema.Change) string { return c.Path()[:min(len(c.Path()), 1)].String() }
	myFields := map[string]bool{}
	for _, c := range mine {
		myFields[field(c)] = true
	}
	if slices.ContainsFunc(alterations(recordType, before, now), func(theirs schema.Change) bool { return myFields[field(theirs)] }) {
		return false, client.Errorf(ErrInDoubt, "%s has since changed in the same fields, but not as they were sent", current.ID)
	}
	return false, nil
}

// holdsAll reports whether a record has all that was sent. The repository may have added to it.
func holdsAll(recordType *schema.Type, sent *record.Node, r client.Record) bool {
	return r.Type == recordType.Name && !slices.ContainsFunc(alterations(recordType, sent, recordType.WithoutSecrets(r.Content)),
		func(c schema.Change) bool { return c.Op != record.Added || !c.After.IsHidden() })
}

// mayHaveMade is false only for a record that is known to have been created by someone else.
func (s Saver) mayHaveMade(ctx context.Context, r client.Record) bool {
	authenticator, hasUsers := s.Repository.(client.Authenticator)
	if !hasUsers {
		return r.Created.By == s.Journal.User
	}
	identity, err := authenticator.Whoami(ctx)
	return err != nil || identity.IsGuest() || slices.Contains([]string{"", identity.UserID, identity.Name}, r.Created.By)
}
