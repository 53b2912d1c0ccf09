// Package oai is the client for OAI-PMH 2.0 providers, which can only be read. Each of
// a provider's formats is a type, named by its prefix.
package oai

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"kartotek/client"
	"kartotek/client/internal/lazy"
	"kartotek/client/transport"
	"kartotek/internal/xmlscan"
	"kartotek/schema"
)

// DublinCore is the prefix of the format that every provider must offer.
const DublinCore = "oai_dc"

// Options adjust a Provider.
type Options struct {
	// URL is the base URL. It is needed only if it has a query, which a connection does not keep.
	URL string
	// Prefix is the format of records where a query names none; "" is DublinCore.
	Prefix string
	// Warn is told of long waits, and of repairs outside a harvest. It may be nil.
	Warn func(message string)
}

// Provider is one OAI-PMH provider.
type Provider struct {
	connection *transport.Client
	baseQuery  string
	prefix     string
	warn       func(string)
	sleep      func(context.Context, time.Duration) error
	// address is the base URL once the provider has answered there, with or without a last slash.
	address atomic.Pointer[string]

	identity lazy.Value[Identity]
	types    lazy.Value[schema.Types]

	mutex    sync.Mutex
	browsing *browsing
}

var (
	_ client.Repository   = (*Provider)(nil)
	_ client.Harvester    = (*Provider)(nil)
	_ client.FormatReader = (*Provider)(nil)
	_ client.SetLister    = (*Provider)(nil)
	_ client.Introducer   = (*Provider)(nil)
	_ client.OriginFinder = (*Provider)(nil)
	_ client.IDResolver   = (*Provider)(nil)
	_ client.FormSearcher = (*Provider)(nil)
	_ client.Refresher    = (*Provider)(nil)
	_ client.TypeKeeper   = (*Provider)(nil)
)

// New does no network I/O.
func New(connection *transport.Client, options Options) *Provider {
	p := &Provider{connection: connection, baseQuery: BaseQuery(options.URL), prefix: cmp.Or(options.Prefix, DublinCore), warn: options.Warn, sleep: transport.Sleep}
	if p.warn == nil {
		p.warn = func(string) {}
	}
	return p
}

// Detect reports whether an OAI-PMH provider answers at the address.
func Detect(ctx context.Context, connection *transport.Client) (bool, error) {
	return DetectAt(ctx, connection, "")
}

// DetectAt is Detect for an address that may have a query.
func DetectAt(ctx context.Context, connection *transport.Client, address string) (bool, error) {
	_, err := New(connection, Options{URL: address}).fetch(ctx, request{Verb: identify}, interactiveRetries)
	if isAbsent(err) || errors.Is(err, xmlscan.ErrCutOff) {
		return false, nil
	}
	return err == nil, err
}

// Describe implements client.Repository. It asks the provider nothing.
func (p *Provider) Describe(context.Context) (client.Facts, error) {
	return client.Facts{
		Product:  "OAI-PMH provider",
		ReadOnly: "OAI-PMH can only read records; change them in the system that they come from",
		Unsorted: true, Unsearchable: true,
	}, nil
}

// Refresh implements client.Refresher.
func (p *Provider) Refresh() {
	p.identity.Forget()
	p.types.Forget()
}

// Close implements client.Repository.
func (p *Provider) Close() error {
	p.connection.Close()
	return nil
}
