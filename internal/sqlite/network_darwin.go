package sqlite

import "golang.org/x/sys/unix"

func isNetworkFolder(folder string) bool {
	var system unix.Statfs_t
	// A rollback journal is safe everywhere, so doubt counts as a network.
	return unix.Statfs(folder, &system) != nil || system.Flags&unix.MNT_LOCAL == 0
}
