package credentials

import (
	"context"
	"sync"

	"kartotek/client"
)

// MemoryKeyring is a Keyring for tests. The zero value is empty, and safe for several goroutines.
type MemoryKeyring struct{ secrets sync.Map }

// Get implements Keyring.
func (k *MemoryKeyring) Get(_ context.Context, account Account) (string, error) {
	secret, found := k.secrets.Load(account.entry())
	if !found {
		return "", client.ErrNoSecret
	}
	return secret.(string), nil
}

// Set implements Keyring.
func (k *MemoryKeyring) Set(_ context.Context, account Account, secret string) error {
	k.secrets.Store(account.entry(), secret)
	return nil
}

// Delete implements Keyring.
func (k *MemoryKeyring) Delete(_ context.Context, account Account) error {
	if _, found := k.secrets.LoadAndDelete(account.entry()); !found {
		return client.ErrNoSecret
	}
	return nil
}
