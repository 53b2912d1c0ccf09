// Package cordra is the client for Cordra 1.0.7, 2.0 and later.
package cordra

import (
	"context"
	"sync"
	"sync/atomic"

	"kartotek/client"
	"kartotek/client/internal/lazy"
	"kartotek/client/transport"
)

// Client is one Cordra server, as one user.
type Client struct {
	http      *transport.Client
	session   session
	legacy    lazy.Value[bool]
	features  lazy.Value[features]
	batches   lazy.Value[bool]
	options   Options
	catalogue lazy.Value[*catalogue]
	scripts   lazy.Value[map[string]string]
	// guestsFeatures is nil until the server has been asked without a sign-in.
	guestsFeatures atomic.Pointer[features]
	// typesFile is "" if the types are not kept between runs.
	typesFile string
	// absentFields are those that the index failed to sort by, and that no record had.
	absentFields sync.Map
	// listRows replaces paging.Rows in tests.
	listRows int
}

var _ interface {
	client.Repository
	client.Lister
	client.Creator
	client.CreationRights
	client.Recreator
	client.TypeKeeper
	client.Updater
	client.Deleter
	client.ReferrerCounter
	client.SchemaStore
	client.Refresher
	client.IDResolver
	client.Authenticator
	client.IDChooser
	client.FileKeeper
	client.FileCreator
	client.PrincipalNamer
	client.RangeDownloader
	client.Faceter
	client.Presenter
	client.QueryWriter
	client.AccessKeeper
	client.FurtherAccessKeeper
	client.Versioner
	client.Relater
	client.ReferrerLister
	client.PasswordChanger
	client.MethodCaller
	client.BatchCreator
	client.Hider
	client.ExtrasKeeper
} = (*Client)(nil)

// Options are what a client can do without.
type Options struct {
	// KeyFile holds an RSA private key, as PEM or JWK, that signs in in place of a password.
	KeyFile string
	// Tokens keeps the sign-in between runs.
	Tokens TokenStore
	// AsUser is the id of the user for whom the administrator acts.
	AsUser string
	// RequestContext is a JSON object that every request hands to the server's hooks and methods.
	RequestContext string
}

// With sets the options. Call it before the client is used.
func (c *Client) With(options Options) *Client {
	c.options = options
	return c
}

// New does no I/O: the client signs in before its first request.
func New(http *transport.Client, login client.Login) *Client {
	return &Client{
		http:    http,
		session: session{login: login},
	}
}

// Describe implements client.Repository. It needs no sign-in.
func (c *Client) Describe(ctx context.Context) (client.Facts, error) {
	found, err := c.featuresSoFar(ctx)
	if err != nil {
		return client.Facts{}, err
	}
	return client.Facts{Product: string(found.release), QuerySyntax: "Lucene"}, nil
}

// Close implements client.Repository. The token is left to expire.
func (c *Client) Close() error {
	c.http.Close()
	return nil
}
