//go:build unix

package sqlite

import (
	"errors"
	"io/fs"

	"golang.org/x/sys/unix"
)

const unlockedVFS = "unix-none"

func hasWriteAccess(path string) bool {
	err := unix.Access(path, unix.W_OK)
	return !errors.Is(err, fs.ErrPermission) && !errors.Is(err, unix.EROFS)
}
