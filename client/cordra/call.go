package cordra

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// answer is a reply, and who it was given to.
type answer struct {
	*transport.Reply
	to client.Identity
}

// call sends a request as the user. A 401 means that nothing was done, so even a
// write can be sent once more with a new token.
func (c *Client) call(ctx context.Context, request transport.Request) (answer, error) {
	var used pass
	for renewed := false; ; renewed = true {
		var err error
		if used, err = c.currentPass(ctx, used); err != nil {
			return answer{}, err
		}
		if _, err := c.isLegacy(ctx); err != nil {
			return answer{}, err
		}
		reply, err := c.http.Do(ctx, used.sign(request))
		if err != nil || reply.Status != http.StatusUnauthorized || used.token == "" || renewed {
			return answer{reply, used.identity}, err
		}
	}
}

func (p pass) sign(request transport.Request) transport.Request {
	if p.authorization != "" {
		if request.Header = request.Header.Clone(); request.Header == nil {
			request.Header = http.Header{}
		}
		request.Header.Set("Authorization", p.authorization)
	}
	return request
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
	return client.Errorf(client.ErrForbidden, "the Cordra at %s allows signing in only over HTTPS; give its https:// address, often on port 8443, with %s",
		c.http.Host(), c.http.Setting("url=URL"))
}

// failure words an answer that is not the one hoped for. The deed continues "may not", as in "read test/1".
func (c *Client) failure(got answer, deed string) error {
	return c.failureSaying(got, deed, messageOf(got.Reply))
}

func (c *Client) failureSaying(got answer, deed, message string) error {
	deed, user := text.Visible(deed), text.Visible(got.to.Name)
	switch {
	case got.Status == http.StatusUnauthorized && got.to.IsGuest():
		return client.Errorf(client.ErrSignIn, "you must be signed in to %s; run `kartotek login`", deed)
	case got.Status == http.StatusUnauthorized:
		return client.Errorf(client.ErrSignIn, "%s no longer accepts the sign-in of %s; run `kartotek login` again", c.http.Host(), user)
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
