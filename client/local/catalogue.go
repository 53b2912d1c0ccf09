// Package local is a repository in one file on this machine.
package local

import (
	"context"
	"database/sql"
	_ "embed" // for the format
	"errors"
	"io/fs"
	"os"
	"sync/atomic"

	"kartotek/client"
	"kartotek/internal/blobs"
	"kartotek/internal/order"
	"kartotek/internal/sqlite"
)

//go:embed format.sql
var firstFormat string

// secondFormat also has the terms of index.Version 2. It leaves title_key unused, since the order of titles depends on the language.
const secondFormat = `CREATE VIRTUAL TABLE vocabulary USING fts5vocab (words, row);
DROP INDEX records_by_title;
-- A cache: what searches need of one field, for the records in a span of revisions.
CREATE TABLE columns (name TEXT NOT NULL, chunk INTEGER NOT NULL, checksum INTEGER NOT NULL, packed BLOB NOT NULL, UNIQUE (name, chunk)) STRICT`

var format = sqlite.Format{
	Name:          "catalogue",
	ApplicationID: 'k'<<24 | 'a'<<16 | 'r'<<8 | 't',
	// The tables' definitions fit in the first page, so that a file which is cut short can still be salvaged.
	PageSize:   8192,
	Migrations: []string{firstFormat, secondFormat, filesFormat, groupsFormat},
	Finish:     reindexAll,
}

// Catalogue is an open local catalogue. Several processes may have the same one open.
type Catalogue struct {
	db        *sql.DB
	path      string
	user      string
	compiled  compiledTypes
	collation *order.Collation
	columns   loadedColumns
	// fewRecords is that constant, except in tests.
	fewRecords int
	// lastScope spares later pages, and other conditions on the same words, a walk through the index.
	lastScope atomic.Pointer[scope]
}

var _ interface {
	client.Repository
	client.Creator
	client.Updater
	client.Deleter
	client.ReferrerCounter
	client.ReferrerLister
	client.SchemaStore
	client.PoolStore
	client.Translator
	client.Refresher
	client.Faceter
	client.ConditionTester
	client.Speller
} = (*Catalogue)(nil)

// Options adjust how a catalogue is opened.
type Options struct {
	// User is the name that writes are stamped with.
	User string
	// Language is that of the labels of Cora types: "en", which is the default, or "sv".
	Language string
	// Seed fills a catalogue that has never been written to, wholly or not at all.
	Seed func(ctx context.Context, batch *Batch) error
}

// Open opens the catalogue at path, and makes it if there is none.
func Open(ctx context.Context, path string, options Options) (*Catalogue, error) {
	db, err := sqlite.Open(ctx, path, format)
	if err != nil {
		return nil, err
	}
	c := &Catalogue{db: db, path: path, user: options.User, collation: order.OfUser(), fewRecords: fewRecords}
	c.SetLanguage(options.Language)
	if options.Seed != nil {
		if err := c.seed(ctx, options.Seed); err != nil {
			_ = c.Close() // the first failure is the one to tell of
			return nil, err
		}
	}
	return c, nil
}

// seed looks before it takes the write lock, so that later starts never wait.
func (c *Catalogue) seed(ctx context.Context, fill func(context.Context, *Batch) error) error {
	revision, err := read(ctx, c, func(v *view) (int64, error) { return v.revision(ctx) })
	if err != nil || revision > 0 {
		return err
	}
	return c.Write(ctx, func(b *Batch) error {
		if revision, err := b.revision(ctx); err != nil || revision > 0 {
			return err
		}
		return fill(ctx, b)
	})
}

// Describe implements client.Repository.
func (c *Catalogue) Describe(context.Context) (client.Facts, error) {
	return client.Facts{Product: "local catalogue"}, nil
}

// Close implements client.Repository.
func (c *Catalogue) Close() error { return sqlite.Explain(c.path, c.db.Close()) }

// Count is the number of records in the catalogue at path. Where there is no
// catalogue it gives 0, and makes none.
func Count(ctx context.Context, path string) (records int, err error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	db, err := sqlite.Open(ctx, path, format)
	if err != nil {
		return 0, err
	}
	err = db.QueryRowContext(ctx, `SELECT coalesce(sum(records), 0) FROM totals`).Scan(&records)
	return records, sqlite.Explain(path, errors.Join(err, db.Close()))
}

// Upgrade brings the catalogue at path to the present format, and makes it if there is none.
func Upgrade(ctx context.Context, path string) error {
	c, err := Open(ctx, path, Options{})
	if err != nil {
		return err
	}
	return c.Close()
}

// Remove deletes the catalogue at path, which must be closed, and its files. It is no error if there is none.
func Remove(path string) error {
	if err := sqlite.Remove(path); err != nil {
		return err
	}
	return blobs.RemoveBeside(path)
}
