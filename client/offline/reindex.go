package offline

import (
	"context"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/schema"
)

// The terms are not upgraded as the file is opened: that takes the server's client, which a caller that only counts lacks.

// readByWords is readOwn for work that needs the present terms.
func readByWords[T any](ctx context.Context, c *Copy, query client.Query, work func(*view, ownWork) (T, error)) (result T, err error) {
	if query.Text != "" {
		err = c.upgradeTerms(ctx)
	}
	if err != nil {
		return result, err
	}
	return readOwn(ctx, c, work)
}

func (c *Copy) upgradeTerms(ctx context.Context) error {
	version, err := read(ctx, c, func(v *view) (int, error) { return v.Terms, nil })
	if err != nil || version == index.Version {
		return err
	}
	return unlessUnwritable(c.write(ctx, 0, func(*writer) error { return nil })) // every writer starts with reindex
}

// reindex gives all records the present terms, if they have others. It commits each segment, which keeps the log small.
func (c *Copy) reindex(ctx context.Context, w *writer) error {
	if w.Terms == index.Version || w.alive.isEmpty() {
		w.Terms = index.Version
		return nil
	}
	types, err := c.typesIn(ctx, w.view)
	if err != nil {
		return ctx.Err() // a pull has to get past this, to bring new definitions
	}
	for number, among := range w.alive.segments() {
		client.Report(ctx, client.Progress{Doing: "Indexing the offline copy", Done: int64(number * segmentSize), Total: int64(w.Next), Unit: "records"})
		if err := w.reindexSegment(ctx, types, number, among); err != nil {
			return err
		}
	}
	w.Terms = index.Version
	return w.commit(ctx)
}

func (w *writer) reindexSegment(ctx context.Context, types schema.Types, number int, among bitset) error {
	var terms index.Terms
	rebuilt := newSegment(number)
	checksums := make([]uint32, segmentSize)
	err := w.eachIn(ctx, selectRows, number, among, func(r row) {
		e := newEntry(r.Record, w.typeNamed(types, r.Type), &terms)
		rebuilt.add(r.number, e)
		checksums[r.number%segmentSize] = e.checksum
	})
	if err != nil {
		return err
	}
	for n := range among.all() {
		const update = `UPDATE records SET terms = ?1, title_key = ?2 WHERE number = ?3 AND terms != ?1`
		if err := w.Exec(ctx, update, checksums[n], rebuilt.keys[n].title, number*segmentSize+n); err != nil {
			return err
		}
	}
	if err := rebuilt.write(ctx, w.view, w.alive); err != nil {
		return err
	}
	return w.commit(ctx)
}
