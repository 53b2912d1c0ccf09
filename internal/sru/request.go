package sru

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
)

// MaxReplyBytes bounds one reply.
const MaxReplyBytes = 32 << 20

// parameters are the protocol's own. An address has them if it was copied from a request.
var parameters = []string{"operation", "version", "query", "startrecord", "maximumrecords", "recordschema", "recordpacking", "recordxmlescaping", "sortkeys", "stylesheet"}

// BaseQuery is the part of an address's query that belongs to the base URL, as it was written.
func BaseQuery(address string) string {
	address, _, _ = strings.Cut(strings.TrimSpace(address), "#")
	_, query, _ := strings.Cut(address, "?")
	pairs := slices.DeleteFunc(strings.Split(query, "&"), func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		return pair == "" || slices.Contains(parameters, strings.ToLower(name))
	})
	return strings.Join(pairs, "&")
}

// errForeign is an answer that is not SRU's.
var errForeign = errors.New("not SRU")

// ask starts with version 1.1, which most servers take, and goes over to 1.2 for one that refuses it.
func (c *Catalogue) ask(ctx context.Context, asked url.Values) (*reply, error) {
	if version := c.version.Load(); version != nil {
		return c.askIn(ctx, *version, asked)
	}
	got, err := c.askIn(ctx, "1.1", asked)
	if err != nil || !got.says(unsupportedVersion) {
		return got, err
	}
	c.version.Store(new("1.2"))
	return c.ask(ctx, asked)
}

func (c *Catalogue) askIn(ctx context.Context, version string, asked url.Values) (*reply, error) {
	query, _ := url.ParseQuery(BaseQuery(c.options.URL)) // a pair that is badly escaped is dropped
	maps.Copy(query, asked)
	query.Set("version", version)
	answer, err := c.send(ctx, query)
	if err != nil {
		return nil, err
	}
	got, err := parseReply(string(answer.Body))
	switch {
	case err == nil && (answer.OK() || len(got.Diagnostics) > 0):
		return got, nil
	case answer.OK() && !errors.Is(err, errForeign):
		return nil, hint.With(client.Errorf(errForeign, "the reply from %s cannot be read (%s)", c.connection.Host(), transport.Quote(err.Error())),
			"try again, and tell the library if it persists")
	}
	return nil, client.Errorf(errForeign, "%w", c.connection.Unexpected(answer, ""))
}

// send also tries the address with a last slash, which a profile does not keep and some servers need.
func (c *Catalogue) send(ctx context.Context, query url.Values) (*transport.Reply, error) {
	request := transport.Request{URL: c.connection.URL(), Query: query, Limit: MaxReplyBytes}
	answer, err := c.connection.Do(ctx, request)
	if err != nil || answer.Status != http.StatusNotFound {
		return answer, err
	}
	request.URL += "/"
	if other, err := c.connection.Do(ctx, request); err == nil && other.OK() {
		return other, nil
	}
	return answer, nil
}
