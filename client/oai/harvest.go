package oai

import (
	"context"
	"errors"
	"net/http"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/internal/xmlscan"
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
			return p.withOtherFormats(ctx, l.Request, err)
		}
		if !l.isDone {
			ahead.start(ctx, l.Request)
		}
		if err := take(l, entries); err != nil || l.isDone {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
}

// withOtherFormats gives a list that broke off a way out. A provider often fails on one record, and in one format only.
func (p *Provider) withOtherFormats(ctx context.Context, asked request, err error) error {
	if ctx.Err() != nil || asked.Verb != listRecords || !isBreakOff(err) {
		return err
	}
	got, _ := p.fetchParsed(ctx, request{Verb: listFormats}, retryPolicy{}) // the first failure is the one to tell of
	if got == nil {
		return err
	}
	var others []string
	for _, format := range got.formats {
		if format.Prefix != asked.Prefix {
			others = append(others, text.Visible(format.Prefix))
		}
	}
	if len(others) == 0 {
		return err
	}
	const maxListed = 8
	if len(others) == 1 {
		return hint.With(err, "its other format may get further: try --prefix %s", others[0])
	}
	return hint.With(err, "another format may get further: try --prefix with one of %s", text.List(others, maxListed))
}

// isBreakOff leaves out a provider that is busy or has turned us away, since that holds for every format.
func isBreakOff(err error) bool {
	switch statusOf(err) {
	case http.StatusServiceUnavailable, http.StatusTooManyRequests, http.StatusUnauthorized, http.StatusForbidden:
		return false
	case http.StatusInternalServerError:
		return true
	}
	return errors.Is(err, client.ErrIncomplete) || errors.Is(err, errMalformed) || errors.Is(err, xmlscan.ErrCutOff)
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
