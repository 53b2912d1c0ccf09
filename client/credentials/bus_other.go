//go:build !(linux || netbsd || openbsd || ((freebsd || dragonfly) && cgo))

package credentials

// findBus has nothing to find: this system's keyring needs no bus.
func findBus() bool { return true }
