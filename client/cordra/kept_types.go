package cordra

import (
	"bytes"
	"context"
	"encoding/json"
	"os"

	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/schema"
)

// typeSource is all that the types are compiled from. Its file is a cache: one that cannot be used is ignored.
type typeSource struct {
	URL, Schemas, HandlePrefix string
	ForceDraft                 bool
	// Modern is set for a Cordra 2.x.
	Modern bool
	// BaseURIs are the addresses by which types refer to each other, by name.
	BaseURIs map[string]string `json:",omitempty"`
}

// KeepingTypesIn names the file for KeptTypes. Call it before the client is used.
func (c *Client) KeepingTypesIn(path string) *Client {
	c.typesFile = path
	return c
}

func (c *Client) keep(source typeSource) {
	encoded, err := json.Marshal(source)
	if old, _ := os.ReadFile(c.typesFile); c.typesFile != "" && err == nil && !bytes.Equal(old, encoded) {
		_ = fsutil.Replace(c.typesFile, encoded) // without it, only queueing while offline is lost
	}
}

func (c *Client) keptSource() (source typeSource, found bool) {
	encoded, err := os.ReadFile(c.typesFile)
	found = err == nil && json.Unmarshal(encoded, &source) == nil && source.URL == c.http.URL()
	return source, found
}

// wasModern reports whether an earlier run has found a Cordra 2.x at this address.
func (c *Client) wasModern() bool {
	source, found := c.keptSource()
	return found && source.Modern
}

// KeptTypes implements client.TypeKeeper.
func (c *Client) KeptTypes(context.Context) (schema.Types, bool) {
	source, found := c.keptSource()
	if !found {
		return nil, false
	}
	schemas, err := record.Parse(source.Schemas)
	if err != nil {
		return nil, false
	}
	return compile(schemas, source).types, true
}
