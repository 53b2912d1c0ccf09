// Package alveo is the client for Alveo 3.3 and 3.6. It tells them apart by their replies, never by
// the version that they name.
package alveo

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/backoff"
)

// indexingTime is how long a write is given to show in a read.
const indexingTime = 4 * time.Second

// Client is one Alveo server.
type Client struct {
	http *transport.Client
	*memory
	timeout time.Duration
	// uploads and terms are set in the copies that Attaching and Replacing give.
	uploads []client.Upload
	terms   *Terms
}

// memory is what a client and its copies share.
type memory struct {
	// titles holds the title of each collection that has been read, by its name.
	titles sync.Map

	mutex   sync.Mutex
	login   client.Login
	checked bool
	version string
	// hits are those of the last search, for its later pages.
	hits struct {
		query string
		ids   []string
	}
}

var _ interface {
	client.Repository
	client.Creator
	client.Updater
	client.Deleter
	client.TypeKeeper
	client.Definer
	client.Authenticator
	client.Prompter
	client.FileKeeper
	client.RangeDownloader
	client.SectionLister
	client.ReferrerLister
	client.Introducer
	client.IDResolver
} = (*Client)(nil)

// New does no I/O. The login's secret is the API key.
func New(connection *transport.Client, login client.Login) *Client {
	return &Client{http: connection, memory: &memory{login: login}, timeout: indexingTime}
}

// Detect reports whether a server is an Alveo. It sends no key.
func Detect(ctx context.Context, connection *transport.Client) (bool, error) {
	version, _, err := askVersion(ctx, connection)
	return version != "", err
}

func askVersion(ctx context.Context, connection *transport.Client) (string, *transport.Reply, error) {
	reply, err := connection.Do(ctx, transport.Request{Path: "version", Header: http.Header{"Accept": {jsonType}}})
	var said struct {
		Version string `json:"API version"`
	}
	if err == nil && reply.OK() {
		_ = json.Unmarshal(reply.Body, &said) // what cannot be read names no version
	}
	return said.Version, reply, err
}

// Version is what the server calls its release, such as "v3.6.9" or "Sprint_21_demo".
func (c *Client) Version(ctx context.Context) (string, error) {
	c.mutex.Lock()
	known := c.version
	c.mutex.Unlock()
	if known != "" {
		return known, nil
	}
	version, reply, err := askVersion(ctx, c.http)
	if err != nil {
		return "", err
	}
	if version == "" {
		return "", c.http.Unexpected(reply, "not as Alveo does")
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.version = version
	return version, nil
}

// Describe implements client.Repository.
func (c *Client) Describe(ctx context.Context) (client.Facts, error) {
	version, err := c.Version(ctx)
	return client.Facts{Product: strings.TrimSpace("Alveo " + transport.Quote(version)), QuerySyntax: "Lucene", Unsorted: true}, err
}

// Introduce implements client.Introducer.
func (c *Client) Introduce(ctx context.Context) ([]client.Fact, error) {
	version, err := c.Version(ctx)
	if err != nil {
		return nil, err
	}
	facts := []client.Fact{{Label: "Address", Value: c.http.URL()}, {Label: "API version", Value: version}}
	collections, err := c.collections(ctx)
	if errors.Is(err, client.ErrSignIn) {
		return facts, nil
	} else if err != nil {
		return nil, err
	}
	facts = append(facts, client.Fact{Label: "Collections", Value: strconv.Itoa(len(collections))})
	licences, err := c.Licences(ctx)
	if errors.Is(err, client.ErrForbidden) {
		return facts, nil
	}
	for _, licence := range licences {
		facts = append(facts, client.Fact{Label: "Licence " + strconv.Itoa(licence.ID), Value: licence.Name})
	}
	return facts, err
}

// Licence is one that a collection can be put under.
type Licence struct {
	ID   int    `json:"id"`
	Name string `json:"name"`
}

// Licences is refused to researchers.
func (c *Client) Licences(ctx context.Context) (licences []Licence, err error) {
	err = c.read(ctx, "the list of licences", transport.Request{Path: "licences"}, &licences)
	return licences, err
}

// Context is the JSON-LD context that items and annotations refer to.
func (c *Client) Context(ctx context.Context) (terms json.RawMessage, err error) {
	err = c.read(ctx, "the JSON-LD context", transport.Request{Path: "schema/json-ld"}, &terms)
	return terms, err
}

// Close implements client.Repository.
func (c *Client) Close() error {
	c.http.Close()
	return nil
}

var pollPolicy = backoff.Policy{First: 20 * time.Millisecond, Max: time.Second}

// await looks again and again, until a write shows or the time is up.
func (c *Client) await(ctx context.Context, shows func() (bool, error)) (bool, error) {
	deadline := time.Now().Add(c.timeout)
	for try := 1; ; try++ {
		if shown, err := shows(); shown || err != nil || !time.Now().Before(deadline) {
			return shown, err
		}
		delay := min(pollPolicy.Delay(ctx, try), time.Until(deadline))
		if err := backoff.Sleep(ctx, delay); err != nil {
			return false, err
		}
	}
}
