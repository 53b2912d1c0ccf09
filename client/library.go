package client

import (
	"context"
	"errors"

	"kartotek/schema"
)

// What a library's catalogue has, which is searched and copied from but never listed whole.

// ErrNeedsTerms comes with ErrQuery from a repository that cannot list all its records, when a query asks for nothing.
var ErrNeedsTerms = errors.New("nothing to search for")

// ISBNFinder can find the descriptions of a book.
type ISBNFinder interface {
	// FindISBN takes any spelling, and asks for both the ISBN-13 and the ISBN-10. No hit is no error.
	FindISBN(ctx context.Context, isbn string) ([]Record, error)
}

// IndexSearcher has indexes, which need not be fields of its records. It takes a condition
// INDEX=WORDS in Query.Where, and what it finds by that is not tested again.
type IndexSearcher interface {
	// Indexes has a field for each. It does no I/O.
	Indexes() *schema.Type
}

// RawReader has records with a Source, and may know a form of that which people read more easily.
type RawReader interface {
	// Raw gives the form's name, such as "MARC", and the record in it; or "" twice. It does no I/O.
	Raw(r Record) (form, text string)
}
