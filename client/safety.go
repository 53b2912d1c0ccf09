package client

import (
	"context"
	"errors"
	"io"

	"kartotek/internal/record"
	"kartotek/schema/jsonschema"
)

// What the save path has to know to lose nothing.

var (
	// ErrMayErase is a write that was not sent, since it may erase values that the repository hides from this user.
	ErrMayErase = errors.New("may erase hidden values")
	// ErrPartlyWritten is an update in several steps, of which some were made.
	ErrPartlyWritten = errors.New("partly written")
)

// Hider may show a record otherwise than it stores it.
type Hider interface {
	// MayHide is true also where the repository will not tell.
	MayHide(ctx context.Context, typeName string) (bool, error)
}

// ExtrasKeeper holds more about a record than its content, such as its access list.
// The extras are a JSON object in the repository's own spelling.
type ExtrasKeeper interface {
	// Extras asks the server only if the record lacks them.
	Extras(ctx context.Context, r Record) (*record.Node, error)
	// ExtrasOf spells access lists for a create.
	ExtrasOf(access Access) *record.Node
	// CheckExtras says why a create cannot take them, or gives nil.
	CheckExtras(ctx context.Context, extras *record.Node) error
}

// VersionDeleter can check and delete in one step.
type VersionDeleter interface {
	// DeleteVersion gives a *ConflictError unless base is the current version.
	DeleteVersion(ctx context.Context, base Record) error
}

// StorageLister can hold a record that its search does not find.
type StorageLister interface {
	// ListStored gives all the records of a type at once, so it is only for small types.
	ListStored(ctx context.Context, typeName string) ([]Record, error)
}

// TypeArchive can give all its types' definitions as one tree, and take such a tree back.
// The tree's member "types" has a text for each type.
type TypeArchive interface {
	TypeDefinitions(ctx context.Context) (*record.Node, error)
	// SetTypeDefinitions refuses to remove a type that has records, and gives a *ConflictError unless base is current.
	SetTypeDefinitions(ctx context.Context, base, wanted *record.Node) error
	// TrySchema and TryPool store nothing. They give the definitions as they are, and as PutSchema and PutPool would leave them.
	TrySchema(ctx context.Context, typeName string, definition *jsonschema.Schema) (before, after *record.Node, err error)
	TryPool(ctx context.Context, pool io.Reader) (before, after *record.Node, err error)
}
