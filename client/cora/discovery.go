package cora

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// site is what discovery learns about a server.
type site struct {
	Product string
	// Old servers, from before May 2025, have other media types.
	Old bool
	// The login addresses are those that the server names, which can be wrong.
	AppTokenLogin, PasswordLogin string
}

// mediaType spells out a name such as "record+json".
func (s site) mediaType(name string) string {
	switch {
	case strings.Contains(name, "/"):
		return name
	case s.Old:
		return "application/vnd.uub." + strings.Replace(name, "recordgroup", "record", 1)
	}
	return "application/vnd.cora." + name
}

var (
	errNotCora = errors.New("not a Cora")
	restSuffix = text.Pattern(`([^/])/rest(/record(/[^?#]*)?)?/*([?#].*)?$`)
)

// BaseURL drops the REST routes from a typed address: /rest, /rest/record, and a record's own.
func BaseURL(typed string) string {
	return restSuffix().ReplaceAllString(strings.TrimSpace(typed), "$1")
}

// Detect reports whether a server is a Cora. It sends no credentials.
func Detect(ctx context.Context, http *transport.Client) (bool, error) {
	_, err := discover(ctx, http)
	if errors.Is(err, errNotCora) {
		return false, nil
	}
	return err == nil, err
}

func (c *Client) findSite(ctx context.Context) (site, error) {
	return c.site.Get(ctx, func(ctx context.Context) (site, error) {
		if known := c.cache.read().Site; known != (site{}) && !c.site.WasForgotten() {
			return known, nil
		}
		found, err := discover(ctx, c.http)
		if err == nil {
			c.cache.note(func(n *notes) { n.Site = found })
		}
		return found, err
	})
}

func discover(ctx context.Context, server *transport.Client) (site, error) {
	reply, err := server.Do(ctx, transport.Request{Path: "rest/", Header: http.Header{"Accept": {site{}.mediaType("deploymentInfo+json")}}})
	if errors.Is(err, client.ErrUnreachable) || errors.Is(err, transport.ErrTooLarge) {
		return site{}, err
	}
	if err != nil || !reply.OK() {
		return probe(ctx, server)
	}
	// The reply also holds the secrets of demo accounts, so nothing else of it is kept or quoted.
	info := parse(reply)
	if info.Member("coraVersion") == nil && info.Member("urls", "record") == nil {
		return probe(ctx, server)
	}
	product := transport.Quote("Cora " + info.Member("coraVersion").Text())
	if name := transport.Quote(info.Member("deploymentName").Text()); name != "" {
		product += " (" + name + ")"
	}
	return site{Product: product, AppTokenLogin: info.Member("urls", "appTokenLogin").Text(), PasswordLogin: info.Member("urls", "passwordLogin").Text()}, nil
}

// probe knows a server without deployment info by the media types that it offers.
func probe(ctx context.Context, server *transport.Client) (site, error) {
	candidates := []site{{Product: "Cora"}, {Product: "Cora (before May 2025)", Old: true}}
	var statuses []int
	for _, candidate := range candidates {
		accept := candidate.mediaType(listJSON)
		reply, stream, err := server.Stream(ctx, transport.Request{Path: recordsPath + "recordType/", Header: http.Header{"Accept": {accept}}})
		if err != nil {
			return site{}, err
		}
		if stream != nil {
			stream.Close()
			if strings.HasPrefix(strings.ToLower(reply.Header.Get("Content-Type")), strings.ToLower(accept)) {
				return candidate, nil
			}
		}
		if hidesServer(reply) {
			return site{}, server.Unexpected(reply, "")
		}
		statuses = append(statuses, reply.Status)
	}
	// One that shows guests nothing still turns down the wrong media type first.
	for i, candidate := range candidates {
		if statuses[i] == http.StatusUnauthorized && statuses[1-i] == http.StatusNotAcceptable {
			return candidate, nil
		}
	}
	return site{}, hint.With(client.Errorf(errNotCora, "there is no Cora at %s", server.URL()),
		"check the address, which is what stands before /rest/ (%s)", hint.Setting("url=URL"))
}

// hidesServer reports whether a reply says nothing about what the server is.
func hidesServer(reply *transport.Reply) bool {
	return reply.Status >= http.StatusInternalServerError || reply.WantsHTTPS() ||
		reply.Status == http.StatusTooManyRequests || reply.Status == http.StatusProxyAuthRequired
}
