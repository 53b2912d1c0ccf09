package client

import "context"

// Receipt is a writer's own note of a group of writes, which is stored with them or not at all.
type Receipt struct {
	Key     string
	Content []byte
}

// GroupWriter can commit many writes in one step, and tell afterwards whether it has.
type GroupWriter interface {
	// WriteGroup has the repository's calls in work's context, which must come one at a time, take part in one step.
	// A write that is refused leaves the others as they are. The receipt replaces those with the spent keys.
	WriteGroup(ctx context.Context, spent []string, work func(context.Context) (Receipt, error)) error
	// Receipts lists those of this user.
	Receipts(ctx context.Context) ([]Receipt, error)
	DropReceipts(ctx context.Context, keys []string) error
}

// UniqueIndex can look a value of a unique field up without a search.
type UniqueIndex interface {
	// Holders gives, for each of some values, the ids of the records of a type that have it. Values that none has are left out.
	Holders(ctx context.Context, typeName, field string, values []string) (map[string][]string, error)
}
