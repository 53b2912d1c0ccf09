package cora

import (
	"context"

	"kartotek/client"
)

var _ client.StorageLister = (*Client)(nil)

// ListStored implements client.StorageLister. It gives all records of the validation type's record type.
// Cora stores a record before it indexes it, and a failure in between leaves it out of every search.
func (c *Client) ListStored(ctx context.Context, typeName string) ([]client.Record, error) {
	known, err := c.definitions(ctx)
	if err != nil {
		return nil, err
	}
	definition, found := known.find(typeName, c.typeOptions())
	if !found {
		return nil, c.unknownType(typeName)
	}
	got, err := c.call(ctx, fetching(typePath(definition.Family.Name), listJSON))
	if err != nil {
		return nil, err
	}
	list := parse(got.Reply).Member("dataList")
	if !got.OK() || list == nil {
		return nil, c.failure(got, "list "+definition.Family.Name)
	}
	var stored []client.Record
	for _, each := range envelopesIn(list, got.to) {
		stored = append(stored, c.toRecord(known, each))
	}
	return stored, nil
}
