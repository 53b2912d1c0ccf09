package client

import (
	"context"
	"io"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// WriteOptions adjust a create or an update.
type WriteOptions struct {
	// DryRun returns the record as it would be stored, and stores nothing.
	DryRun bool
	// Type is the type that an update gives the record; "" keeps the one it has.
	Type string
	// ID is the id that a create asks for, and Suffix the end of one whose start the repository chooses.
	// Only an IDChooser takes them.
	ID, Suffix string
	// Extras are for a create in an ExtrasKeeper, which stores them in the same step.
	Extras *record.Node
	// Restores marks what was stored before, whose links are taken although their targets may be gone.
	Restores bool
	// MayErase lets an update go ahead that would otherwise give ErrMayErase.
	MayErase bool
}

// IDChooser lets whoever makes a record choose its id.
type IDChooser interface {
	ChoosesIDs()
}

// Retyper lets an update give a record any of its types, and not only one of the same family.
type Retyper interface {
	RetypesFreely()
}

// RetypeWarner is a Retyper on which a change of type may do more than that.
type RetypeWarner interface {
	// RetypeWarning says what else may happen to a record of a type, or gives "".
	RetypeWarning(ctx context.Context, from string) (string, error)
}

// Creator can make records. A create is never repeated: when the reply is lost,
// the error is an *UnknownOutcomeError.
type Creator interface {
	Create(ctx context.Context, typeName string, content *record.Node, options WriteOptions) (Record, error)
}

// Recreator can store a deleted record again under its old id. It never replaces one that is there.
type Recreator interface {
	Recreate(ctx context.Context, deleted Record, options WriteOptions) (Record, error)
}

// TypeKeeper can give the types as they last were without asking the server, so that a save can be queued.
type TypeKeeper interface {
	KeptTypes(ctx context.Context) (schema.Types, bool)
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

// ReferrerLister can list the ids of the records that link to a record.
type ReferrerLister interface {
	Referrers(ctx context.Context, id string) ([]string, error)
}

// Speller knows the words that its records are found by.
type Speller interface {
	// Respell puts the nearest known word in place of each unknown one. It gives "" if that changes nothing.
	Respell(ctx context.Context, typed string) (string, error)
}

// CreationRights knows which types this user may create records of.
type CreationRights interface {
	CreatableTypes(ctx context.Context) ([]string, error)
}

// FormSearcher has searches of its own that are filled in like a record. A form's
// Name goes in Query.Search. Only those that this user may use are listed.
type FormSearcher interface {
	SearchForms(ctx context.Context) (schema.Types, error)
}

// Reindexer can be told to index a record again.
type Reindexer interface {
	Reindex(ctx context.Context, id string) error
}

// Translator has labels in several languages. Types and records that are fetched
// after SetLanguage have that language's.
type Translator interface {
	SetLanguage(language string)
}

// PoolSource can write all its definitions as a Cora pool: JSON Lines, not compressed.
type PoolSource interface {
	WritePool(ctx context.Context, output io.Writer) error
}

// PoolStore can take the types of a Cora pool, plain or gzipped, and returns their names.
// They replace types of the same names. With dryRun nothing is stored.
type PoolStore interface {
	PutPool(ctx context.Context, pool io.Reader, dryRun bool) ([]string, error)
}

// SchemaStore can take a JSON Schema as a type, new or in place of an older one.
type SchemaStore interface {
	PutSchema(ctx context.Context, typeName string, definition *jsonschema.Schema) error
}

// SchemaRecorder is a SchemaStore whose types are records, and that refuses to save a record which fails its type.
type SchemaRecorder interface {
	SchemaStore
	// SchemaRecord finds the record that defines a type. A built-in type has none.
	SchemaRecord(ctx context.Context, typeName string) (_ Record, found bool, err error)
	// Judging is the type that the repository would make of a schema.
	Judging(ctx context.Context, typeName string, definition *jsonschema.Schema) (*schema.Type, error)
}

// SchemaDrafter is a SchemaRecorder in which a type is made by creating its record.
type SchemaDrafter interface {
	// DraftSchemaRecord gives the type and the content of such a record, but for its member "schema". It does no I/O.
	DraftSchemaRecord(typeName string) Record
}

// IDResolver can tell a record's id from its URL or another name for it. It does no I/O.
type IDResolver interface {
	ResolveID(reference string) string
}

// UserLocator has users who are records, under other ids than a Stamp gives them. It does no I/O.
type UserLocator interface {
	UserRecord(by string) (id string)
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

// SignInPrompt says what to ask the user for.
type SignInPrompt struct {
	// Secret is what the secret is called: "password", "app token".
	Secret string
	// WithoutUser is set when the secret itself says who the user is.
	WithoutUser bool
	// Instructions say where to get the secret, if that needs saying.
	Instructions string
}

// Prompter is an Authenticator whose secret is not simply a password. It never
// signs in, and on any failure still gives a usable prompt.
type Prompter interface {
	SignInPrompt(ctx context.Context) SignInPrompt
}

// Login is how a repository signs in by itself, before its first request.
type Login struct {
	// User is "" for a guest.
	User string
	// Secret is called when the secret is first needed. If it returns ErrNoSecret,
	// the repository goes on as a guest. It may be nil.
	Secret func(ctx context.Context) (string, error)
}
