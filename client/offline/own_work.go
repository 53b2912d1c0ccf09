package offline

import (
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/internal/facets"
	"kartotek/internal/filelock"
	"kartotek/internal/sqlite"
	"kartotek/schema"
)

// Work is what the user has done through the profile, which the copy shows without another pull.
type Work interface {
	// Unsent gives the records as the outbox leaves them.
	Unsent(ctx context.Context, types schema.Types) ([]client.Record, error)
	// LatestChange is the number of the last write that has reached the server.
	LatestChange(ctx context.Context) (int64, error)
	// EachChanged visits the records that the writes after one, up to the latest, have left. A deleted one has no content.
	EachChanged(ctx context.Context, since, latest int64, visit func(client.Record) error) error
}

// ownWork is laid over what the copy holds. It is not stored, since an entry of the outbox may yet be discarded.
type ownWork struct {
	types  schema.Types
	unsent []client.Record
}

func readOwn[T any](ctx context.Context, c *Copy, work func(*view, ownWork) (T, error)) (result T, err error) {
	if err := c.catchUp(ctx); err != nil {
		return result, err
	}
	return read(ctx, c, func(v *view) (result T, err error) {
		var own ownWork
		if own.types, err = c.typesIn(ctx, v); err == nil && c.Work != nil {
			own.unsent, err = c.Work.Unsent(ctx, own.types)
		}
		if err != nil {
			return result, err
		}
		return work(v, own)
	})
}

func (own ownWork) overlay(v *view, r client.Record) client.Record {
	if at := slices.IndexFunc(own.unsent, func(unsent client.Record) bool { return unsent.ID == r.ID }); at >= 0 {
		r.Type, r.Content, r.Source = own.unsent[at].Type, own.unsent[at].Content, ""
	}
	r.Definition = v.typeNamed(own.types, r.Type)
	return r
}

// newHits are the queued new records that a query finds.
func (own ownWork) newHits(v *view, query client.Query) (hits []client.Record) {
	filters, _ := facets.ParseFilters(query.Filters) // the search has read them already
	words := index.ParseQuery(query.Text)
	for _, r := range own.unsent {
		if client.StandInOf(r.ID) == "" || query.Slice != (client.Slice{}) || !v.searched(query)[r.Type] || !filters.Admit(r) {
			continue
		}
		r = own.overlay(v, r)
		if words.IsMetBy(newEntry(r, r.Definition, &index.Terms{}).words) {
			hits = append(hits, r)
		}
	}
	return hits
}

// catchUp stores the user's own saves since the last look, unless a pull is at work or the copy is read-only.
func (c *Copy) catchUp(ctx context.Context) error {
	if c.Work == nil {
		return nil
	}
	latest, err := c.Work.LatestChange(ctx)
	if err != nil || latest == 0 {
		return err
	}
	if isBehind, err := read(ctx, c, func(v *view) (bool, error) { return v.TakenIn != latest, nil }); err != nil || !isBehind {
		return err
	}
	err = c.write(ctx, 0, func(w *writer) error {
		types, err := c.typesIn(ctx, w.view)
		if err == nil {
			err = w.takeIn(ctx, c.Work, types)
		}
		if err != nil {
			return err
		}
		return w.commit(ctx)
	})
	return unlessUnwritable(err)
}

// unlessUnwritable lets a read go on with the copy as it is, if a pull is at work or the copy is read-only.
func unlessUnwritable(err error) error {
	if errors.Is(err, filelock.ErrHeld) || errors.Is(err, sqlite.ErrReadOnly) {
		return nil
	}
	return err
}

// takeIn stores the history's new changes. A record that is new to the copy joins every query, whose next pull judges it.
func (w *writer) takeIn(ctx context.Context, work Work, types schema.Types) error {
	latest, err := work.LatestChange(ctx)
	since := w.TakenIn
	w.TakenIn = latest
	if err != nil || latest <= since || len(w.pulls) == 0 {
		return err
	}
	var terms index.Terms
	return work.EachChanged(ctx, since, latest, func(changed client.Record) error {
		if changed.Content == nil {
			_, err := w.removeID(ctx, changed.ID)
			return err
		}
		old, err := w.identified(ctx, selectRows, changed.ID)
		if err != nil {
			return err
		}
		changed.Created, changed.Sets = old.Created, old.Sets
		if old.ID == "" {
			changed.Created = changed.Modified
		}
		stored, err := w.put(ctx, newEntry(changed, w.typeNamed(types, changed.Type), &terms))
		if err == nil && old.ID == "" {
			for _, p := range w.pulls {
				p.members.add(stored.number)
			}
		}
		return err
	})
}
