//go:build !linux && !darwin && !windows

package sqlite

// isNetworkFolder cannot tell here, and a rollback journal is safe everywhere.
func isNetworkFolder(string) bool { return true }
