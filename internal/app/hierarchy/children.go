package hierarchy

import (
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/sieve"
)

// Children are in the order of Compare.
func (h *Reader) Children(ctx context.Context, id string) (children []*Node, err error) {
	err = h.eachChild(ctx, id, func(r client.Record) error {
		children = append(children, h.NodeOf(r))
		return nil
	})
	slices.SortFunc(children, Compare)
	return children, err
}

var errFound = errors.New("found")

// HasChildren stops at the first.
func (h *Reader) HasChildren(ctx context.Context, id string) (bool, error) {
	err := h.eachChild(ctx, id, func(client.Record) error { return errFound })
	if errors.Is(err, errFound) {
		return true, nil
	}
	return false, err
}

func (h *Reader) eachChild(ctx context.Context, id string, take func(client.Record) error) error {
	isGiven := map[string]bool{}
	progress := client.Progress{Doing: "Reading the parts", Unit: "records"}
	sift := func(batch client.Batch) error {
		if err := h.complete(ctx, batch.Records); err != nil {
			return err
		}
		progress.Done, progress.Total = progress.Done+int64(len(batch.Records)), int64(max(batch.Total, 0))
		client.Report(ctx, progress)
		for _, r := range batch.Records {
			if r.Partial || isGiven[r.ID] || h.parentOf(r) != id {
				continue
			}
			isGiven[r.ID] = true
			if err := take(r); err != nil {
				return err
			}
		}
		return nil
	}
	if err := h.readReferrers(ctx, id, sift); err != nil || !h.session.IsOffline() {
		return err
	}
	// A copy knows the links as they were pulled.
	unsent, err := h.session.Unsent(ctx, h.types)
	if err != nil {
		return err
	}
	return sift(client.Batch{Records: slices.DeleteFunc(unsent, func(r client.Record) bool { return r.Content == nil })})
}

// complete reads the records that are Partial, but for those that are gone or closed.
func (h *Reader) complete(ctx context.Context, records []client.Record) error {
	return sieve.Complete(ctx, h.session.Repository, records, nil)
}

// readReferrers may give records that are Partial.
func (h *Reader) readReferrers(ctx context.Context, id string, take func(client.Batch) error) error {
	if reader, reads := h.session.Repository.(client.ReferrerReader); reads {
		return reader.ReadReferrers(ctx, id, take)
	}
	lister, err := session.Need[client.ReferrerLister](h.session, "list the parts of a record")
	if err != nil {
		return err
	}
	ids, err := lister.Referrers(ctx, id)
	if err != nil {
		return err
	}
	const batchSize = 16
	for some := range slices.Chunk(ids, batchSize) {
		if err := take(client.Batch{Records: unread(some), Total: len(ids)}); err != nil {
			return err
		}
	}
	return nil
}

func unread(ids []string) []client.Record {
	records := make([]client.Record, len(ids))
	for i, id := range ids {
		records[i] = client.Record{ID: id, Partial: true}
	}
	return records
}
