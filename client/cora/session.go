package cora

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"kartotek/client"
	"kartotek/client/internal/lazy"
)

// session is who the client is. But for the atomic ones, its members are read and written only during a turn.
type session struct {
	turn  lazy.Turn
	login client.Login
	// secret is "" until the login has been asked.
	secret string
	// refusal is the server's last word on the secret, which is therefore not sent again.
	refusal error
	// user is login.User, and pass is nil until someone has signed in or out.
	user atomic.Pointer[string]
	pass atomic.Pointer[pass]
	// open ends when the client is closed.
	open  context.Context
	close context.CancelFunc
	// stopRenewal ends the renewal of the current pass; it may be nil.
	stopRenewal context.CancelFunc
}

// pass is the proof of a sign-in. It is not changed once it is in use.
type pass struct {
	identity client.Identity
	token    string
	// units is nil when they are not known.
	units []string
	// address is where the token is renewed and logged out; "" if that is not known.
	address string
	// The token lasts for life from when it was granted. With a life of 0 it is not renewed.
	granted time.Time
	life    time.Duration
	// earlier are the tokens that this one renewed, which stay good until they expire.
	earlier []string
}

var guest = &pass{}

// Whoami implements client.Authenticator.
func (c *Client) Whoami(ctx context.Context) (client.Identity, error) {
	current, err := c.currentPass(ctx, nil)
	if err != nil {
		return client.Identity{}, err
	}
	return current.identity, nil
}

// currentPass signs in if that is needed. It takes any pass but the refused one,
// so that callers who find the same token dead replace it once between them.
func (c *Client) currentPass(ctx context.Context, refused *pass) (*pass, error) {
	s := &c.session
	if err := s.turn.Take(ctx); err != nil {
		return nil, err
	}
	defer s.turn.Release()
	current := s.pass.Load()
	if s.refusal != nil {
		return nil, s.refusal
	}
	if current != nil && current != refused {
		return current, nil
	}
	if err := s.askForSecret(ctx, c.options.Auth); err != nil {
		return nil, err
	}
	granted, err := guest, error(nil)
	switch {
	case c.options.Auth == Browser && current != nil:
		// What was pasted is older than the token that has just failed.
		granted, err = c.prove(ctx, current)
	case s.secret != "":
		granted, err = c.signIn(ctx, s.login.User, s.secret)
	}
	if errors.Is(err, client.ErrSignIn) || errors.Is(err, client.ErrForbidden) {
		s.refusal = err
	}
	if err != nil {
		return nil, err
	}
	c.adopt(granted)
	return granted, nil
}

// askForSecret asks nothing of a guest.
func (s *session) askForSecret(ctx context.Context, auth Auth) error {
	if s.login.User == "" && auth != Browser {
		return nil
	}
	return lazy.AskForSecret(ctx, &s.login, &s.secret)
}

// adopt is called during a turn.
func (c *Client) adopt(granted *pass) {
	s := &c.session
	if s.stopRenewal != nil {
		s.stopRenewal()
	}
	s.pass.Store(granted)
	if granted.address != "" && granted.life > 0 {
		var ctx context.Context
		ctx, s.stopRenewal = context.WithCancel(s.open)
		go c.renewInTime(ctx, granted)
	}
}

// SignIn implements client.Authenticator. If it fails, the client stays who it was.
func (c *Client) SignIn(ctx context.Context, user, secret string) (client.Identity, error) {
	granted, err := c.signIn(ctx, user, secret)
	if err != nil {
		return client.Identity{}, err
	}
	if _, err := c.become(ctx, user, secret, granted); err != nil {
		return client.Identity{}, err
	}
	return granted.identity, nil
}

// SignOut implements client.Authenticator. The secret is forgotten even if the server cannot be told.
func (c *Client) SignOut(ctx context.Context) error {
	old, err := c.become(ctx, "", "", guest)
	if err != nil || old == nil || old.address == "" {
		return err
	}
	for _, token := range slices.Concat([]string{old.token}, old.earlier) {
		if err := c.logOut(ctx, &pass{token: token, address: old.address}); err != nil {
			return err
		}
	}
	return nil
}

func (c *Client) become(ctx context.Context, user, secret string, granted *pass) (old *pass, err error) {
	s := &c.session
	if err := s.turn.Take(ctx); err != nil {
		return nil, err
	}
	defer s.turn.Release()
	old = s.pass.Load()
	s.login, s.secret, s.refusal = client.Login{User: user}, secret, nil
	s.user.Store(&user)
	c.adopt(granted)
	c.rights.Forget()
	c.lastListing.Store(nil)
	return old, nil
}
