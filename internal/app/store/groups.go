package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/binary"
	"fmt"
	"time"

	"kartotek/internal/packing"
	"kartotek/internal/record"
	"kartotek/internal/sqlite"
)

// Group is what became of items of a run that a repository commits together. They need no entries in the outbox:
// the repository keeps the group's Receipt with the writes, and that is logged in their stead if the process dies.
type Group struct {
	store    *Store
	run      Run
	outcomes []outcome
	became   map[string]string
}

// outcome has a change if its item was written.
type outcome struct {
	item   int64
	state  ItemState
	note   string
	change *Change
	// sharedAt is the place of the item's edit, if the change is just that.
	sharedAt place
}

// NewGroup stores nothing until Log.
func (r *Running) NewGroup() *Group {
	return &Group{store: r.store, run: r.Run, became: map[string]string{}}
}

// Add notes what became of an item. made is nil unless it was written.
func (g *Group) Add(item Item, made *Change) {
	o := outcome{item: item.Number, state: item.State, note: item.Note, change: made}
	if made != nil && made.Before == item.Before && made.After == item.After {
		o.sharedAt = item.plannedAt
	}
	if made != nil && made.StandIn != "" {
		g.became[made.StandIn] = made.ID
	}
	g.outcomes = append(g.outcomes, o)
}

// Became is the Store's, and knows of the group's own new records too. It asks the store once for each.
func (g *Group) Became(ctx context.Context, standIn string) (id string, err error) {
	if _, isKnown := g.became[standIn]; !isKnown {
		g.became[standIn], err = g.store.Became(ctx, g.run.Scope, standIn)
	}
	return g.became[standIn], err
}

// Log concludes the items and adds their changes to the history, in one step. An item that is concluded already is left alone.
func (g *Group) Log(ctx context.Context) error {
	ctx = context.WithoutCancel(ctx)
	return g.store.write(ctx, func(tx *sql.Tx) error {
		made, err := g.concludeItems(ctx, sqlite.NewStatements(tx))
		if err != nil {
			return err
		}
		bundles := bundler{codec: g.store.codec, tx: tx, run: g.run.Number}
		for _, change := range made {
			if change.differencesAt != 0 {
				continue
			}
			if err := bundles.add(ctx, &change.Edit); err != nil {
				return err
			}
		}
		if err := bundles.flush(ctx); err != nil {
			return err
		}
		return changes.addAll(ctx, tx, len(made), func(i int) []any { return made[i].columns(made[i].own()...) })
	})
}

// concludeItems gives the changes as their rows are to be.
func (g *Group) concludeItems(ctx context.Context, statements *sqlite.Statements) (made []*Change, err error) {
	for _, o := range g.outcomes {
		var change Change
		if o.change != nil {
			change = *o.change
		}
		concluded, err := statements.Change(ctx, `UPDATE run_item SET state = ?1, note = ?2, id = iif(?3 = '', id, ?3), before = NULL, after = NULL
			WHERE number = ?4 AND state = 'pending'`, string(o.state), o.note, change.ID, o.item)
		if err != nil {
			return nil, err
		}
		if concluded == 0 || o.change == nil {
			continue
		}
		change.Run, change.Scope = g.run.Number, g.run.Scope
		if o.sharedAt != 0 {
			change.moveTo(o.sharedAt)
			change.treesAt = o.sharedAt
		}
		if err := noteRealID(ctx, statements, change.Edit); err != nil {
			return nil, err
		}
		made = append(made, &change)
	}
	return made, nil
}

// ReceiptKey tells the group from all others, also from those of a store that has been made anew.
func (g *Group) ReceiptKey() string {
	return fmt.Sprintf("%d %d %d", g.run.Number, g.run.At.UnixMilli(), g.outcomes[0].item)
}

// Receipt is the group in a form that GroupOf reads. It is a stored format: fields may only be added, at the end.
func (g *Group) Receipt() ([]byte, error) {
	var all, packed []byte
	for _, o := range g.outcomes {
		packed = packing.Uint64(packing.Uint64(packed[:0], uint64(o.item)), uint64(o.sharedAt))
		packed = packing.Texts(packed, string(o.state), o.note)
		if c := o.change; c != nil {
			packed = packing.Uint64(packing.Uint64(packed, uint64(c.At.UnixMilli())), uint64(c.Undoes))
			packed = packing.Texts(packed, c.ID, c.Type, c.OldType, c.Title, c.Version, c.StandIn, string(c.Did), c.User, c.NewVersion)
			packed = packing.Texts(packing.Number(packed, len(c.Unkept)), c.Unkept...)
			packed = packing.Texts(packed, string(record.Snapshot(c.Extras)))
			if o.sharedAt == 0 {
				packed = packing.Texts(packed, string(c.packBody(nil)))
			}
		}
		all = append(binary.AppendUvarint(all, uint64(len(packed))), packed...)
	}
	return g.store.codec.compress(all)
}

// GroupOf reads the receipt of a group that may not have been logged. The group is nil if this store has no such run.
// It gives ErrInUse if another process is at work on that run, and so will log it, unless the run is held, which may be nil.
func (s *Store) GroupOf(ctx context.Context, scope Scope, held *Running, key string, receipt []byte) (*Group, error) {
	var number, at int64
	if _, err := fmt.Sscan(key, &number, &at); err != nil {
		return nil, errUnreadable
	}
	if (held == nil || held.Number != number) && s.isClaimed(runs, number) {
		return nil, ErrInUse
	}
	found, err := list(ctx, s, scanNumber, `SELECT number FROM run WHERE number = ? AND at = ? AND profile = ?`, number, at, scope)
	if err != nil || len(found) == 0 {
		return nil, err
	}
	packed, err := s.codec.inflate(receipt)
	g := &Group{store: s, run: Run{Number: number, Scope: scope}, outcomes: make([]outcome, len(packed))}
	for i := range packed {
		err = cmp.Or(err, g.outcomes[i].unpack(packed[i]))
	}
	return g, err
}

func (o *outcome) unpack(packed string) (err error) {
	r := packing.Reader{Rest: packed}
	*o = outcome{item: int64(r.Uint64()), sharedAt: place(r.Uint64()), state: ItemState(r.Text()), note: r.Text()}
	if r.Rest != "" {
		c := &Change{}
		c.At, c.Undoes = time.UnixMilli(int64(r.Uint64())), int64(r.Uint64())
		c.ID, c.Type, c.OldType, c.Title, c.Version, c.StandIn = r.Text(), r.Text(), r.Text(), r.Text(), r.Text(), r.Text()
		c.Did, c.User, c.NewVersion, c.Unkept = Action(r.Text()), r.Text(), r.Text(), unpackTexts(&r)
		c.Extras, err = record.FromSnapshot([]byte(r.Text()))
		if o.sharedAt == 0 {
			err = cmp.Or(err, c.unpackBody(r.Text(), true, true))
		}
		o.change = c
	}
	if r.Failed || err != nil {
		return errUnreadable
	}
	return nil
}
