package client

import "context"

// ReferrerReader can give the records that link to a record at less cost than reading them one by one.
type ReferrerReader interface {
	// ReadReferrers stops at take's first error.
	ReadReferrers(ctx context.Context, id string, take func(Batch) error) error
}

// BrokenLinkLister can list the ids of the records that link to one that is not there.
type BrokenLinkLister interface {
	WithBrokenLinks(ctx context.Context) ([]string, error)
}
