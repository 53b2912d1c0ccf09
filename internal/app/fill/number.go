// Package fill fills a record from a description that an ISBN or a DOI finds.
package fill

import (
	"context"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/doi"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/biblio"
	"kartotek/internal/stdnum"
	"kartotek/internal/text"
	"kartotek/schema"
)

// IsNumber reports whether a reference starts with isbn: or doi:.
func IsNumber(typed string) bool {
	lower := strings.ToLower(typed)
	return strings.HasPrefix(lower, "isbn:") || strings.HasPrefix(lower, "doi:")
}

var (
	isbnPrefix = text.Pattern(`(?i)^(urn:)?isbn(-1[03])?:? *`)
	// withPrice is what a scanner reads where a second barcode stands beside the first.
	withPrice = text.Pattern(`^(97[89]\d{10}) ?\d{5}$`)
)

// ParseNumber reads an ISBN or a DOI, with or without its prefix.
func ParseNumber(typed string) (biblio.Identifier, error) {
	typed = strings.TrimSpace(typed)
	if bare, isDOI := doi.Parse(typed); isDOI {
		return biblio.Identifier{Scheme: biblio.DOI, Value: bare}, nil
	}
	digits := withPrice().ReplaceAllString(isbnPrefix().ReplaceAllString(typed, ""), "$1")
	number, isNumber := stdnum.Named("isbn").Parse(digits)
	switch {
	case !isNumber || !number.IsComplete():
		return biblio.Identifier{}, session.Usagef("%q is neither an ISBN, which has 10 or 13 digits, nor a DOI, which starts with 10.", text.Shorten(typed, 60))
	case !number.IsValid():
		return biblio.Identifier{}, session.Usagef("the check digit of %s is wrong; compare it with the book", digits)
	}
	return biblio.Identifier{Scheme: biblio.ISBN, Value: number.Compact()}, nil
}

// Words name a number for people: "ISBN 9780804429573".
func Words(number biblio.Identifier) string {
	return strings.ToUpper(string(number.Scheme)) + " " + number.Value
}

// Source is a library or a service that can be asked.
type Source struct {
	Name, Title string
	// IsOwn is set for one that the user has added, and thereby chosen.
	IsOwn bool
}

// Finder reaches the sources.
type Finder interface {
	// Sources lists those for a kind of number, the user's own first. It asks none of them.
	Sources(scheme biblio.Scheme) ([]Source, error)
	// Find gives no error for no hit.
	Find(ctx context.Context, source string, number biblio.Identifier) ([]biblio.Description, error)
}

// Usual is the source that the user chose last, or the only one that they have added. It is "" if they have to choose.
func Usual(ctx context.Context, s *session.Session, sources []Source, scheme biblio.Scheme) string {
	last, _ := s.Store.Service(ctx, string(scheme)) // without it they are asked
	var own []string
	for _, source := range sources {
		if source.Name == last {
			return last
		}
		if source.IsOwn {
			own = append(own, source.Name)
		}
	}
	return text.If(len(own) == 1, strings.Join(own, ""))
}

// Find asks a source, and remembers it as the user's choice. The number that was asked for comes first in each hit.
func Find(ctx context.Context, s *session.Session, finder Finder, source string, number biblio.Identifier) ([]biblio.Description, error) {
	hits, err := finder.Find(ctx, source, number)
	if err != nil {
		return nil, err
	}
	_ = s.Store.NoteService(ctx, string(number.Scheme), source) // at worst they are asked again
	for i := range hits {
		hits[i].Identifiers = append([]biblio.Identifier{number}, hits[i].Identifiers...)
	}
	return hits, nil
}

// Brief tells hits apart.
func Brief(d biblio.Description) string {
	var parts []string
	for _, part := range []string{d.Issued.String(), strings.Join(d.Publishers, ", "), d.Edition, d.Extent, d.Responsibility} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, " · ")
}

// placeNumber makes a record of a type with nothing but a number.
func placeNumber(t *schema.Type, number biblio.Identifier, options crosswalk.Options) crosswalk.Result {
	result, _ := crosswalk.Described(biblio.Description{Identifiers: []biblio.Identifier{number}}).Copy(t, options) // only a mapping can fail
	return result
}

// Takes reports whether a type has a field for a number.
func Takes(t *schema.Type, number biblio.Identifier) bool {
	return len(placeNumber(t, number, crosswalk.Options{}).Placed) > 0
}

// NamesOf lists sources as they are typed.
func NamesOf(sources []Source) []string {
	names := make([]string, len(sources))
	for i, source := range sources {
		names[i] = source.Name
	}
	return names
}

// Holders are the stored records of a type that have a number already, other than the one with ownID.
func Holders(ctx context.Context, s *session.Session, t *schema.Type, number biblio.Identifier, ownID string) ([]client.Record, error) {
	return ops.HoldersOf(ctx, s, t, placeNumber(t, number, crosswalk.Options{WithoutDefaults: true}).Content, ownID)
}
