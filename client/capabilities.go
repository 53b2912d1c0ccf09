package client

import (
	"context"

	"kartotek/internal/record"
	"kartotek/schema/jsonschema"
)

// WriteOptions adjust a create or an update.
type WriteOptions struct {
	// DryRun returns the record as it would be stored, and stores nothing.
	DryRun bool
}

// Creator can make records. A create is never repeated: when the reply is lost,
// the error is an *UnknownOutcomeError.
type Creator interface {
	Create(ctx context.Context, typeName string, content *record.Node, options WriteOptions) (Record, error)
}

// Updater can replace a record's content, and returns the record as it was stored.
// One that can do so atomically returns a *ConflictError if base is not the current version.
type Updater interface {
	Update(ctx context.Context, base Record, content *record.Node, options WriteOptions) (Record, error)
}

// Deleter can delete records for good.
type Deleter interface {
	Delete(ctx context.Context, id string) error
}

// ReferrerCounter can tell how many other records link to a record.
type ReferrerCounter interface {
	CountReferrers(ctx context.Context, id string) (int, error)
}

// SchemaStore can take a JSON Schema as a type, new or in place of an older one.
type SchemaStore interface {
	PutSchema(ctx context.Context, typeName string, definition *jsonschema.Schema) error
}

// IDResolver can tell a record's id from its URL or another name for it. It does no I/O.
type IDResolver interface {
	ResolveID(reference string) string
}

// Refresher can forget the types that it has kept, so that they are fetched again.
type Refresher interface {
	Refresh()
}

// Identity is who the repository takes the user for. The zero value is a guest.
type Identity struct {
	UserID string
	Name   string
}

// IsGuest reports whether nobody is signed in.
func (i Identity) IsGuest() bool { return i == Identity{} }

// Authenticator is a repository that has users.
type Authenticator interface {
	// Whoami signs in with the Login that the repository was made with, if it has not yet.
	// It gives a guest when there is no user or no secret.
	Whoami(ctx context.Context) (Identity, error)
	// SignIn checks a secret and uses it from then on, for renewals too.
	SignIn(ctx context.Context, user, secret string) (Identity, error)
	// SignOut ends the sign-in and forgets the secret. Later requests are a guest's.
	SignOut(ctx context.Context) error
}

// Login is how a repository signs in by itself, before its first request.
type Login struct {
	// User is "" for a guest.
	User string
	// Secret is called when the secret is first needed. If it returns ErrNoSecret,
	// the repository goes on as a guest. It may be nil.
	Secret func(ctx context.Context) (string, error)
}
