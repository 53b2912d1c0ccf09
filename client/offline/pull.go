package offline

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"kartotek/client"
)

// puller is one call of Pull.
type puller struct {
	source
	w     *writer
	query *pull
	// sent is the query as the server gets it.
	sent client.Query
	client.Pulled
	// inList are the records of this reading of the list, and batches its batches.
	inList  bitset
	batches int
	// fresh counts the records that no earlier reading had.
	fresh, listed int
}

// Pull implements client.Copy.
func (c *Copy) Pull(ctx context.Context, query client.Query, options client.PullOptions) (client.Pulled, error) {
	from, err := c.reach(ctx, options)
	if err != nil {
		return client.Pulled{}, err
	}
	if from.facts.Unsearchable && strings.TrimSpace(query.Text) != "" {
		return client.Pulled{}, client.Errorf(client.ErrQuery, "this server cannot search; pull all its records or a set of them, and then search the copy")
	}
	p := &puller{source: from, Pulled: client.Pulled{Listed: -1}}
	if p.sent, err = p.readConditions(ctx, pulledQueryOf(query).query()); err != nil {
		return client.Pulled{}, err
	}
	if options.DryRun {
		err = p.glance(ctx, pulledQueryOf(query), options.Full)
		return p.Pulled, err
	}
	err = c.write(ctx, lockTimeout, func(w *writer) (err error) {
		p.w = w
		if err = p.describeIn(ctx, w); err == nil && c.Work != nil {
			err = w.takeIn(ctx, c.Work, p.types)
		}
		if err != nil {
			return err
		}
		p.query, _ = findPull(w.pulls, pulledQueryOf(query))
		p.start(options.Full)
		defer func() { p.Records = w.alive.count() }()
		return p.run(ctx)
	})
	return p.Pulled, err
}

// start goes on with the list that is under way, if it can be.
func (p *puller) start(isFull bool) {
	q := p.query
	isFull = isFull || p.listsAfresh()
	p.Resumed = !isFull && q.Listing != nil && q.Listing.Resume != ""
	if !p.Resumed {
		since := q.Mark
		if isFull {
			since = ""
		}
		q.Listing, q.seen = &listing{Started: time.Now(), Since: since}, nil
	}
	p.inList, p.listed = slices.Clone(q.seen), q.seen.count()
}

func (p *puller) harvest() client.Harvest {
	return client.Harvest{Query: p.sent, Since: p.query.Listing.Since, Resume: p.query.Listing.Resume}
}

// glance looks at the first batch only.
func (p *puller) glance(ctx context.Context, query pulledQuery, isFull bool) error {
	pulls, err := read(ctx, p.Copy, func(v *view) ([]*pull, error) {
		live, err := v.live(ctx)
		p.Records = live.count()
		if err != nil {
			return nil, err
		}
		return v.loadPulls(ctx)
	})
	if err != nil && !errors.Is(err, client.ErrNoCopy) {
		return err
	}
	p.query, _ = findPull(pulls, query)
	p.start(isFull)
	err = p.list(ctx, p.harvest(), "", func(batch client.Batch) error {
		p.Listed, p.Incremental = batch.Total, !batch.IsWhole
		return errEnough
	})
	if errors.Is(err, errEnough) || errors.Is(err, errOutOfOrder) {
		return nil
	}
	return err
}

// maxReadings is how often a list that keeps shifting is read.
const maxReadings = 3

func (p *puller) run(ctx context.Context) error {
	for reading := 1; ; reading++ {
		err := p.readEnough(ctx)
		if p.Resumed && p.batches == 0 && reading == 1 && isLostPlace(err) {
			p.warn("the list cannot go on where it stopped, so it is read from the start")
			p.query.Listing = nil
			p.start(false)
			err = p.readEnough(ctx)
		}
		if err != nil {
			return err
		}
		hasShifted, err := p.hasShifted(ctx)
		switch {
		case err != nil:
			return err
		case !hasShifted || reading > 1 && p.fresh == 0:
			return p.finish(ctx)
		case reading == maxReadings:
			return client.Errorf(client.ErrIncomplete, "records came and went each time that the list was read, so some may have been missed")
		}
		p.readAgain()
	}
}

// readAgain prepares for a whole list. What has been seen still counts.
func (p *puller) readAgain() {
	p.query.Listing.Since, p.query.Listing.HasShifted, p.inList, p.batches, p.fresh, p.listed = "", false, nil, 0, 0, 0
}

