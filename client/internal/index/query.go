package index

import (
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/text"
)

// maxWords is how many of a query's words are used.
const maxWords = 100

// maxIdentified is how many of a query's characters are searched for identifiers.
const maxIdentified = 2000

// Term is one that a query asks for.
type Term struct {
	Text     string
	IsPrefix bool
}

// Query is what typed words ask for. A record must have one term of each clause.
type Query []Clause

// Clause is a word, and the identifiers that it is a part of.
type Clause []Term

// ParseQuery takes the last word for one that may be unfinished.
func ParseQuery(typed string) (query Query) {
	words := text.Words(typed)
	words = words[:min(len(words), maxWords)]
	joined := joinedTerms(typed, len(words))
	for i, word := range words {
		if !strings.Contains(word, leadingConsonant) {
			query = append(query, append(Clause{{word, i == len(words)-1}}, joined[i]...))
			continue
		}
		for _, term := range koreanTerms(word) {
			query = append(query, Clause{{term, true}})
		}
	}
	return query[:min(len(query), maxWords)]
}

// joinedTerms gives the identifiers that each of a query's first words is a part of.
func joinedTerms(typed string, words int) [][]Term {
	joined := make([][]Term, words)
	// Each identifier costs a reading of the text before it, and a paste may be of any length.
	typed = text.Shorten(typed, maxIdentified)
	for start, end := range identifiers(typed) {
		first, parts := len(text.Words(typed[:start])), text.Words(typed[start:end])
		term := Term{strings.Join(parts, ""), first+len(parts) >= words}
		for i := first; i < min(first+len(parts), words); i++ {
			if !slices.Contains(joined[i], term) {
				joined[i] = append(joined[i], term)
			}
		}
	}
	return joined
}

// IsMetBy reports whether the query finds a record with the terms, which are as Terms.String gives them.
func (q Query) IsMetBy(terms string) bool {
	terms += " "
	isHeld := func(t Term) bool { return strings.Contains(terms, " "+t.Text+text.If(!t.IsPrefix, " ")) }
	return !slices.ContainsFunc(q, func(c Clause) bool { return !slices.ContainsFunc(c, isHeld) })
}

// Rank is a place for a query's words.
type Rank struct{ firstMark, mark string }

// Anywhere is the rank of every hit.
var Anywhere = Rank{}

// Ranks go from the best hits to all of them. Scoring instead would read every hit before the first page could be shown.
var Ranks = []Rank{{startsTitle, inTitle}, {inTitle, inTitle}, Anywhere}

// At is the query for the hits of a rank.
func (q Query) At(rank Rank) Query {
	marked, mark := make(Query, len(q)), rank.firstMark
	for i, clause := range q {
		for _, term := range clause {
			marked[i] = append(marked[i], Term{mark + term.Text, term.IsPrefix})
		}
		mark = rank.mark
	}
	return marked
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
