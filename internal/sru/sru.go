// Package sru is the client for library catalogues that speak SRU 1.1 or 1.2. They can only be read,
// and are sent no credentials. Whatever schema a record comes in, it is given as a biblio.Description.
package sru

import (
	"context"
	"errors"
	"net/url"
	"sync/atomic"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/biblio"
	"kartotek/schema"
)

// Options adjust a Catalogue. All may be left out.
type Options struct {
	// URL is the base URL. It is needed only if it has a query, which a connection does not keep.
	URL string
	// Schema is the recordSchema to ask for, and Indexes the server's names for words, isbn, title, name and id.
	// What they leave out is taken from the server's explain record.
	Schema  string
	Indexes map[string]string
	// CacheFile keeps where the latest hits were found, for another process to Get them.
	CacheFile string
	// Warn is told of diagnostics that come along with records.
	Warn func(message string)
}

// Catalogue is one SRU database.
type Catalogue struct {
	connection *transport.Client
	options    Options
	// version is set once the server has refused the first.
	version   atomic.Pointer[string]
	explained atomic.Pointer[explanation]
	recent    recent
	trail     trail
}

var _ interface {
	client.Repository
	client.ISBNFinder
	client.IndexSearcher
	client.RawReader
	client.Introducer
	client.TypeKeeper
} = (*Catalogue)(nil)

// New does no network I/O.
func New(connection *transport.Client, options Options) *Catalogue {
	if options.Warn == nil {
		options.Warn = func(string) {}
	}
	return &Catalogue{connection: connection, options: options, trail: trail{path: options.CacheFile, server: connection.URL() + "?" + BaseQuery(options.URL)}}
}

// Detect reports whether an SRU server answers at the connection's address.
func Detect(ctx context.Context, connection *transport.Client) (bool, error) {
	return DetectAt(ctx, connection, "")
}

// DetectAt is Detect for an address that may have a query.
func DetectAt(ctx context.Context, connection *transport.Client, address string) (bool, error) {
	_, err := New(connection, Options{URL: address}).ask(ctx, url.Values{"operation": {"explain"}})
	if errors.Is(err, errForeign) && !errors.Is(err, client.ErrUnreachable) {
		return false, nil
	}
	return err == nil, err
}

// Describe implements client.Repository. It asks the server nothing.
func (*Catalogue) Describe(context.Context) (client.Facts, error) {
	return client.Facts{
		Product:     "SRU catalogue",
		ReadOnly:    "SRU can only read records; copy one into a repository of your own to change it",
		QuerySyntax: "CQL", Unsorted: true, TypingPause: 400 * time.Millisecond,
	}, nil
}

// Types implements client.Repository.
func (*Catalogue) Types(context.Context) (schema.Types, error) {
	return schema.Types{biblio.Type()}, nil
}

// KeptTypes implements client.TypeKeeper.
func (*Catalogue) KeptTypes(context.Context) (schema.Types, bool) {
	return schema.Types{biblio.Type()}, true
}

// Close implements client.Repository.
func (c *Catalogue) Close() error {
	c.connection.Close()
	return nil
}
