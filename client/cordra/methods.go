package cordra

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// Methods implements client.MethodCaller. Cordra 1.0.7 has none.
func (c *Client) Methods(ctx context.Context, id string) ([]string, error) {
	return c.listMethods(ctx, url.Values{"objectId": {id}}, id, c.notFound(id))
}

// TypeMethods lists the methods of a type's records, or its static ones.
func (c *Client) TypeMethods(ctx context.Context, typeName string, static bool) ([]string, error) {
	query := url.Values{"type": {typeName}}
	if static {
		query.Set("static", "true")
	}
	return c.listMethods(ctx, query, typeName, c.noType(typeName))
}

func (c *Client) listMethods(ctx context.Context, query url.Values, owner string, missing error) ([]string, error) {
	if legacy, err := c.IsLegacy(ctx); err != nil || legacy {
		return nil, err
	}
	got, err := c.call(ctx, transport.Request{Path: "listMethods", Query: query})
	if err != nil {
		return nil, err
	}
	switch names := textsIn(parse(got.Reply)); {
	case isMissing(got):
		return nil, missing
	case got.OK() && names != nil:
		return names, nil
	}
	return nil, c.failure(got, "list the methods of "+owner)
}

// Invocation is a call of a record's method or, without an ID, of a type's static one.
type Invocation struct {
	ID, Type, Method string
	// Argument and Context may be nil. Context replaces the client's RequestContext.
	Argument, Context *record.Node
	// Input is sent as it is, in place of an Argument, if there is a MediaType.
	Input     []byte
	MediaType string
	// ByGet is for a method that allows it, and changes nothing.
	ByGet bool
}

// Call implements client.MethodCaller. A result that is not JSON comes as text.
func (c *Client) Call(ctx context.Context, id, method string, argument *record.Node) (*record.Node, error) {
	body, err := c.Invoke(ctx, Invocation{ID: id, Method: method, Argument: argument})
	if err != nil || len(body) == 0 {
		return nil, err
	}
	return cmp.Or(parse(&transport.Reply{Body: body}), record.NewString(strings.ToValidUTF8(string(body), "\uFFFD"))), nil
}

// Invoke gives the method's result as it came.
func (c *Client) Invoke(ctx context.Context, call Invocation) ([]byte, error) {
	if err := c.needModern(ctx, "call methods"); err != nil {
		return nil, err
	}
	request := transport.Request{Method: http.MethodPost, Path: "call"}
	if call.Argument != nil && !call.ByGet {
		request = jsonRequest(http.MethodPost, "call", call.Argument)
	}
	if call.MediaType != "" {
		if err := c.needLater(ctx, "hand a method anything but JSON"); err != nil {
			return nil, err
		}
		request.Body, request.Header = call.Input, http.Header{"Content-Type": {call.MediaType}}
	}
	request.Query = url.Values{"method": {call.Method}, "objectId": {call.ID}}
	if call.ID == "" {
		request.Query = url.Values{"method": {call.Method}, "type": {call.Type}}
	}
	if call.Context != nil {
		request.Query.Set("requestContext", call.Context.Compact())
	}
	if call.ByGet {
		if err := c.needLater(ctx, "call a method by GET"); err != nil {
			return nil, err
		}
		// Nothing shows that the method is as harmless as that, so it is not tried again.
		request.Method, request.Effect = http.MethodGet, transport.Write
		if call.Argument != nil {
			request.Query.Set("params", call.Argument.Compact())
		}
	}
	got, err := c.call(ctx, request)
	owner := text.Visible(cmp.Or(call.ID, call.Type))
	switch {
	case err != nil:
		return nil, err
	case got.OK():
		return got.Body, nil
	case got.Status == http.StatusNotFound && !got.IsWebPage():
		return nil, hint.With(client.Errorf(client.ErrNotFound, "there is no %s, or it has no method %s", owner, text.Visible(call.Method)),
			"%s lists those that there are", hint.Command("cordra methods"))
	}
	return nil, c.failure(got, "call "+call.Method+" on "+owner)
}
