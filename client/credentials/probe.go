package credentials

import (
	"context"
	"errors"

	"kartotek/client"
)

// ErrLocked is a keyring that would ask to be unlocked.
var ErrLocked = errors.New("the keyring is locked")

// Probe gives nil if the system's keyring can be used, and else ErrLocked or ErrNoKeyring.
// On a session bus it brings up no prompt.
func Probe(ctx context.Context) error {
	system, locked := systemKeyring{timeout: keyringTimeout}, "locked"
	state, err := system.call(ctx, func() (string, error) {
		if isLocked, err := keyringIsLocked(ctx); !isLocked {
			return "", err
		}
		return locked, nil
	})
	if state == locked {
		return ErrLocked
	}
	if err == nil {
		_, err = system.Get(ctx, Account{})
	}
	if errors.Is(err, client.ErrNoSecret) {
		return nil
	}
	return err
}

// ReadOnly is a keyring in which nothing is stored or removed. The zero value is no keyring at all.
type ReadOnly struct{ Keyring Keyring }

// Get implements Keyring.
func (r ReadOnly) Get(ctx context.Context, account Account) (string, error) {
	if r.Keyring == nil {
		return "", ErrNoKeyring
	}
	return r.Keyring.Get(ctx, account)
}

// Set implements Keyring.
func (ReadOnly) Set(context.Context, Account, string) error { return ErrNoKeyring }

// Delete implements Keyring.
func (ReadOnly) Delete(context.Context, Account) error { return ErrNoKeyring }
