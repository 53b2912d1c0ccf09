package offline

import (
	"context"
	"errors"
	"slices"
	"time"

	"kartotek/client"
)

// A repository that is no Harvester but can sort gives its changes as the first hits of a search,
// the last changed first. Its total then tells whether anything has gone.
const (
	changesPageSize = 200
	// indexDelay is how much later than a record's change a search may first show it.
	indexDelay = time.Minute
)

func (s source) harvests() bool {
	_, harvests := s.Server.(client.Harvester)
	return harvests
}

func (s source) lists() bool {
	_, lists := s.Server.(client.Lister)
	return lists
}

// list is client.List, with marks and changes for a repository that can sort. mark is that of a list that is resumed.
func (s source) list(ctx context.Context, harvest client.Harvest, mark string, take func(client.Batch) error) error {
	if s.harvests() || s.facts.Unsorted {
		return client.List(ctx, s.Server, harvest, take)
	}
	query := harvest.Query
	query.Sort, query.Limit = client.Sort{By: client.ByModified, Descending: true}, 1
	if harvest.Resume == "" {
		latest, err := s.Server.Search(ctx, query)
		mark = ""
		if err != nil {
			return err
		}
		if len(latest.Hits) > 0 && !latest.Hits[0].Modified.At.IsZero() {
			// One record with a date in the future must not hide all changes until then.
			mark = slices.MinFunc([]time.Time{latest.Hits[0].Modified.At, time.Now()}, time.Time.Compare).UTC().Format(time.RFC3339Nano)
		}
	}
	takeMarked := func(batch client.Batch) error {
		batch.Mark = mark
		return take(batch)
	}
	since, err := time.Parse(time.RFC3339Nano, harvest.Since)
	if err != nil || mark == "" || harvest.Resume != "" {
		return client.ListByPages(ctx, s.Server, harvest, takeMarked)
	}
	return s.listChanges(ctx, query, since.Add(-indexDelay), takeMarked)
}

// errOutOfOrder means that only a whole list will do.
var errOutOfOrder = errors.New("the hits cannot be had in the order of their changes")

func (s source) listChanges(ctx context.Context, query client.Query, since time.Time, take func(client.Batch) error) error {
	total := 0
	for query.Limit = changesPageSize; ; {
		page, err := s.Server.Search(ctx, query)
		if err != nil {
			return err
		}
		// A save pushes the hits on, but a deletion pulls one back onto the page before.
		if query.After != "" && page.Total < total {
			return errOutOfOrder
		}
		total = page.Total
		batch := client.Batch{Total: -1}
		for i, hit := range page.Hits {
			if at := hit.Modified.At; at.IsZero() || i > 0 && at.After(page.Hits[i-1].Modified.At) {
				return errOutOfOrder
			} else if !at.Before(since) {
				batch.Records = append(batch.Records, hit)
			}
		}
		hasOlder := len(batch.Records) < len(page.Hits)
		if page.IsCut && !hasOlder {
			return errOutOfOrder
		}
		isLast := page.Next == "" || hasOlder
		if err := take(batch); err != nil || isLast {
			return err
		}
		query.After = page.Next
	}
}

func (p *puller) totalNow(ctx context.Context) (int, error) {
	query := p.sent
	query.Limit = 1
	now, err := p.Server.Search(ctx, query)
	return now.Total, err
}

// readEnough reads the list, and then the whole of it if that was only of changes and they do not account for the total.
func (p *puller) readEnough(ctx context.Context) error {
	err := p.readList(ctx)
	if !errors.Is(err, errOutOfOrder) {
		if err != nil || p.harvests() || !p.query.Listing.IsPartial {
			return err
		}
		if total, err := p.totalNow(ctx); err != nil || total == p.query.members.count() {
			return err
		}
	}
	p.query.Listing = &listing{Started: p.query.Listing.Started}
	p.readAgain()
	return p.readList(ctx)
}
