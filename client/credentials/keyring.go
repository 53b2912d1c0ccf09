package credentials

import (
	"context"
	"errors"
	"net/url"
	"strings"
	"time"

	"github.com/zalando/go-keyring"

	"kartotek/client"
	"kartotek/internal/hint"
)

// ErrNoKeyring is a keyring that is absent, stays locked or does not answer.
var ErrNoKeyring = errors.New("no keyring can be used here; set KARTOTEK_SECRET, or give the profile a secret_command")

// ErrTooLong is a secret that a working keyring has no room for: over 2,560 bytes on Windows, or about 3 kB on macOS.
var ErrTooLong = hint.With(errors.New("it is too long for the keyring"), "set KARTOTEK_SECRET, or give the profile a secret_command")

// Account is whose secret it is. Profiles with the same server and user share one.
type Account struct{ URL, User string }

// entry names the account in the keyring, however its URL is spelt. The user is
// escaped so that no two accounts share a name.
func (a Account) entry() string {
	server := a.URL
	if address, err := url.Parse(server); err == nil {
		usualPort := map[string]string{"http": ":80", "https": ":443"}[address.Scheme]
		address.Host = strings.TrimSuffix(strings.ToLower(address.Host), usualPort)
		server = address.String()
	}
	return url.PathEscape(a.User) + " " + strings.TrimRight(server, "/")
}

// Keyring stores secrets. Get and Delete give client.ErrNoSecret for an account that has none.
type Keyring interface {
	Get(ctx context.Context, account Account) (string, error)
	Set(ctx context.Context, account Account, secret string) error
	Delete(ctx context.Context, account Account) error
}

// replace is Set that, if the secret is too long, does not leave the one that it supersedes for the next run to try.
func replace(ctx context.Context, k Keyring, account Account, secret string) error {
	err := k.Set(ctx, account, secret)
	if errors.Is(err, ErrTooLong) {
		_ = k.Delete(ctx, account) // there may be none
	}
	return err
}

const (
	service        = "kartotek"
	keyringTimeout = 3 * time.Second
)

// SystemKeyring is the operating system's keyring. It is not touched until it is used.
func SystemKeyring() Keyring { return systemKeyring{timeout: keyringTimeout} }

type systemKeyring struct{ timeout time.Duration }

func (k systemKeyring) Get(ctx context.Context, account Account) (string, error) {
	return k.call(ctx, func() (string, error) {
		if secret, found := quickGet(account.entry()); found {
			return secret, nil
		}
		return keyring.Get(service, account.entry())
	})
}

func (k systemKeyring) Set(ctx context.Context, account Account, secret string) error {
	_, err := k.call(ctx, func() (string, error) { return "", keyring.Set(service, account.entry(), secret) })
	return err
}

func (k systemKeyring) Delete(ctx context.Context, account Account) error {
	_, err := k.call(ctx, func() (string, error) { return "", keyring.Delete(service, account.entry()) })
	return err
}

// call abandons an operation that takes too long: the library cannot be
// cancelled, and waits for ever on an unlock prompt that nobody sees.
func (k systemKeyring) call(ctx context.Context, operation func() (string, error)) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	if !findBus() {
		return "", ErrNoKeyring
	}
	type reply struct {
		secret string
		err    error
	}
	replies := make(chan reply, 1)
	go func() {
		defer func() {
			// The library panics when the bus goes away during a prompt.
			if recover() != nil {
				replies <- reply{err: ErrNoKeyring}
			}
		}()
		secret, err := operation()
		replies <- reply{secret, plain(err)}
	}()
	select {
	case r := <-replies:
		return r.secret, r.err
	case <-time.After(k.timeout):
		return "", ErrNoKeyring
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

func plain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, keyring.ErrNotFound):
		return client.ErrNoSecret
	case errors.Is(err, keyring.ErrSetDataTooBig):
		return ErrTooLong
	}
	return ErrNoKeyring
}
