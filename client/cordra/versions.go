package cordra

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

const versionsPath = "versions/"

// Versions implements client.Versioner.
func (c *Client) Versions(ctx context.Context, id string) ([]client.Version, error) {
	got, err := c.callAbout(ctx, id, "list the versions of", transport.Request{Path: versionsPath, Query: url.Values{"objectId": {id}}})
	if err != nil {
		return nil, err
	}
	entries := parseLenient(got.Reply)
	switch {
	case entries.Kind() != record.Array:
		return nil, c.http.Unexpected(got.Reply, "")
	case entries.Len() == 0:
		return nil, c.notFound(id)
	}
	var versions []client.Version
	for _, entry := range entries.Children() {
		if !entry.Member("isTip").IsTrue() {
			versions = append(versions, versionIn(entry))
		}
	}
	slices.SortStableFunc(versions, func(a, b client.Version) int { return b.At.Compare(a.At) })
	return versions, nil
}

func versionIn(entry *record.Node) client.Version {
	published := stamp(entry, "published")
	return client.Version{ID: entry.Member("id").Text(), By: published.By, At: published.At}
}

// MakeVersion implements client.Versioner.
func (c *Client) MakeVersion(ctx context.Context, id, versionID string, withFiles bool) (client.Version, error) {
	query := url.Values{"objectId": {id}}
	if versionID != "" {
		query.Set("versionId", versionID)
	}
	if !withFiles {
		query.Set("clonePayloads", "false")
	}
	if len(query) > 1 {
		if err := c.needModern(ctx, "give a version a chosen id, or leave its files out"); err != nil {
			return client.Version{}, err
		}
	}
	got, err := c.callAbout(ctx, id, "make a version of", transport.Request{Method: http.MethodPost, Path: versionsPath, Query: query, Patience: longWork})
	switch {
	case got.Reply != nil && got.Status == http.StatusConflict:
		return client.Version{}, fmt.Errorf("the id %s is taken, so no version was made; choose another", text.Visible(versionID))
	case err != nil:
		return client.Version{}, err
	}
	made := versionIn(parseLenient(got.Reply))
	if made.ID == "" {
		return made, c.http.Unexpected(got.Reply, "")
	}
	return made, nil
}
