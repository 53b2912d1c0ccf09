package cordra

import (
	"bytes"
	"context"
	"encoding/json"
	"os"

	"kartotek/internal/files"
	"kartotek/internal/record"
	"kartotek/schema"
)

// typeSource is all that the types are compiled from. Its file is a cache: one that cannot be used is ignored.
type typeSource struct {
	URL, Schemas, HandlePrefix string
	ForceDraft                 bool
}

// KeepingTypesIn names the file for KeptTypes. Call it before the client is used.
func (c *Client) KeepingTypesIn(path string) *Client {
	c.typesFile = path
	return c
}

func (c *Client) keep(source typeSource) {
	encoded, err := json.Marshal(source)
	if old, _ := os.ReadFile(c.typesFile); c.typesFile != "" && err == nil && !bytes.Equal(old, encoded) {
		_ = files.Replace(c.typesFile, encoded) // without it, only queueing while offline is lost
	}
}

// KeptTypes implements client.TypeKeeper.
func (c *Client) KeptTypes(context.Context) (schema.Types, bool) {
	var source typeSource
	if encoded, err := os.ReadFile(c.typesFile); err != nil || json.Unmarshal(encoded, &source) != nil || source.URL != c.http.URL() {
		return nil, false
	}
	schemas, err := record.Parse(source.Schemas)
	if err != nil {
		return nil, false
	}
	return compile(schemas, source).types, true
}
