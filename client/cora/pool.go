package cora

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"kartotek/internal/fsutil"
	"kartotek/schema/cora"
)

// WritePool implements client.PoolSource. It always asks the server.
func (c *Client) WritePool(ctx context.Context, output io.Writer) error {
	meter, buffered := newMeter(ctx, fetchingDefinitions, 0), bufio.NewWriter(output)
	lines := json.NewEncoder(buffered)
	lines.SetEscapeHTML(false)
	for _, recordType := range slices.Concat(cora.DefinitionTypes, []string{"collectTerm", "guiElement", "system"}) {
		isEmpty := true
		err := c.eachDefinition(ctx, recordType, meter, func(next decodeFunc) error {
			isEmpty = false
			var entry struct{ Record struct{ Data cora.Data } }
			if err := next(&entry); err != nil {
				return err
			}
			return unwritable(lines.Encode(poolLine{recordType, idOf(entry.Record.Data), "real", entry.Record.Data}))
		})
		if err != nil {
			return err
		}
		if isEmpty && slices.Contains(missedTypes, recordType) {
			c.warn("%v; %s", c.withheld([]string{recordType}), askForDefinitions)
		}
	}
	return unwritable(buffered.Flush())
}

type poolLine struct {
	Type   string    `json:"type"`
	ID     string    `json:"id"`
	Origin string    `json:"origin"`
	Data   cora.Data `json:"data"`
}

func idOf(data cora.Data) string {
	for _, name := range []string{"recordInfo", "id"} {
		at := slices.IndexFunc(data.Children, func(child cora.Data) bool { return child.Name == name })
		if at < 0 {
			return ""
		}
		data = data.Children[at]
	}
	return data.Value
}

func unwritable(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write the pool: %w", fsutil.Cause(err))
}
