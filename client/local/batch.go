package local

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"kartotek/client"
	"kartotek/internal/sqlite"
)

// Batch is a series of writes that are kept together or not at all.
type Batch struct {
	// User is the name that the writes are stamped with.
	User string
	*view
	// restores lets through links whose targets are gone, as they were when the content was last stored.
	restores bool
	// statements counts those that have written.
	statements int
	deferred   deferred
}

// Exec runs a statement that writes.
func (b *Batch) Exec(ctx context.Context, query string, args ...any) error {
	b.statements++
	b.lastRow = row{}
	return b.Statements.Exec(ctx, query, args...)
}

// Write keeps what work does, unless it returns an error, as it must if one of its writes fails.
func (c *Catalogue) Write(ctx context.Context, work func(*Batch) error) error {
	if g := c.groupIn(ctx); g != nil {
		return sqlite.Explain(c.path, g.write(work))
	}
	return sqlite.Explain(c.path, sqlite.Write(ctx, c.db, func(tx *sql.Tx) error {
		b := &Batch{User: c.user, view: newView(c, tx)}
		if err := work(b); err != nil {
			return err
		}
		return b.catchUp(ctx)
	}))
}

var errDryRun = errors.New("dry run")

// writeUnless makes a dry run a real write that is taken back, so that the two cannot differ.
func (c *Catalogue) writeUnless(ctx context.Context, dryRun bool, work func(*Batch) error) error {
	err := c.Write(ctx, func(b *Batch) (err error) {
		if err = work(b); err == nil && dryRun {
			return errDryRun
		}
		return err
	})
	if errors.Is(err, errDryRun) {
		return nil
	}
	return err
}

func (c *Catalogue) writeRecord(ctx context.Context, options client.WriteOptions, work func(*Batch) (client.Record, error)) (client.Record, error) {
	var written client.Record
	err := c.writeUnless(ctx, options.DryRun, func(b *Batch) (err error) {
		b.restores = options.Restores
		written, err = work(b)
		return err
	})
	if err != nil {
		return client.Record{}, err
	}
	return written, nil
}

func (b *Batch) stamp() client.Stamp {
	return client.Stamp{By: b.User, At: time.UnixMilli(time.Now().UnixMilli())}
}
