// Package cordra is the client for Cordra 2.x. It also reads from Cordra 1.0.7.
package cordra

import (
	"context"

	"kartotek/client"
	"kartotek/client/internal/kept"
	"kartotek/client/transport"
)

// Client is one Cordra server, as one user.
type Client struct {
	http      *transport.Client
	session   session
	legacy    kept.Value[bool]
	release   kept.Value[release]
	catalogue kept.Value[*catalogue]
	// typesFile is "" if the types are not kept between runs.
	typesFile string
}

var _ interface {
	client.Repository
	client.Creator
	client.Recreator
	client.TypeKeeper
	client.Updater
	client.Deleter
	client.ReferrerCounter
	client.SchemaStore
	client.Refresher
	client.IDResolver
	client.Authenticator
} = (*Client)(nil)

// New does no I/O: the client signs in before its first request.
func New(http *transport.Client, login client.Login) *Client {
	return &Client{
		http:    http,
		session: session{login: login},
	}
}

// Describe implements client.Repository. It needs no sign-in.
func (c *Client) Describe(ctx context.Context) (client.Facts, error) {
	release, err := c.findRelease(ctx)
	if err != nil {
		return client.Facts{}, err
	}
	facts := client.Facts{Product: string(release), QuerySyntax: "Lucene"}
	if release == release1 {
		facts.ReadOnly = legacyReadOnly
	}
	return facts, nil
}

// Close implements client.Repository. The token is left to expire.
func (c *Client) Close() error {
	c.http.Close()
	return nil
}
