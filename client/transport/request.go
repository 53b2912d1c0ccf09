package transport

import (
	"cmp"
	"context"
	"crypto/tls"
	"io"
	"net/http"
	"net/url"
	"time"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

// DefaultLimit is the largest reply, after decompression, unless a Request says otherwise.
const DefaultLimit = record.MaxBytes

// Effect is what a request does to the server, and so what may be done when it fails.
type Effect uint8

// The effects.
const (
	// ByMethod is Read for GET and HEAD, and Write for the rest.
	ByMethod Effect = iota
	// Read is tried again after a failure that may pass.
	Read
	// Write is sent once. If it may have arrived but no answer did, the error is a
	// *client.UnknownOutcomeError.
	Write
	// Harmless, such as a sign-in or a dry run, is sent once but changes no data.
	Harmless
)

// Request is one call to the server.
type Request struct {
	// Method is GET by default.
	Method string
	// Path is below the base URL, already escaped, without a leading slash.
	Path string
	// URL replaces Path with a whole address that the server gave. Unless the
	// Client Owns it, nothing is sent.
	URL    string
	Query  url.Values
	Header http.Header
	// SecretHeader is sent like Header, but the request then follows no redirect at all.
	SecretHeader http.Header
	Body         []byte
	// Source replaces Body with one that is too large to hold.
	Source *Source
	Effect Effect
	// Secret marks a request that holds credentials anywhere but in the
	// Authorization header, which always counts.
	Secret bool
	// KeepRedirect gives a redirect as the reply, for a server that refuses in that way.
	KeepRedirect bool
	// Limit replaces DefaultLimit.
	Limit int64
	// Patience is added to the timeout, for work that takes the server long.
	Patience time.Duration
}

func (r Request) method() string { return cmp.Or(r.Method, http.MethodGet) }

func (r Request) onlyFetches() bool {
	return r.method() == http.MethodGet || r.method() == http.MethodHead
}

func (r Request) effect() Effect {
	switch {
	case r.Effect != ByMethod:
		return r.Effect
	case r.onlyFetches():
		return Read
	}
	return Write
}

func (r Request) holdsSecret() bool {
	return r.Secret || len(r.SecretHeader) > 0 || r.Header.Get("Authorization") != ""
}

// Reply is a whole answer, of any status. Unexpected words one that the caller has no use for.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte
	// TLS is nil over plain HTTP.
	TLS *tls.ConnectionState

	effect Effect
}

// OK reports whether the status is one of success.
func (r *Reply) OK() bool { return r.Status/100 == 2 }

// Do sends a request and reads the whole reply.
func (c *Client) Do(ctx context.Context, request Request) (*Reply, error) {
	reply, _, err := c.send(ctx, request, false)
	return reply, err
}

// Stream is Do for a large reply. If that is OK, its Body is left empty and the
// caller reads and closes the stream, whose errors are worded like any other.
// Otherwise the stream is nil.
func (c *Client) Stream(ctx context.Context, request Request) (*Reply, io.ReadCloser, error) {
	return c.send(ctx, request, true)
}

func (c *Client) send(ctx context.Context, request Request, streamed bool) (*Reply, io.ReadCloser, error) {
	if err := c.CheckSecrets(); err != nil && request.holdsSecret() {
		return nil, nil, err
	}
	if request.URL != "" && !c.Owns(request.URL) {
		return nil, nil, hint.With(client.Errorf(client.ErrForbidden, "%s points to another server, which was not asked", c.Host()),
			"if the repository has moved, give its address with %s", hint.Setting("url=URL"))
	}
	for try := 1; ; try++ {
		reply, stream, err := c.attempt(ctx, request, streamed)
		pause, again := retryDelay(ctx, try, reply, err)
		if !again || request.effect() != Read && !wasTurnedAway(err) {
			return reply, stream, err
		}
		if err := c.sleep(ctx, pause); err != nil {
			return nil, nil, c.diagnose(err, false)
		}
	}
}
