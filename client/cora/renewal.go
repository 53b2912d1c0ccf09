package cora

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
)

const (
	usualLife = 10 * time.Minute
	// longestNap is short because timers stand still while the computer sleeps.
	longestNap = 15 * time.Second
	// clockSlack is more than the error of a Date header, which has whole seconds.
	clockSlack = 2 * time.Second
)

// lifeOf is how long a token has left by the server's clock, whatever ours says.
func lifeOf(validUntil string, reply *transport.Reply) time.Duration {
	now := time.Now()
	if date, err := http.ParseTime(reply.Header.Get("Date")); err == nil && now.Sub(date).Abs() > clockSlack {
		now = date
	}
	millis, err := strconv.ParseInt(validUntil, 10, 64)
	if life := time.UnixMilli(millis).Sub(now); err == nil && life > 0 {
		return min(life, usualLife)
	}
	return usualLife
}

// age goes by whichever clock has moved more: one can be set back, and the other stops during sleep.
func (p *pass) age() time.Duration {
	return max(time.Since(p.granted), time.Since(p.granted.Round(0)))
}

// renewInTime replaces a pass when half its life has gone. If that cannot be done,
// the next request is refused and so signs in again.
func (c *Client) renewInTime(ctx context.Context, old *pass) {
	for {
		pause := max(old.life/2-old.age(), old.life/50)
		select {
		case <-ctx.Done():
			return
		case <-time.After(min(pause, longestNap)):
		}
		if old.age() < old.life/2 {
			continue
		}
		renewed, err := c.renew(ctx, old)
		if err == nil && c.session.turn.Take(ctx) == nil {
			if c.session.pass.Load() == old {
				c.adopt(renewed)
			}
			c.session.turn.Release()
		}
		if err == nil || errors.Is(err, client.ErrSignIn) || old.age() > old.life {
			return
		}
	}
}

// A token is renewed at half its life, so no more than this many before it can still be good.
const maxEarlier = 2

func (c *Client) renew(ctx context.Context, old *pass) (*pass, error) {
	got, err := c.send(ctx, request{Request: transport.Request{Method: http.MethodPost, URL: old.address, Effect: transport.Harmless}, accept: authenticationJSON}, old)
	if err != nil {
		return nil, err
	}
	if got.Status == http.StatusUnauthorized {
		return nil, c.expired()
	}
	renewed, err := c.passIn(got, old.identity.Name)
	if err != nil {
		return nil, err
	}
	renewed.earlier = slices.Concat([]string{old.token}, old.earlier[:min(len(old.earlier), maxEarlier-1)])
	return renewed, nil
}

func (c *Client) logOut(ctx context.Context, old *pass) error {
	got, err := c.send(ctx, request{Request: transport.Request{Method: http.MethodDelete, URL: old.address, Effect: transport.Harmless}}, old)
	// A token that has expired is not found.
	if err != nil || got.OK() || got.Status == http.StatusNotFound || got.Status == http.StatusUnauthorized {
		return err
	}
	return c.http.Unexpected(got.Reply, "")
}
