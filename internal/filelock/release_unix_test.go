//go:build unix

package filelock

import (
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestAReleasedLockIsFreeThoughACopyOfItsFileIsOpen(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lock")
	held, err := Take(path, 0)
	if err != nil {
		t.Fatal(err)
	}
	inherited, err := unix.Dup(int(held.Fd()))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = unix.Close(inherited) }()
	Release(held)
	again, err := Take(path, 0)
	if err != nil {
		t.Fatal(err)
	}
	Release(again)
}
