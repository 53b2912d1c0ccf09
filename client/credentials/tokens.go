package credentials

import (
	"context"
	"errors"
)

// Tokens keeps a sign-in between runs, beside the password that it was bought with. It
// does so only if that is in the keyring too: whoever supplies it otherwise has chosen not to use one.
type Tokens struct{ Source *Source }

// account cannot be that of a password, since a profile's URL has no fragment.
func (t Tokens) account(user string) Account {
	return Account{URL: t.Source.Account.URL + "#token", User: user}
}

// Load gives "" if there is nothing to use.
func (t Tokens) Load(ctx context.Context, user string) string {
	s := t.Source
	if s.Keyring == nil || s.Given != "" || s.Command != "" {
		return ""
	}
	kept, err := s.Keyring.Get(ctx, t.account(user))
	s.keyringFailed.Store(errors.Is(err, ErrNoKeyring))
	return kept
}

// Keeps reports whether the password has come from the keyring.
func (t Tokens) Keeps() bool { return t.Source.Origin() == FromKeyring }

// Keep ignores a failure, which only costs the next run a sign-in.
func (t Tokens) Keep(ctx context.Context, user, kept string) {
	if user == t.Source.Account.User {
		_ = replace(ctx, t.Source.Keyring, t.account(user), kept)
	}
}

// Take removes what is kept, and gives it.
func (t Tokens) Take(ctx context.Context, user string) string {
	if t.Source.Keyring == nil {
		return ""
	}
	kept, err := t.Source.Keyring.Get(ctx, t.account(user))
	if err == nil {
		_ = t.Source.Keyring.Delete(ctx, t.account(user)) // the caller has the server revoke it as well
	}
	return kept
}
