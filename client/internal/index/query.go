package index

import (
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/text"
)

// maxWords is how many of a query's words are used.
const maxWords = 100

// QueryWords are those that a record must all have. The last may be the start of one.
func QueryWords(typed string) []string {
	words := text.Words(typed)
	return words[:min(len(words), maxWords)]
}

// Rank is a place for a query's words.
type Rank struct{ firstMark, mark string }

// Anywhere is the rank of every hit.
var Anywhere = Rank{}

// Ranks go from the best hits to all of them. Scoring instead would read every hit before the first page could be shown.
var Ranks = []Rank{{startsTitle, inTitle}, {inTitle, inTitle}, Anywhere}

// Terms are those that a record of the rank has. There must be a word.
func (r Rank) Terms(words []string) []string {
	terms := []string{r.firstMark + words[0]}
	for _, word := range words[1:] {
		terms = append(terms, r.mark+word)
	}
	return terms
}

// Type is what a search needs to know of a type.
type Type struct {
	Name, Family string
	System       bool
}

// Searched picks the types that a query is about.
func Searched[T any](query client.Query, all []T, describe func(T) Type) []T {
	types := make([]Type, len(all))
	for i, t := range all {
		types[i] = describe(t)
	}
	wanted, excluded := named(types, query.Types), named(types, query.Excluded)
	var searched []T
	for i, t := range types {
		if (wanted[t.Name] || len(query.Types) == 0 && !t.System) && !excluded[t.Name] {
			searched = append(searched, all[i])
		}
	}
	return searched
}

// named finds the types that names stand for. A name that is both a family's and a type's is the family's.
func named(types []Type, names []string) map[string]bool {
	found := map[string]bool{}
	for _, name := range names {
		inFamily := func(t Type) bool { return t.Family != "" && strings.EqualFold(t.Family, name) }
		isFamily := slices.ContainsFunc(types, inFamily)
		for _, t := range types {
			if inFamily(t) || !isFamily && strings.EqualFold(t.Name, name) {
				found[t.Name] = true
			}
		}
	}
	return found
}
