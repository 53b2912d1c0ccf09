// Package credentials finds an account's secret, and stores it nowhere but in the keyring.
package credentials

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"kartotek/client"
)

// Origin is where a secret came from.
type Origin uint8

// The origins, in the order in which they are tried.
const (
	None Origin = iota
	FromEnvironment
	FromCommand
	FromKeyring
	Asked
)

// String completes "the password from ...".
func (o Origin) String() string {
	return [...]string{"nowhere", "KARTOTEK_SECRET", "the profile's secret_command", "the keyring", "the prompt"}[o]
}

// Source finds one account's secret. Its methods are safe to call from several
// goroutines; its fields must not change once one has been called.
type Source struct {
	Account Account
	// Given is the value of KARTOTEK_SECRET, if that applies to this account.
	Given string
	// Command is a shell command whose first line of output is the secret.
	Command string
	// Stderr receives the command's prompts and complaints; nil discards them.
	Stderr io.Writer
	// Keyring is nil where there is none.
	Keyring Keyring
	// Ask is nil when nobody can be asked.
	Ask func(ctx context.Context) (string, error)

	mutex sync.Mutex
	known *outcome
	// searching is closed when the search under way has ended.
	searching chan struct{}
	// keyringFailed spares the next search a second wait for a keyring that has just been silent.
	keyringFailed atomic.Bool
}

// outcome is the result of one search for the secret.
type outcome struct {
	secret string
	origin Origin
	err    error
}

// Secret tries Given, Command, Keyring and Ask, and gives client.ErrNoSecret if
// none has one. The outcome holds for the run, a failure too, so that nobody is
// prompted at every request; only a search whose context ended is made again.
func (s *Source) Secret(ctx context.Context) (string, error) {
	s.mutex.Lock()
	for s.known == nil && s.searching != nil {
		searching := s.searching
		s.mutex.Unlock()
		select {
		case <-searching:
		case <-ctx.Done():
			return "", ctx.Err()
		}
		s.mutex.Lock()
	}
	if known := s.known; known != nil {
		s.mutex.Unlock()
		return known.secret, known.err
	}
	s.searching = make(chan struct{})
	s.mutex.Unlock()

	found := s.search(ctx)

	s.mutex.Lock()
	defer s.mutex.Unlock()
	close(s.searching)
	s.searching = nil
	if s.known == nil { // else Store got there first
		if found.err != nil && ctx.Err() != nil {
			return "", ctx.Err()
		}
		s.known = &found
	}
	return s.known.secret, s.known.err
}

func (s *Source) search(ctx context.Context) outcome {
	if s.Given != "" {
		return outcome{secret: s.Given, origin: FromEnvironment}
	}
	if s.Command != "" {
		secret, err := runCommand(ctx, s.Command, s.Stderr, commandTimeout)
		return outcomeOf(secret, FromCommand, err)
	}
	if s.Keyring != nil && !s.keyringFailed.Swap(false) {
		if secret, err := s.Keyring.Get(ctx, s.Account); err == nil && secret != "" {
			return outcome{secret: secret, origin: FromKeyring}
		}
	}
	if s.Ask == nil || ctx.Err() != nil {
		return outcome{err: client.ErrNoSecret}
	}
	secret, err := s.Ask(ctx)
	return outcomeOf(secret, Asked, err)
}

func outcomeOf(secret string, origin Origin, err error) outcome {
	switch {
	case err != nil:
		return outcome{err: err}
	case secret == "":
		return outcome{err: client.ErrNoSecret}
	}
	return outcome{secret: secret, origin: origin}
}

// Origin is None until a secret is known. It never waits for a search.
func (s *Source) Origin() Origin {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.known == nil {
		return None
	}
	return s.known.origin
}

// Store puts a secret in the keyring. Even after ErrNoKeyring or ErrTooLong, Secret gives it for the rest of the run.
func (s *Source) Store(ctx context.Context, secret string) error {
	if secret == "" {
		return client.ErrNoSecret
	}
	s.mutex.Lock()
	if s.known == nil || s.known.secret != secret {
		s.known = &outcome{secret: secret, origin: Asked}
	}
	s.mutex.Unlock()
	if s.Keyring == nil {
		return ErrNoKeyring
	}
	return replace(ctx, s.Keyring, s.Account, secret)
}

// Forget removes the secret from the keyring and from memory, so that Secret
// searches again. After ErrNoKeyring, a locked keyring may still hold it.
func (s *Source) Forget(ctx context.Context) (removed bool, err error) {
	err = ErrNoKeyring
	if s.Keyring != nil {
		err = s.Keyring.Delete(ctx, s.Account)
	}
	s.mutex.Lock()
	s.known = nil
	s.mutex.Unlock()
	if errors.Is(err, client.ErrNoSecret) {
		return false, nil
	}
	return err == nil, err
}
