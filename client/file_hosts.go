package client

import "context"

// FileHostLister can tell at once which records have files, which spares a question about each of the others.
type FileHostLister interface {
	FileHosts(ctx context.Context) (ids map[string]bool, err error)
}
