package cordra

import (
	"context"

	"kartotek/client"
	"kartotek/internal/record"
)

// extrasIn takes the members of a full object that a create can be given beside the content.
func extrasIn(full *record.Node) *record.Node {
	extras := record.NewObject()
	for _, name := range []string{"acl", "userMetadata"} {
		if value := full.Member(name); value.Len() > 0 {
			// A copy, since the original holds on to the whole reply.
			extras = extras.WithMember(name, record.MustParse(value.Compact()))
		}
	}
	return extras
}

// ExtrasOf implements client.ExtrasKeeper.
func (*Client) ExtrasOf(access client.Access) *record.Node {
	return extrasIn(record.NewObject(withAccess(record.NewObject(), access, false).Named("acl")))
}

// Extras implements client.ExtrasKeeper.
func (c *Client) Extras(ctx context.Context, r client.Record) (*record.Node, error) {
	if r.Extras != nil {
		return r.Extras, nil
	}
	legacy, err := c.IsLegacy(ctx)
	if err != nil {
		return nil, err
	}
	if legacy {
		access, err := c.Access(ctx, r.ID)
		return c.ExtrasOf(access), err
	}
	_, full, err := c.getFull(ctx, r.ID)
	return extrasIn(full), err
}

// CheckExtras implements client.ExtrasKeeper.
func (c *Client) CheckExtras(ctx context.Context, extras *record.Node) error {
	if extras.Len() == 0 {
		return nil
	}
	return c.needModern(ctx, "make a record and its access list in one step")
}
