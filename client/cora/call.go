package cora

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

const recordsPath = "rest/record/"

// Media types, without the vendor's prefix.
const (
	recordJSON = "record+json"
	groupJSON  = "recordgroup+json"
	listJSON   = "recordList+json"
)

// request leaves the spelling of its media types to the site.
type request struct {
	transport.Request
	accept, contentType string
	// streamed leaves the body of a good answer in its stream, which the caller closes.
	streamed bool
}

func fetching(path, accept string) request {
	return request{Request: transport.Request{Path: path}, accept: accept}
}

func posting(path string, body *record.Node) request {
	return request{Request: transport.Request{Method: http.MethodPost, Path: path, Body: []byte(body.Compact())}, accept: recordJSON, contentType: groupJSON}
}

// answer is a reply, and who it was given to.
type answer struct {
	*transport.Reply
	stream io.ReadCloser
	to     *pass
}

// call sends a request as the user. A 401 means that nothing was done, so even a
// write can be sent once more with a new token.
func (c *Client) call(ctx context.Context, r request) (answer, error) {
	var used *pass
	for again := false; ; again = true {
		var err error
		if used, err = c.currentPass(ctx, used); err != nil {
			return answer{}, err
		}
		got, err := c.send(ctx, r, used)
		if err != nil || got.Status != http.StatusUnauthorized || used == guest || again {
			return got, err
		}
	}
}

// send finds out anew what the server is when its media types are refused, as after an upgrade.
func (c *Client) send(ctx context.Context, r request, as *pass) (answer, error) {
	known, err := c.findSite(ctx)
	if err != nil {
		return answer{}, err
	}
	got, err := c.sendTo(ctx, known, r, as)
	if err != nil || got.Status != http.StatusNotAcceptable && got.Status != http.StatusUnsupportedMediaType {
		return got, err
	}
	c.site.Forget()
	found, err := c.findSite(ctx)
	if err != nil || found.Old == known.Old {
		return got, err
	}
	return c.sendTo(ctx, found, r, as)
}

func (c *Client) sendTo(ctx context.Context, server site, r request, as *pass) (got answer, err error) {
	r.Header = http.Header{}
	for header, name := range map[string]string{"Accept": r.accept, "Content-Type": r.contentType} {
		if name != "" {
			r.Header.Set(header, server.mediaType(name))
		}
	}
	got.to = as
	if as != guest {
		r.SecretHeader = http.Header{"authToken": {as.token}}
	}
	if r.streamed {
		got.Reply, got.stream, err = c.http.Stream(ctx, r.Request)
	} else {
		got.Reply, err = c.http.Do(ctx, r.Request)
	}
	return got, err
}

// parse gives nil for a body that is not JSON.
func parse(reply *transport.Reply) *record.Node {
	root, err := record.Parse(string(reply.Body))
	if err != nil {
		return nil
	}
	return root
}

// message is the server's own account of an error, or "".
func (a answer) message() string {
	if a.OK() || a.IsWebPage() {
		return ""
	}
	return strings.TrimSpace(string(a.Body))
}

// isMissing tells Cora's own 404 from that of a proxy, which says nothing about the record.
func (a answer) isMissing() bool {
	return a.Status == http.StatusNotFound && strings.Contains(strings.ToLower(a.message()), "record")
}

func (a answer) isLinkedTo() bool {
	return a.Status == http.StatusMethodNotAllowed && strings.Contains(a.message(), "linking to it")
}

func (a answer) isDenied() bool {
	return a.Status == http.StatusUnauthorized || a.Status == http.StatusForbidden
}

// failure words an answer that is not the one hoped for. The deed continues "may not", as in "read alvin-record/1".
func (c *Client) failure(got answer, deed string) error {
	switch reason := withoutPreamble(got.message()); {
	case got.isDenied():
		return denial(got.to, deed)
	case got.Status == http.StatusBadRequest && reason != "" && !got.WantsHTTPS():
		return fmt.Errorf("the server refused to %s (%s); correct that and try again", text.Visible(deed), transport.Quote(reason))
	default:
		return c.http.Unexpected(got.Reply, reason)
	}
}

// denial is ErrSignIn only for a guest. A user's token has just been replaced, so signing in again would not help.
func denial(to *pass, deed string) error {
	if to == guest {
		return hint.With(client.Errorf(client.ErrSignIn, "you must be signed in to %s", text.Visible(deed)),
			"run %s", hint.Command("login"))
	}
	return client.Errorf(client.ErrForbidden, "%s may not %s; ask the repository's administrator for the right, or sign in as someone else",
		text.Visible(cmp.Or(to.identity.Name, "this user")), text.Visible(deed))
}