// isLostPlace reports whether starting again may help.
func isLostPlace(err error) bool {
	return err != nil && !errors.Is(err, client.ErrUnreachable) && !errors.Is(err, client.ErrSignIn) && !errors.Is(err, context.Canceled)
}

// hasShifted reports whether a record may have slipped between two pages of a search. A Harvester or Lister sees to that itself.
func (p *puller) hasShifted(ctx context.Context) (bool, error) {
	if p.harvests() || p.lists() || p.query.Listing.IsPartial || p.batches == 1 && !p.Resumed {
		return false, nil
	}
	total, err := p.totalNow(ctx)
	return p.query.Listing.HasShifted || 0 <= total && total < p.query.Listing.Total, err
}

// A commit writes the last segment again, so commits are spaced to take a tenth of the time at most.
const (
	minCommitPause = 250 * time.Millisecond
	commitShare    = 10
)

// readList stores one batch while the next is fetched and prepared. It commits all that came, however the list ends.
func (p *puller) readList(ctx context.Context) error {
	waiting := 4
	if !p.harvests() {
		waiting = 0 // ListByPages fetches ahead by itself, and its batches may be large
	}
	parts, harvest, mark := make(chan part, waiting), p.harvest(), p.query.Listing.Mark
	if p.lists() && harvest.Resume != "" {
		seen, err := p.seenIDs(ctx)
		if err != nil {
			return err
		}
		harvest.Seen = seen
	}
	listCtx, stop := context.WithCancel(ctx)
	var listErr error
	go func() {
		defer close(parts)
		listErr = p.list(listCtx, harvest, mark, func(batch client.Batch) error {
			ready, err := p.prepare(listCtx, batch)
			if err == nil {
				parts <- ready
			}
			return cmp.Or(err, listCtx.Err())
		})
	}()
	err := p.storeAll(context.WithoutCancel(ctx), parts)
	stop()
	for range parts { // the list has to end first
	}
	return cmp.Or(err, listErr)
}

func (p *puller) storeAll(ctx context.Context, parts <-chan part) (err error) {
	var due <-chan time.Time // nil while all is committed
	for pause := minCommitPause; err == nil; {
		select {
		case ready, isOpen := <-parts:
			if !isOpen && due == nil {
				return nil
			} else if !isOpen {
				return p.w.commit(ctx)
			}
			if err = p.store(ctx, ready); due == nil {
				due = time.After(pause)
			}
		case <-due:
			start := time.Now()
			err = p.w.commit(ctx)
			due, pause = nil, max(minCommitPause, commitShare*time.Since(start))
		}
	}
	return err
}

// enrol makes the query one of the copy's, which it is not until the server has taken it.
func (p *puller) enrol() {
	if _, isKnown := findPull(p.w.pulls, p.query.pulledQuery); !isKnown {
		p.w.pulls = append(p.w.pulls, p.query)
	}
}

func (p *puller) store(ctx context.Context, ready part) error {
	p.enrol()
	list := p.query.Listing
	if list.Resume == "" {
		list.Total = ready.Total
	}
	for _, warning := range ready.Warnings {
		p.warn(warning)
	}
	for _, e := range ready.entries {
		if err := p.put(ctx, e); err != nil {
			return err
		}
	}
	for _, id := range ready.failing {
		if err := p.release(ctx, id); err != nil {
			return err
		}
	}
	for _, id := range ready.Deleted {
		wasThere, err := p.w.removeID(ctx, id)
		if err != nil {
			return err
		}
		if wasThere {
			p.Removed++
		}
	}
	list.Resume, list.Mark, list.IsPartial = ready.Resume, ready.Mark, list.IsPartial || !ready.IsWhole
	p.batches, p.listed = p.batches+1, p.listed+len(ready.entries)+len(ready.failing)+len(ready.Deleted)
	p.Listed, p.Incremental = ready.Total, list.IsPartial
	client.Report(ctx, client.Progress{Doing: "Pulling", Done: int64(p.listed), Total: int64(max(ready.Total, 0)), Unit: "records"})
	return nil
}

func (p *puller) put(ctx context.Context, e entry) error {
	result, err := p.w.put(ctx, e)
	if err != nil {
		return err
	}
	if result.old >= 0 && p.inList.remove(result.old) {
		p.query.Listing.HasShifted = true
	}
	if !p.query.seen.has(result.number) {
		p.fresh++
		switch {
		case result.old < 0:
			p.Added++
		case result.isChanged:
			p.Changed++
		default:
			p.Unchanged++
		}
	}
	p.inList.add(result.number)
	p.query.seen.add(result.number)
	p.query.members.add(result.number)
	return nil
}
