//go:build !(linux || netbsd || openbsd || ((freebsd || dragonfly) && cgo))

package credentials

import "context"

// findBus has nothing to find: this system's keyring needs no bus.
func findBus() bool { return true }

// keyringIsLocked cannot tell without using the keyring.
func keyringIsLocked(context.Context) (bool, error) { return false, nil }

func quickGet(string) (secret string, found bool) { return "", false }
