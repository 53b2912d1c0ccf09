package cordra

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// answer is a reply, and who it was given to.
type answer struct {
	*transport.Reply
	to client.Identity
	// stream is the body of a success that was asked for as one.
	stream io.ReadCloser
}

// call sends a request as the user.
func (c *Client) call(ctx context.Context, request transport.Request) (answer, error) {
	return c.send(ctx, request, false)
}

// send takes a 401 to mean that nothing was done, so even a write can go once more with a new token.
func (c *Client) send(ctx context.Context, request transport.Request, streamed bool) (answer, error) {
	if err := c.admit(ctx, request); err != nil {
		return answer{}, err
	}
	var used pass
	for renewed := false; ; renewed = true {
		var err error
		if used, err = c.currentPass(ctx, used, readsRecord(request)); err != nil {
			return answer{}, err
		}
		got, signed := answer{to: c.actingAs(used.identity)}, used.sign(c.withOptions(request))
		if streamed {
			got.Reply, got.stream, err = c.http.Stream(ctx, signed)
		} else {
			got.Reply, err = c.http.Do(ctx, signed)
		}
		switch {
		case err != nil:
			return answer{}, err
		case got.OK() && !got.IsWebPage():
			c.session.proved.Store(true)
			return got, nil
		case got.Status == http.StatusUnauthorized && used.isDirect:
			return answer{}, c.refuseSecret(ctx, got.Reply)
		case got.Status == http.StatusUnauthorized && used.token != "" && !renewed:
			continue
		}
		// Only a read that fails pays for finding out whether this is a Cordra, and running.
		_, err = c.IsLegacy(ctx)
		return got, err
	}
}

func readsRecord(request transport.Request) bool {
	return request.Method == "" && strings.HasPrefix(request.Path, objectsPath) && request.Query.Has("full")
}

func (c *Client) withOptions(request transport.Request) transport.Request {
	if c.options.AsUser != "" {
		request = withHeader(request, "As-User", c.options.AsUser)
	}
	if c.options.RequestContext != "" && !request.Query.Has("requestContext") {
		query := url.Values{"requestContext": {c.options.RequestContext}}
		maps.Copy(query, request.Query)
		request.Query = query
	}
	return request
}

func withHeader(request transport.Request, name, value string) transport.Request {
	request.Header = request.Header.Clone()
	if request.Header == nil {
		request.Header = http.Header{}
	}
	request.Header.Set(name, value)
	return request
}

// ask sends a request whose success is JSON. The deed continues "may not".
func (c *Client) ask(ctx context.Context, request transport.Request, deed string) (*record.Node, error) {
	got, err := c.call(ctx, request)
	if err != nil {
		return nil, err
	}
	body := parseLenient(got.Reply)
	if !got.OK() || body == nil {
		return nil, c.failure(got, deed)
	}
	return body, nil
}

func (p pass) sign(request transport.Request) transport.Request {
	if p.authorization == "" {
		return request
	}
	return withHeader(request, "Authorization", p.authorization)
}

// jsonRequest sends a tree as it stands, so that what nobody edited keeps its bytes.
func jsonRequest(method, path string, body *record.Node) transport.Request {
	return transport.Request{
		Method: method,
		Path:   path,
		// Without the charset, Cordra may read Latin-1.
		Header: http.Header{"Content-Type": {"application/json; charset=utf-8"}},
		Body:   []byte(strings.TrimPrefix(body.JSON(), "\uFEFF")),
	}
}

// parse gives nil for a body that is not JSON.
func parse(reply *transport.Reply) *record.Node {
	root, err := record.Parse(string(reply.Body))
	if err != nil {
		return nil
	}
	return root
}

// parseLenient also reads the replies that Cordra writes in Latin-1. Nothing in them may be saved.
func parseLenient(reply *transport.Reply) *record.Node {
	if utf8.Valid(reply.Body) {
		return parse(reply)
	}
	decoded, err := charmap.ISO8859_1.NewDecoder().Bytes(reply.Body)
	if err != nil {
		return nil
	}
	return parse(&transport.Reply{Body: decoded})
}

// messageOf is the server's own account of an error, or "".
func messageOf(reply *transport.Reply) string {
	if reply.OK() || reply.IsWebPage() {
		return ""
	}
	body := parseLenient(reply)
	if body == nil {
		return strings.TrimSpace(string(reply.Body))
	}
	return cmp.Or(body.Member("message").Text(), body.Member("error_description").Text(), body.Member("error").Text())
}

func demandsHTTPS(reply *transport.Reply) bool {
	return reply.Status == http.StatusForbidden && strings.Contains(messageOf(reply), "requires HTTPS")
}

func (c *Client) httpsRequired() error {
	return hint.With(client.Errorf(client.ErrForbidden, "the Cordra at %s allows signing in only over HTTPS", c.http.Host()),
		"give its https:// address, often on port 8443, with %s", hint.Setting("url=URL"))
}

// failure words an answer that is not the one hoped for. The deed continues "may not", as in "read test/1".
func (c *Client) failure(got answer, deed string) error {
	return c.failureSaying(got, deed, messageOf(got.Reply))
}

func (c *Client) failureSaying(got answer, deed, message string) error {
	deed, user := text.Visible(deed), text.Visible(got.to.Name)
	switch {
	case got.Status == http.StatusUnauthorized && got.to.IsGuest():
		return hint.With(client.Errorf(client.ErrSignIn, "you must be signed in to %s", deed), "run %s", hint.Command("login"))
	case got.Status == http.StatusUnauthorized && c.options.AsUser != "":
		return hint.With(client.Errorf(client.ErrForbidden, "only admin may act as another user"),
			"sign in as admin, or stop with %s", hint.Setting("as_user="))
	case got.Status == http.StatusUnauthorized:
		return hint.With(client.Errorf(client.ErrSignIn, "%s no longer accepts the sign-in of %s", c.http.Host(), user),
			"run %s again", hint.Command("login"))
	case demandsHTTPS(got.Reply):
		return c.httpsRequired()
	case got.Status == http.StatusForbidden:
		if message != "" {
			deed += " (" + transport.Quote(message) + ")"
		}
		return client.Errorf(client.ErrForbidden, "%s may not %s; ask the repository's administrator for the right, or sign in as someone else", cmp.Or(user, "a guest"), deed)
	case message == readOnlyMessage:
		return client.Errorf(client.ErrForbidden, "the Cordra at %s is set to read-only, so nothing was changed; ask its administrator", c.http.Host())
	case got.Status == http.StatusBadRequest && message != "" && !got.WantsHTTPS():
		return fmt.Errorf("the server refused to %s (%s); correct that and try again", deed, transport.Quote(message))
	}
	return c.http.Unexpected(got.Reply, message)
}

const readOnlyMessage = "Cordra is read-only"
