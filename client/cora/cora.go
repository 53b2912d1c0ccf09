// Package cora is the client for systems built on Cora, such as Alvin and DiVA.
package cora

import (
	"context"
	"fmt"
	"sync/atomic"

	"kartotek/client"
	"kartotek/client/internal/lazy"
	"kartotek/client/transport"
)

// Auth is a way to sign in.
type Auth string

// The ways to sign in. With Browser the secret is what the web login shows, and the user may be "".
const (
	AppToken Auth = "apptoken"
	Password Auth = "password"
	Browser  Auth = "browser"
)

// Options adjust a Client.
type Options struct {
	// Auth is AppToken if it is "".
	Auth Auth
	// Language is that of labels and help: "en", the default, or "sv".
	Language string
	// CacheFile keeps the definitions between runs; "" keeps nothing.
	CacheFile string
	// Warn hears of what went less well than it seems, such as a dry run that the server
	// would not check. It may be nil, and must be safe to call from several goroutines.
	Warn func(message string)
}

// Client is one Cora server, as one user.
type Client struct {
	http    *transport.Client
	options Options
	// language is options.Language until SetLanguage is called.
	language atomic.Pointer[string]
	session  session
	cache    cache
	site     lazy.Value[site]
	library  library
	rights   lazy.Value[*rights]
	// lastListing spares the later pages of a listed type a fetch of the whole list.
	lastListing atomic.Pointer[listing]
	// listRows replaces paging.Rows in tests.
	listRows int
}

var _ interface {
	client.Repository
	client.Lister
	client.Creator
	client.Updater
	client.Deleter
	client.ReferrerCounter
	client.ReferrerLister
	client.CreationRights
	client.FormSearcher
	client.Reindexer
	client.Translator
	client.PoolSource
	client.Refresher
	client.TypeKeeper
	client.IDResolver
	client.UserLocator
	client.Authenticator
	client.Prompter
	client.FileLinker
	client.UnitSearcher
	client.DefinitionChecker
} = (*Client)(nil)

// New does no I/O: the client signs in before its first request.
func New(http *transport.Client, login client.Login, options Options) *Client {
	if options.Auth == "" {
		options.Auth = AppToken
	}
	c := &Client{
		http:    http,
		options: options,
		session: session{login: login},
		cache:   cache{path: options.CacheFile, url: http.URL()},
	}
	c.cache.warn = c.warn
	c.session.open, c.session.close = context.WithCancel(context.Background())
	c.session.user.Store(&login.User)
	c.SetLanguage(options.Language)
	return c
}

// Describe implements client.Repository. It needs no sign-in.
func (c *Client) Describe(ctx context.Context) (client.Facts, error) {
	found, err := c.findSite(ctx)
	if err != nil {
		return client.Facts{}, err
	}
	return client.Facts{Product: found.Product, QuerySyntax: "Lucene", Unsorted: true}, nil
}

// SetLanguage implements client.Translator.
func (c *Client) SetLanguage(language string) { c.language.Store(&language) }

// Close implements client.Repository. The token is no longer renewed, and so expires.
func (c *Client) Close() error {
	c.session.close()
	c.http.Close()
	return nil
}

func (c *Client) warn(format string, args ...any) {
	if c.options.Warn != nil {
		c.options.Warn(fmt.Sprintf(format, args...))
	}
}
