package client

import (
	"context"
	"errors"

	"kartotek/schema"
)

// Definer can hand over what its types are made from, so that an offline copy has them too.
type Definer interface {
	// Definitions are stored as they are, so later versions of TypesFrom must go on reading them.
	Definitions(ctx context.Context) ([]byte, error)
	// TypesFrom does no I/O.
	TypesFrom(definitions []byte) (schema.Types, error)
}

// ErrNoCopy is the answer of a Copy that nothing has been pulled into.
var ErrNoCopy = errors.New("no offline copy")

// Copy is a repository's records and types, kept on this machine. Only Pull asks the server anything.
type Copy interface {
	Repository
	Faceter
	// Pull brings in what a query finds, and removes what it no longer finds. What it
	// has stored stays if it fails, and the next pull of the same query goes on from there.
	Pull(ctx context.Context, query Query, options PullOptions) (Pulled, error)
	// Queries lists those that have been pulled.
	Queries(ctx context.Context) ([]Query, error)
}

// PullOptions adjust a pull.
type PullOptions struct {
	// Full lists everything from the start, whatever earlier pulls have done.
	Full bool
	// DryRun only finds out how long the list is.
	DryRun bool
	// Warn hears of what was repaired or left out. It may be nil.
	Warn func(message string)
}

// Pulled is what a pull has done.
type Pulled struct {
	Added, Changed, Unchanged, Removed int
	// Records is the size of the whole copy afterwards.
	Records int
	// Listed is the repository's guess at the length of the list, or -1.
	Listed int
	// Incremental is set when only changes were listed, and Resumed when an earlier pull was carried on.
	Incremental, Resumed bool
}
