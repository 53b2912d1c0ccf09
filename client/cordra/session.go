package cordra

import (
	"context"
	"errors"
	"sync/atomic"

	"kartotek/client"
	"kartotek/client/internal/lazy"
	"kartotek/client/transport"
)

// session is who the client is. Its members are read and written only during a turn.
type session struct {
	turn  lazy.Turn
	login client.Login
	// secret is "" until the login has been asked.
	secret string
	pass   pass
	// refusal is the server's last word on the secret, which is therefore not sent again.
	refusal error
	// hasBegun is set once a kept token has been looked for, or a direct pass given out.
	hasBegun bool

	// proved is set once a request has gone through. It needs no turn.
	proved atomic.Bool
	// isSignedIn is set while there is a pass. It needs no turn.
	isSignedIn atomic.Bool
}

// pass is the proof of a sign-in. The zero value is a guest's.
type pass struct {
	identity      client.Identity
	authorization string
	// token is "" on 1.0.7, which takes the password with every request.
	token string
	// isDirect marks the password or key itself, which serves one request. isKept marks a token of an earlier run.
	isDirect, isKept bool
}

// Whoami implements client.Authenticator.
func (c *Client) Whoami(ctx context.Context) (client.Identity, error) {
	current, err := c.currentPass(ctx, pass{}, false)
	if err == nil && (current.isKept || c.options.AsUser != "") && !c.session.proved.Load() {
		if _, err = c.Rights(ctx); err == nil {
			current, err = c.currentPass(ctx, pass{}, false)
		}
	}
	return c.actingAs(current.identity), err
}

func (c *Client) actingAs(signedIn client.Identity) client.Identity {
	if c.options.AsUser == "" || signedIn.IsGuest() {
		return signedIn
	}
	return client.Identity{UserID: c.options.AsUser, Name: c.options.AsUser}
}

// currentPass signs in if that is needed. It takes any pass but the expired one,
// so that callers who find the same token dead renew it once between them.
// A run that starts by reading a record may need nothing more, and so buys no token for that.
func (c *Client) currentPass(ctx context.Context, expired pass, readsRecord bool) (pass, error) {
	s := &c.session
	if err := s.turn.Take(ctx); err != nil {
		return pass{}, err
	}
	defer s.turn.Release()
	isFirst := !s.hasBegun
	s.hasBegun = true
	if isFirst {
		s.pass = c.keptPass(ctx, s.login.User)
		s.isSignedIn.Store(s.pass != pass{})
	}
	if s.pass != expired && s.pass != (pass{}) {
		return s.pass, nil
	}
	s.pass = (pass{})
	if s.refusal != nil || s.login.User == "" {
		return pass{}, s.refusal
	}
	if c.options.KeyFile == "" {
		if err := lazy.AskForSecret(ctx, &s.login, &s.secret); err != nil || s.secret == "" {
			return pass{}, err
		}
	}
	if isFirst && readsRecord && !c.keepsTokens() && c.options.AsUser == "" && c.wasModern() {
		return c.directPass(s.login.User, s.secret)
	}
	var err error
	switch s.pass, err = c.signIn(ctx, s.login.User, s.secret); {
	case errors.Is(err, client.ErrSignIn), errors.Is(err, client.ErrForbidden):
		s.refusal = err
	case err == nil:
		c.keepPass(ctx, s.login.User, s.pass)
	}
	s.isSignedIn.Store(err == nil)
	return s.pass, err
}

// refuseSecret takes the server's answer to a direct pass as its last word.
func (c *Client) refuseSecret(ctx context.Context, reply *transport.Reply) error {
	s := &c.session
	if err := s.turn.Take(ctx); err != nil {
		return err
	}
	defer s.turn.Release()
	s.refusal = c.signInRefusal(reply, s.login.User, s.secret)
	return s.refusal
}

// SignIn implements client.Authenticator. Without a secret it uses the key, if there is one.
// If it fails, the client stays who it was.
func (c *Client) SignIn(ctx context.Context, user, secret string) (client.Identity, error) {
	granted, err := c.signIn(ctx, user, secret)
	if err != nil {
		return client.Identity{}, err
	}
	if _, _, err := c.session.replace(ctx, user, secret, granted); err != nil {
		return client.Identity{}, err
	}
	c.forgetUsersView()
	return granted.identity, nil
}

// SignOut implements client.Authenticator. The secret is forgotten even if the server cannot be told.
func (c *Client) SignOut(ctx context.Context) error {
	user, old, err := c.session.replace(ctx, "", "", pass{})
	if err != nil {
		return err
	}
	c.forgetUsersView()
	if earlier := c.takePass(ctx, user); earlier.token != "" && earlier.token != old.token {
		_ = c.revoke(ctx, earlier.token) // nobody has it any more, and it expires by itself
	}
	if old.token == "" {
		return nil
	}
	return c.revoke(ctx, old.token)
}

func (s *session) replace(ctx context.Context, user, secret string, granted pass) (oldUser string, old pass, err error) {
	if err := s.turn.Take(ctx); err != nil {
		return "", pass{}, err
	}
	defer s.turn.Release()
	oldUser, old = s.login.User, s.pass
	s.login, s.secret, s.pass, s.refusal, s.hasBegun = client.Login{User: user}, secret, granted, nil, true
	s.isSignedIn.Store(granted != pass{})
	return oldUser, old, nil
}
