package cordra

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

// release is as much of the version as can be told: no Cordra reports its own.
type release string

const (
	release1     release = "Cordra 1.0"
	release2     release = "Cordra 2.0"
	releaseLater release = "Cordra 2.1 or later"
)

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
	legacy  bool
	state   string
	details *record.Node
}

func probe(ctx context.Context, server *transport.Client) (status, error) {
	reply, err := server.Do(ctx, transport.Request{Path: "startupStatus"})
	if err != nil {
		return status{}, err
	}
	if state := parse(reply).Member("state").Text(); slices.Contains(startupStates, state) {
		return status{state: state, details: parse(reply).Member("details")}, nil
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
	return status{}, hint.With(client.Errorf(errNotCordra, "there is no Cordra at %s", server.URL()),
		"check the address, which may need a path such as /cordra (%s)", hint.Setting("url=URL"))
}

// hidesServer reports whether a reply says nothing about what the server is or has.
func hidesServer(reply *transport.Reply) bool {
	return reply.Status >= http.StatusInternalServerError || reply.WantsHTTPS() ||
		reply.Status == http.StatusTooManyRequests || reply.Status == http.StatusProxyAuthRequired
}

// IsLegacy reports whether the server is a 1.0.7. It fails unless it is a Cordra that is running.
func (c *Client) IsLegacy(ctx context.Context) (bool, error) {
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

// features is what a server has been seen to do.
type features struct {
	release release
	// facets covers filter queries too. A server without them ignores both in silence.
	facets bool
}

// findRelease costs a request more than IsLegacy, so reading a record does without it.
func (c *Client) findRelease(ctx context.Context) (release, error) {
	found, err := c.findFeatures(ctx)
	return found.release, err
}

// findFeatures asks as the user. To a guest, a later server whose hook refuses the search looks like a 2.0.
func (c *Client) findFeatures(ctx context.Context) (features, error) {
	return c.features.Get(ctx, func(ctx context.Context) (features, error) {
		if seen := c.guestsFeatures.Load(); seen != nil && seen.release == releaseLater {
			return *seen, nil
		}
		if current, err := c.currentPass(ctx, pass{}, false); err != nil {
			return features{}, err
		} else if current == (pass{}) {
			return c.featuresForGuests(ctx)
		}
		return c.probeFeatures(ctx, func(ctx context.Context, request transport.Request) (*transport.Reply, error) {
			got, err := c.call(ctx, request)
			return got.Reply, err
		})
	})
}

// featuresSoFar never signs in, but uses a sign-in that has been made.
func (c *Client) featuresSoFar(ctx context.Context) (features, error) {
	if c.session.isSignedIn.Load() {
		return c.findFeatures(ctx)
	}
	return c.featuresForGuests(ctx)
}

func (c *Client) featuresForGuests(ctx context.Context) (features, error) {
	if seen := c.guestsFeatures.Load(); seen != nil {
		return *seen, nil
	}
	found, err := c.probeFeatures(ctx, c.http.Do)
	if err == nil {
		c.guestsFeatures.Store(&found)
	}
	return found, err
}

func (c *Client) probeFeatures(ctx context.Context, send func(context.Context, transport.Request) (*transport.Reply, error)) (features, error) {
	if legacy, err := c.IsLegacy(ctx); err != nil || legacy {
		return features{release: release1}, err
	}
	reply, err := send(ctx, transport.Request{Path: searchPath, Query: url.Values{
		"query": {everything}, "pageSize": {"1"}, "ids": {"true"},
		"facets": {`[{"field":"type"}]`}, "filterQueries": {`["type:\"no such type\""]`},
	}})
	if err != nil {
		return features{}, err
	}
	switch body := parse(reply); {
	case hidesServer(reply):
		return features{}, c.http.Unexpected(reply, messageOf(reply))
	case reply.OK() && body.Member("results") != nil:
		return features{releaseLater, body.Member("facets") != nil && body.Member("results").Len() == 0}, nil
	}
	return features{release: release2}, nil
}

// Product is that of Describe, but signs in first if a guest cannot tell.
func (c *Client) Product(ctx context.Context) (string, error) {
	found, err := c.findRelease(ctx)
	return string(found), err
}

// forgetUsersView is for when the user changes, on whom it depends what the server shows of itself.
func (c *Client) forgetUsersView() {
	c.features.Forget()
	c.batches.Forget()
	c.Refresh()
}

// needModern refuses what 1.0.7 lacks, or would ignore in silence. The deed continues "cannot".
func (c *Client) needModern(ctx context.Context, deed string) error {
	legacy, err := c.IsLegacy(ctx)
	if legacy {
		return c.lacks(release1, deed, "2.0")
	}
	return err
}

func (c *Client) needLater(ctx context.Context, deed string) error {
	found, err := c.findRelease(ctx)
	if err == nil && found != releaseLater {
		return c.lacks(found, deed, "2.1 or later")
	}
	return err
}

func (c *Client) lacks(found release, deed, needed string) error {
	return client.Errorf(client.ErrForbidden, "%s runs %s, which cannot %s; that takes Cordra %s", c.http.Host(), found, deed, needed)
}
