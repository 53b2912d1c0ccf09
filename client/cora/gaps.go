package cora

import (
	"context"
	"errors"
	"io"
	"strings"

	"kartotek/client"
	"kartotek/internal/hint"
)

// missedTypes are the definitions that kartotek works without, though the user will notice.
var missedTypes = []string{"presentation", "text", "search"}

var effectOfLacking = map[string]string{
	"presentation": "forms have no layout", "text": "fields have no labels", "search": "searches are missing",
}

const askForDefinitions = "ask the server's administrator for the right to list them"

func (c *Client) withheld(recordTypes []string) error {
	effects := mapWords(recordTypes, func(recordType string) string { return effectOfLacking[recordType] })
	return client.Errorf(client.ErrIncomplete, "%s does not give you its %s records, so %s",
		c.http.Host(), strings.Join(recordTypes, " and "), strings.Join(effects, " and "))
}

var errEnough = errors.New("enough has been read")

// CheckDefinitions implements client.DefinitionChecker. It reads only the start of each list.
func (c *Client) CheckDefinitions(ctx context.Context) error {
	var gaps []string
	for _, recordType := range missedTypes {
		err := c.eachDefinition(ctx, recordType, io.Discard, func(decodeFunc) error { return errEnough })
		if err == nil {
			gaps = append(gaps, recordType)
		} else if !errors.Is(err, errEnough) {
			return err
		}
	}
	if gaps != nil {
		return hint.With(c.withheld(gaps), "%s, and then run %s", askForDefinitions, hint.Command("cora refresh"))
	}
	return nil
}
