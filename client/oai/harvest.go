package oai

import (
	"context"

	"kartotek/client"
)

// walk hands take every page of a list, and at least one.
func (p *Provider) walk(ctx context.Context, asked verb, harvest client.Harvest, take func(*list, []entry) error) error {
	l, err := p.open(ctx, asked, harvest)
	if err != nil {
		return err
	}
	ahead := &lookahead{provider: p}
	defer ahead.stop()
	for l.fetch = ahead.fetch; ; {
		entries, err := l.next(ctx)
		if err != nil {
			p.warnOf(l.takeWarnings())
			return err
		}
		if err := take(l, entries); err != nil || l.isDone {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
}

// Harvest implements client.Harvester.
func (p *Provider) Harvest(ctx context.Context, harvest client.Harvest, take func(client.Batch) error) error {
	return p.walk(ctx, listRecords, harvest, func(l *list, entries []entry) error {
		batch := client.Batch{Total: l.total(), Resume: l.resume(), Mark: l.Mark, IsWhole: !l.IsChanges, Warnings: l.takeWarnings()}
		batch.Records, batch.Deleted = sortOut(entries, l.Request.Prefix)
		return take(batch)
	})
}

func sortOut(entries []entry, prefix string) (records []client.Record, deleted []string) {
	records = make([]client.Record, 0, len(entries))
	for i := range entries {
		if listed := &entries[i]; listed.Deleted {
			deleted = append(deleted, listed.ID)
		} else {
			records = append(records, listed.record(prefix))
		}
	}
	return records, deleted
}

// Headers is Harvest without the records' metadata. It gives those of deleted records too.
func (p *Provider) Headers(ctx context.Context, query client.Query, take func(Header) error) error {
	return p.walk(ctx, listIdentifiers, client.Harvest{Query: query}, func(l *list, entries []entry) error {
		p.warnOf(l.takeWarnings())
		for i := range entries {
			if err := take(entries[i].Header); err != nil {
				return err
			}
		}
		client.Report(ctx, client.Progress{Doing: "Listing", Done: int64(l.Count), Total: int64(max(l.total(), 0)), Unit: "identifiers"})
		return nil
	})
}
