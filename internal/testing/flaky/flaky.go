// Package flaky is a local catalogue whose writes can be made to go wrong as a server's do.
package flaky

import (
	"context"
	"errors"
	"path/filepath"
	"sync"
	"testing"

	"kartotek/client"
	"kartotek/client/local"
	"kartotek/internal/record"
	"kartotek/schema/jsonschema"
)

// User is who writes to the catalogue.
const User = "anna"

// Fault is what becomes of one write.
type Fault int

// The faults.
const (
	None Fault = iota
	// Unreachable fails before anything is sent.
	Unreachable
	// LostRequest stores nothing, and does not say so.
	LostRequest
	// LostReply stores the write, and does not say so.
	LostReply
	// FalseReply stores nothing, and says that it has.
	FalseReply
)

// Catalogue has one type, Card, with a title, a note and a link to another card.
type Catalogue struct {
	*local.Catalogue
	t testing.TB

	mutex         sync.Mutex
	faults        []Fault
	reads, writes int
}

// Open makes an empty catalogue that is closed with the test.
func Open(t testing.TB) *Catalogue {
	t.Helper()
	opened, err := local.Open(t.Context(), filepath.Join(t.TempDir(), "cards.db"), local.Options{User: User})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = opened.Close() })
	card := record.MustParse(`{"type":"object","properties":{"title":{"type":"string"},"note":{"type":"string"},
		"see":{"type":"string","cordra":{"type":{"handleReference":{"types":["Card"]}}}}}}`)
	if err := opened.PutSchema(t.Context(), "Card", jsonschema.Compile(card, jsonschema.Options{})); err != nil {
		t.Fatal(err)
	}
	return &Catalogue{Catalogue: opened, t: t}
}

// Fail gives the next writes one fault each.
func (c *Catalogue) Fail(faults ...Fault) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.faults = faults
}

// Counts gives the records that were read by id, and the writes that were stored.
func (c *Catalogue) Counts() (reads, writes int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.reads, c.writes
}

// Add creates a card from outside: no fault strikes, and nothing is counted.
func (c *Catalogue) Add(content string) client.Record {
	c.t.Helper()
	return c.must(c.Catalogue.Create(c.t.Context(), "Card", record.MustParse(content), client.WriteOptions{}))
}

// Put replaces a card from outside.
func (c *Catalogue) Put(id, content string) client.Record {
	c.t.Helper()
	return c.must(c.Catalogue.Update(c.t.Context(), c.Stored(id), record.MustParse(content), client.WriteOptions{}))
}

// Stored reads a card from outside.
func (c *Catalogue) Stored(id string) client.Record {
	c.t.Helper()
	return c.must(c.Catalogue.Get(c.t.Context(), id))
}

// Want fails the test unless a card has this content.
func (c *Catalogue) Want(id, content string) {
	c.t.Helper()
	if got := c.Stored(id).Content; !record.Equal(got, record.MustParse(content)) {
		c.t.Errorf("%s is %s, want %s", id, got.Compact(), content)
	}
}

func (c *Catalogue) must(r client.Record, err error) client.Record {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
	return r
}

// Get counts the read.
func (c *Catalogue) Get(ctx context.Context, id string) (client.Record, error) {
	c.mutex.Lock()
	c.reads++
	c.mutex.Unlock()
	return c.Catalogue.Get(ctx, id)
}

// Create meets the next fault.
func (c *Catalogue) Create(ctx context.Context, typeName string, content *record.Node, options client.WriteOptions) (client.Record, error) {
	return c.write(func() (client.Record, error) { return c.Catalogue.Create(ctx, typeName, content, options) })
}

// Update meets the next fault.
func (c *Catalogue) Update(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	return c.write(func() (client.Record, error) { return c.Catalogue.Update(ctx, base, content, options) })
}

// DeleteVersion meets the next fault.
func (c *Catalogue) DeleteVersion(ctx context.Context, base client.Record) error {
	_, err := c.write(func() (client.Record, error) { return client.Record{}, c.Catalogue.DeleteVersion(ctx, base) })
	return err
}

func (c *Catalogue) write(store func() (client.Record, error)) (client.Record, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	fault := None
	if len(c.faults) > 0 {
		fault, c.faults = c.faults[0], c.faults[1:]
	}
	lost := &client.UnknownOutcomeError{Cause: errors.New("the connection was reset")}
	switch fault {
	case Unreachable:
		return client.Record{}, client.ErrUnreachable
	case LostRequest:
		return client.Record{}, lost
	case FalseReply:
		return client.Record{}, nil
	}
	stored, err := store()
	if err != nil {
		return stored, err
	}
	c.writes++
	if fault == LostReply {
		return client.Record{}, lost
	}
	return stored, nil
}

// WriteGroup hides the catalogue's own, so that this is no client.GroupWriter: like a server, it takes one write at a time.
func (c *Catalogue) WriteGroup() {}
