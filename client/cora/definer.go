package cora

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"kartotek/internal/packing"
	"kartotek/schema"
	"kartotek/schema/cora"
)

// Definitions implements client.Definer. It always asks the server. They hold the user's units, and the pool
// twice: as a pool file, which every version reads, and in the form that this version reads quickly.
func (c *Client) Definitions(ctx context.Context) ([]byte, error) {
	fetched, output := io.Pipe()
	failure := make(chan error, 1)
	go func() {
		err := c.WritePool(ctx, output)
		failure <- err
		output.CloseWithError(err)
	}()
	file, err := cora.SlimPool(fetched)
	select {
	case fetchErr := <-failure:
		if fetchErr != nil {
			return nil, fetchErr
		}
	default:
		_ = fetched.Close() // this ends the fetch
	}
	if err != nil {
		return nil, err
	}
	pool, err := cora.ReadPool(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	var quick strings.Builder
	if err := pool.WriteCache(&quick); err != nil {
		return nil, err
	}
	units, err := json.Marshal(c.units())
	return packing.Texts(nil, string(units), string(file), quick.String()), err
}

// TypesFrom implements client.Definer.
func (c *Client) TypesFrom(definitions []byte) (schema.Types, error) {
	packed, options := packing.Reader{Rest: string(definitions)}, cora.Options{Language: *c.language.Load()}
	units, file, quick := packed.Text(), packed.Text(), packed.Text()
	if packed.Failed || json.Unmarshal([]byte(units), &options.Units) != nil {
		return nil, errors.New("they are not a Cora's definitions")
	}
	pool, err := cora.ReadCache([]byte(quick))
	if err != nil {
		pool, err = cora.ReadPool(strings.NewReader(file))
	}
	if err != nil {
		return nil, err
	}
	return pool.Types(options), nil
}
