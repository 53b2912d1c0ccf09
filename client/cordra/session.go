package cordra

import (
	"context"
	"errors"

	"kartotek/client"
	"kartotek/client/internal/kept"
)

// session is who the client is. Its members are read and written only during a turn.
type session struct {
	turn  kept.Turn
	login client.Login
	// secret is "" until the login has been asked.
	secret string
	pass   pass
	// refusal is the server's last word on the secret, which is therefore not sent again.
	refusal error
}

// pass is the proof of a sign-in. The zero value is a guest's.
type pass struct {
	identity      client.Identity
	authorization string
	// token is "" on 1.0.7, which takes the password with every request.
	token string
}

// Whoami implements client.Authenticator.
func (c *Client) Whoami(ctx context.Context) (client.Identity, error) {
	current, err := c.currentPass(ctx, pass{})
	return current.identity, err
}

// currentPass signs in if that is needed. It takes any pass but the expired one,
// so that callers who find the same token dead renew it once between them.
func (c *Client) currentPass(ctx context.Context, expired pass) (pass, error) {
	s := &c.session
	if err := s.turn.Take(ctx); err != nil {
		return pass{}, err
	}
	defer s.turn.Release()
	if s.pass != expired && s.pass != (pass{}) {
		return s.pass, nil
	}
	if s.refusal != nil {
		return pass{}, s.refusal
	}
	if err := s.askForSecret(ctx); err != nil || s.secret == "" {
		return pass{}, err
	}
	var err error
	s.pass, err = c.signIn(ctx, s.login.User, s.secret)
	if errors.Is(err, client.ErrSignIn) || errors.Is(err, client.ErrForbidden) {
		s.refusal = err
	}
	return s.pass, err
}

// askForSecret asks nothing of a guest.
func (s *session) askForSecret(ctx context.Context) error {
	if s.login.User == "" {
		return nil
	}
	return kept.AskForSecret(ctx, &s.login, &s.secret)
}

// SignIn implements client.Authenticator. If it fails, the client stays who it was.
func (c *Client) SignIn(ctx context.Context, user, secret string) (client.Identity, error) {
	granted, err := c.signIn(ctx, user, secret)
	if err != nil {
		return client.Identity{}, err
	}
	if _, err := c.session.replace(ctx, user, secret, granted); err != nil {
		return client.Identity{}, err
	}
	return granted.identity, nil
}

// SignOut implements client.Authenticator. The secret is forgotten even if the server cannot be told.
func (c *Client) SignOut(ctx context.Context) error {
	old, err := c.session.replace(ctx, "", "", pass{})
	if err != nil || old.token == "" {
		return err
	}
	return c.revoke(ctx, old.token)
}

func (s *session) replace(ctx context.Context, user, secret string, granted pass) (old pass, err error) {
	if err := s.turn.Take(ctx); err != nil {
		return pass{}, err
	}
	defer s.turn.Release()
	old = s.pass
	s.login, s.secret, s.pass, s.refusal = client.Login{User: user}, secret, granted, nil
	return old, nil
}
