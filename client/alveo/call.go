package alveo

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

const (
	jsonType = "application/json"
	// listLimit bounds a reply that names every item of a collection, of which there may be a million.
	listLimit = 256 << 20
	// maxListValues bounds the memory for such a reply, as its size does not.
	maxListValues = 4_000_000
)

// refusal is a reply that is no success.
type refusal struct {
	error
	status int
	// said is the server's own message; "" for a web page, as from a route that it lacks.
	said string
	// target is where a redirect leads.
	target url.URL
}

func (r *refusal) Unwrap() error { return r.error }

// refusedWith gives the refusal in an error if it has that status, or else nil.
func refusedWith(err error, status int) *refusal {
	if refused, is := errors.AsType[*refusal](err); is && refused.status == status {
		return refused
	}
	return nil
}

func isUnknown(err error) bool {
	_, is := errors.AsType[*client.UnknownOutcomeError](err)
	return is
}

// withKey readies a request. Only one that asks for JSON, or for a download, is authenticated by its key.
func withKey(request transport.Request, key string) transport.Request {
	header := http.Header{"Accept": {cmp.Or(request.Header.Get("Accept"), jsonType)}}
	if request.Body != nil || request.Source != nil {
		header.Set("Content-Type", cmp.Or(request.Header.Get("Content-Type"), jsonType))
	}
	if part := request.Header.Get("Range"); part != "" {
		header.Set("Range", part)
	}
	request.Header, request.SecretHeader, request.KeepRedirect = header, http.Header{"X-Api-Key": {key}}, true
	return request
}

// call gives only a reply of success. what names the thing asked about, for messages.
func (c *Client) call(ctx context.Context, what string, request transport.Request) (*transport.Reply, error) {
	key, err := c.key(ctx)
	if err != nil {
		return nil, err
	}
	reply, err := c.http.Do(ctx, withKey(request, key))
	if err == nil && !reply.OK() {
		err = c.refusal(what, reply)
	}
	return reply, err
}

// stream is call for a download of any length.
func (c *Client) stream(ctx context.Context, what string, request transport.Request) (*transport.Reply, io.ReadCloser, error) {
	key, err := c.key(ctx)
	if err != nil {
		return nil, nil, err
	}
	request.Limit = 1 << 60
	reply, body, err := c.http.Stream(ctx, withKey(request, key))
	if err == nil && !reply.OK() {
		err = c.refusal(what, reply)
	}
	return reply, body, err
}

func (c *Client) read(ctx context.Context, what string, request transport.Request, into any) error {
	reply, err := c.call(ctx, what, request)
	if err == nil && bytes.Count(reply.Body, []byte(",")) > maxListValues {
		return fmt.Errorf("the reply from %s has more values than the limit of %d; ask for less at a time", c.http.Host(), maxListValues)
	}
	if err == nil && json.Unmarshal(reply.Body, into) != nil {
		return c.http.Unexpected(reply, "")
	}
	return err
}

// write gives the server's words of success, of which there may be none.
func (c *Client) write(ctx context.Context, what string, request transport.Request) (string, error) {
	reply, err := c.call(ctx, what, request)
	if err != nil {
		return "", err
	}
	var answer struct {
		Success  json.RawMessage
		Error    string
		Failures []string
	}
	err = json.Unmarshal(reply.Body, &answer)
	if complaint := cmp.Or(answer.Error, strings.Join(answer.Failures, "; ")); complaint != "" {
		return "", refusedBecause(what, complaint)
	}
	if err != nil || answer.Success == nil {
		return "", c.http.Unexpected(reply, "")
	}
	var words string
	_ = json.Unmarshal(answer.Success, &words) // it may also be null, or a list of names
	return words, nil
}

func withJSON(method, path string, body any) transport.Request {
	encoded, _ := json.Marshal(body) // only plain values get here
	return transport.Request{Method: method, Path: path, Body: encoded}
}

func refusedBecause(what, said string) error {
	return fmt.Errorf("the server refused the request for %s: %s", text.Visible(what), transport.Quote(said))
}

func (c *Client) refusal(what string, reply *transport.Reply) error {
	var body struct{ Error string }
	_ = json.Unmarshal(reply.Body, &body) // a web page has no message
	refused := &refusal{status: reply.Status, said: body.Error}
	if target, err := url.Parse(reply.Header.Get("Location")); err == nil {
		refused.target = url.URL{Scheme: target.Scheme, Host: target.Host, Path: target.Path}
	}
	what = text.Visible(what)
	switch status, target := reply.Status, refused.target.Path; {
	case status == http.StatusUnauthorized, strings.HasSuffix(target, "/users/sign_in"):
		refused.error = hint.With(client.Errorf(client.ErrSignIn, "%s does not take this API key", c.http.Host()),
			"get the current one from the web application, and run %s", hint.Command("login"))
	case refused.said == "access-denied", strings.Contains(target, "licence_agreements"):
		refused.error = client.Errorf(client.ErrForbidden, "you may not read %s; accept its collection's licence, or ask for access, at %s/account/licence_agreements", what, c.http.URL())
	case status == http.StatusForbidden && refused.said != "":
		refused.error = client.Errorf(client.ErrForbidden, "%w; that takes its owner's key, or a higher role", refusedBecause(what, refused.said))
	case status == http.StatusNotFound && refused.said != "":
		refused.error = client.Errorf(client.ErrNotFound, "%s was not found on %s", what, c.http.Host())
	case status/100 == 3:
		refused.error = hint.With(fmt.Errorf("%s redirects to %s, where your API key was not sent", c.http.Host(), transport.Quote(refused.target.String())),
			"if the server has moved, give its address with %s", hint.Setting("url=URL"))
	case refused.said != "" && (status == http.StatusBadRequest || status == http.StatusConflict || status == http.StatusPreconditionFailed):
		refused.error = refusedBecause(what, refused.said)
	default:
		refused.error = c.http.Unexpected(reply, refused.said)
	}
	return refused
}
