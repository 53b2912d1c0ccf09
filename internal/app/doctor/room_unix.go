//go:build linux || darwin || freebsd

package doctor

import "golang.org/x/sys/unix"

// mayWrite opens nothing: closing a database's file would drop this process's locks on it.
func mayWrite(path string) error { return unix.Access(path, unix.W_OK) }

func writableRoom(folder string) (int64, error) {
	var system unix.Statfs_t
	if err := unix.Statfs(folder, &system); err != nil {
		return 0, err
	}
	return int64(system.Bavail) * int64(system.Bsize), mayWrite(folder) //nolint:unconvert // the types differ between systems
}
