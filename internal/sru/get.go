package sru

import (
	"context"
	"errors"
	"strings"

	"kartotek/client"
	"kartotek/internal/hint"
)

// Get implements client.Repository. SRU has no request for one record, so it is taken from
// the latest hits, or searched for by its id, or found again where it was found before.
func (c *Catalogue) Get(ctx context.Context, id string) (client.Record, error) {
	for _, look := range []func(context.Context, string) error{c.searchID, c.retrace} {
		if _, isKept := c.recent.find(id); isKept {
			break
		}
		// A query is refused by a server that has no index for ids.
		if err := look(ctx, id); err != nil && !errors.Is(err, client.ErrQuery) {
			return client.Record{}, err
		}
	}
	found, isKept := c.recent.find(id)
	switch {
	case !isKept:
		return client.Record{}, hint.With(client.Errorf(client.ErrNotFound, "%s finds no record with the id %s", c.connection.Host(), id),
			"search for it by its ISBN or title, or name the server's index for ids with %s", hint.Setting("indexes=id=INDEX"))
	case found.problem != nil:
		return client.Record{}, client.Errorf(client.ErrNotFound, "%w", found.problem)
	}
	return found.Record, nil
}

func (c *Catalogue) searchID(ctx context.Context, id string) error {
	if id == "" || len(id) > maxQueryBytes || strings.HasPrefix(id, madeUp) {
		return nil
	}
	index, err := c.index(ctx, byID)
	if err != nil {
		return err
	}
	asked := search{CQL: clause(index, id), Start: 1, Size: 10}
	if asked.Schema, err = c.schema(ctx); err == nil {
		_, err = c.fetch(ctx, asked)
	}
	return err
}

func (c *Catalogue) retrace(ctx context.Context, id string) (err error) {
	if asked, isKnown := c.trail.find(id); isKnown {
		_, err = c.fetch(ctx, asked)
	}
	return err
}
