package cordra

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
)

// release is as much of the version as can be told: no Cordra reports its own.
type release string

const (
	release1     release = "Cordra 1.0"
	release2     release = "Cordra 2.0"
	releaseLater release = "Cordra 2.1 or later"
)

const legacyReadOnly = "kartotek only reads from Cordra 1.0.7, which would take a dry run for a real write; " +
	"edit in its web interface, or upgrade the server to 2.x"

const (
	stateUp     = "UP"
	stateFailed = "FAILED"
)

var (
	startupStates = []string{stateUp, stateFailed, "STARTING", "NO_ATTEMPT"}
	errNotCordra  = errors.New("not a Cordra")
)

// Detect reports whether a server is a Cordra, running or not. It sends no credentials.
func Detect(ctx context.Context, http *transport.Client) (bool, error) {
	_, err := probe(ctx, http)
	if errors.Is(err, errNotCordra) {
		return false, nil
	}
	return err == nil, err
}

// status is what a Cordra tells anyone.
type status struct {
	legacy bool
	state  string
}

func probe(ctx context.Context, server *transport.Client) (status, error) {
	reply, err := server.Do(ctx, transport.Request{Path: "startupStatus"})
	if err != nil {
		return status{}, err
	}
	if state := parse(reply).Member("state").Text(); slices.Contains(startupStates, state) {
		return status{state: state}, nil
	}
	if hidesServer(reply) {
		return status{}, server.Unexpected(reply, "")
	}
	// 1.0.7 has no /startupStatus, and a proxy may keep that of 2.x to itself.
	if reply, err = server.Do(ctx, transport.Request{Path: "initData"}); err != nil {
		return status{}, err
	}
	if design := parseLenient(reply).Member("design"); design.Member("schemas").Kind() == record.Object {
		return status{legacy: design.Member("serverPrefix") != nil, state: stateUp}, nil
	}
	if hidesServer(reply) {
		return status{}, server.Unexpected(reply, "")
	}
	return status{}, client.Errorf(errNotCordra, "there is no Cordra at %s; check the address, which may need a path such as /cordra (%s)",
		server.URL(), server.Setting("url=URL"))
}

// hidesServer reports whether a reply says nothing about what the server is or has.
func hidesServer(reply *transport.Reply) bool {
	return reply.Status >= http.StatusInternalServerError || reply.WantsHTTPS() ||
		reply.Status == http.StatusTooManyRequests || reply.Status == http.StatusProxyAuthRequired
}

// isLegacy reports whether the server is a 1.0.7. It fails unless it is a Cordra that is running.
func (c *Client) isLegacy(ctx context.Context) (bool, error) {
	return c.legacy.Get(ctx, func(ctx context.Context) (bool, error) {
		found, err := probe(ctx, c.http)
		switch {
		case err != nil || found.state == stateUp:
			return found.legacy, err
		case found.state == stateFailed:
			return false, client.Errorf(client.ErrUnreachable, "the Cordra at %s failed to start; tell its administrator", c.http.Host())
		}
		return false, client.Errorf(client.ErrUnreachable, "the Cordra at %s is still starting; try again in a minute", c.http.Host())
	})
}

// findRelease costs a request more than isLegacy, so reading a record does without it.
func (c *Client) findRelease(ctx context.Context) (release, error) {
	return c.release.Get(ctx, func(ctx context.Context) (release, error) {
		if legacy, err := c.isLegacy(ctx); err != nil || legacy {
			return release1, err
		}
		reply, err := c.http.Do(ctx, transport.Request{Path: "search", Query: url.Values{"query": {everything}, "pageSize": {"1"}, "ids": {"true"}}})
		switch {
		case err != nil:
			return "", err
		case hidesServer(reply):
			return "", c.http.Unexpected(reply, messageOf(reply))
		case reply.OK() && parse(reply).Member("results") != nil:
			return releaseLater, nil
		}
		return release2, nil
	})
}

// allowWrite keeps every write, and every dry run, from a 1.0.7.
func (c *Client) allowWrite(ctx context.Context) error {
	legacy, err := c.isLegacy(ctx)
	if legacy {
		return client.Errorf(client.ErrForbidden, legacyReadOnly)
	}
	return err
}
