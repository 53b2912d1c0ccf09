package client

import (
	"context"
	"time"

	"kartotek/internal/record"
)

// Access is who may read and write a record: ids of users and groups, and the repository's own words, such as
// "public". A nil list leaves it to the default of the record's type; an empty one is the administrator alone.
type Access struct {
	Readers, Writers []string
	// Further has the other lists of a FurtherAccessKeeper. SetAccess leaves those as they are if it is nil.
	Further map[ListName][]string
}

// Principal is someone whom an access list can name.
type Principal struct {
	ID, Name string
	// Kind is for people: "user", "group", or what a special word means.
	Kind string
}

// AccessKeeper has an access list for each record.
type AccessKeeper interface {
	Access(ctx context.Context, id string) (Access, error)
	// SetAccess has no dry run. It returns the lists as they were stored.
	SetAccess(ctx context.Context, id string, access Access) (Access, error)
	// Principals finds users, groups and special words by the start of their names.
	Principals(ctx context.Context, typed string) ([]Principal, error)
}

// PrincipalNamer is an AccessKeeper that can find all who go by a name: as their title, or to sign in with.
type PrincipalNamer interface {
	PrincipalsNamed(ctx context.Context, name string) ([]Principal, error)
}

// Version is a copy of a record that the repository has frozen. Get reads it by its ID.
type Version struct {
	ID string
	By string
	At time.Time
}

// Versioner keeps versions of records.
type Versioner interface {
	// Versions lists the frozen ones, the latest first.
	Versions(ctx context.Context, id string) ([]Version, error)
	// MakeVersion has no dry run. An empty versionID leaves the choice to the repository.
	MakeVersion(ctx context.Context, id, versionID string, withFiles bool) (Version, error)
}

// Relation is a link between two records.
type Relation struct {
	From, To string
	// Path is where the link is in From, if that is known.
	Path record.Path
	// Label is what From's type calls this link, if anything.
	Label string
	// Repository is the address of the one that holds To, if that is another.
	Repository string
}

// Relater can list the links to and from a record in one go.
type Relater interface {
	Relations(ctx context.Context, id string) ([]Relation, error)
}

// PasswordChanger lets users change their own password, also when they must before they can sign in.
type PasswordChanger interface {
	ChangePassword(ctx context.Context, user, old, new string) error
}

// MethodCaller has methods that its types define. A call may change the record, and has no dry run.
type MethodCaller interface {
	Methods(ctx context.Context, id string) ([]string, error)
	// Call takes and gives nil for no JSON.
	Call(ctx context.Context, id, method string, argument *record.Node) (*record.Node, error)
}

// Section is more about a record than its content holds, such as its text or its annotations.
type Section struct {
	Title string
	// Read fetches it, as text or as a table whose first row is the heading.
	Read func(ctx context.Context) (text string, table [][]string, err error)
	// Records is set in place of Read where it is a list of other records, and gives their ids.
	Records func(ctx context.Context) ([]string, error)
}

// SectionLister has more to show of a record. Listing does no I/O.
type SectionLister interface {
	Sections(r Record) []Section
}

// BatchCreator can make many records in one request, where CanBatch says so.
type BatchCreator interface {
	CanBatch(ctx context.Context) bool
	// CreateAll gives one outcome for each record, in order. Like a create it is never repeated.
	CreateAll(ctx context.Context, records []Record) ([]Outcome, error)
}

// Outcome is one record of a batch as it was stored, or why it was not.
type Outcome struct {
	Record Record
	Err    error
}
