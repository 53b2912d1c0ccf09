package offline

import (
	"context"

	"kartotek/client"
	"kartotek/client/internal/index"
)

// finish ends a list that has come to its true end.
func (p *puller) finish(ctx context.Context) error {
	p.enrol()
	q := p.query
	// With no batch at all, only a list that asked for everything says that nothing is there.
	if !q.Listing.IsPartial && (p.batches > 0 || q.Listing.Since == "") {
		if err := p.sweep(ctx); err != nil {
			return err
		}
	}
	q.progress, q.seen = progress{Finished: q.Listing.Started, Mark: q.Listing.Mark}, nil
	return p.w.commit(context.WithoutCancel(ctx))
}

// sweep deals with the records that a whole list lacks.
func (p *puller) sweep(ctx context.Context) error {
	lacking := p.query.members.without(p.query.seen)
	if p.query.isEverything() {
		lacking = p.w.alive.without(p.query.seen)
	}
	progress := client.Progress{Doing: "Checking what is no longer listed", Total: int64(lacking.count()), Unit: "records"}
	for number := range lacking.all() {
		client.Report(ctx, progress)
		progress.Done++
		isGone, err := p.judge(ctx, number)
		if err == nil && isGone {
			p.Removed++
			err = p.w.remove(ctx, number)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// judge takes a Harvester's word for its own list. A search may only have missed the record, so then the server is asked for it.
func (p *puller) judge(ctx context.Context, number int) (isGone bool, err error) {
	q := p.query
	harvests := p.harvests()
	wasMember := q.members.remove(number)
	isUnwanted := !p.isWanted(number)
	if harvests && wasMember && isUnwanted {
		return true, nil
	}
	held, err := p.w.numbered(ctx, selectKeys, number)
	if err != nil {
		return false, err
	}
	found, err := p.Server.Get(ctx, held.ID)
	switch {
	case err != nil && !p.isGone(err):
		return false, err
	case err != nil || found.TypeIn(p.types).Status(found.Content).Trashed:
		return true, nil
	case harvests || !wasMember || q.Text != "" || !p.w.searched(q.query())[found.Type] || !p.admits(found):
		return isUnwanted, nil
	}
	return false, p.put(ctx, p.entryOf(found, &index.Terms{}))
}
