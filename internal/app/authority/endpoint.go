package authority

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/client/transport"
	"kartotek/internal/app/service"
	"kartotek/internal/record"
)

// endpoint is a service that answers in JSON.
type endpoint struct {
	service service.Service
	remote  *transport.Client
}

func (e endpoint) Close() { e.remote.Close() }

func (e endpoint) ask(ctx context.Context, request transport.Request) (*record.Node, error) {
	request.Effect, request.Limit = transport.Read, maxReplyBytes
	reply, err := e.remote.Do(ctx, request)
	if err != nil {
		return nil, e.service.Failed(err)
	}
	if reply.Status == http.StatusUnauthorized {
		return nil, e.service.Failed(errors.New("it wants credentials, and none are ever sent to a service"))
	}
	body, err := record.Parse(string(reply.Body))
	if !reply.OK() || err != nil || body.Kind() != record.Object {
		return nil, e.service.Failed(e.remote.Unexpected(reply, complaint(body)))
	}
	return body, nil
}

// post sends one member of a form to the service's address as it is, with any query of its own.
func (e endpoint) post(ctx context.Context, name string, value []byte) (*record.Node, error) {
	return e.ask(ctx, transport.Request{
		Method: http.MethodPost, URL: e.service.URL, Body: []byte(url.Values{name: {string(value)}}.Encode()),
		Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Accept": {"application/json"}},
	})
}

// complaint is a service's own message. Errors have no set form.
func complaint(body *record.Node) string {
	for _, name := range []string{"message", "error", "details"} {
		if said := plain(body.Member(name)); said != "" {
			return said
		}
	}
	return ""
}

// plain is a text or number on one line, and "" for anything else.
func plain(value *record.Node) string {
	if value.Kind() != record.String && value.Kind() != record.Number {
		return ""
	}
	return norm.NFC.String(strings.Join(strings.Fields(value.Text()), " "))
}

// each takes a lone value for a list of one.
func each(value *record.Node) []*record.Node {
	switch value.Kind() {
	case record.Array:
		return value.Children()
	case record.Absent, record.Null:
		return nil
	}
	return []*record.Node{value}
}
