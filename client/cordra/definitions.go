package cordra

import (
	"context"
	"encoding/json"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Definitions implements client.Definer. It always asks the server.
func (c *Client) Definitions(ctx context.Context) ([]byte, error) {
	known, err := c.fetchCatalogue(ctx)
	if err != nil {
		return nil, err
	}
	return json.Marshal(known.source)
}

// TypesFrom implements client.Definer.
func (c *Client) TypesFrom(definitions []byte) (schema.Types, error) {
	var source typeSource
	if err := json.Unmarshal(definitions, &source); err != nil {
		return nil, err
	}
	schemas, err := record.Parse(source.Schemas)
	if err != nil {
		return nil, err
	}
	return compile(schemas, source).types, nil
}
