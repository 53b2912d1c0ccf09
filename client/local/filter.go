package local

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/internal/condition"
	"kartotek/internal/facets"
	"kartotek/internal/sqlite"
	"kartotek/internal/text"
)

// maxCounted is the most hits of a search by words that get a total.
const maxCounted = 50_000

// filter says which records a query finds.
type filter struct {
	words index.Query
	// id is the term of the id that the text may be, or "".
	id       string
	types    []storedType
	allTypes bool
	// The rest narrow what the words and types find.
	filters facets.Filters
	where   condition.All
	without []string
}

func (v *view) filter(ctx context.Context, query client.Query) (filter, error) {
	if query.Raw {
		return filter{}, client.Errorf(client.ErrQuery, "a local catalogue has no query syntax; search with plain words")
	}
	types, err := v.storedTypes(ctx)
	f := filter{words: index.ParseQuery(query.Text)}
	if strings.Count(query.Text, "/") == 1 {
		f.id = idTerm(query.Text)
	}
	f.types = index.Searched(query, types, func(t storedType) index.Type { return index.Type{Name: t.name, Family: t.family, System: t.system} })
	f.allTypes = len(f.types) == len(types)
	f.without = query.Without
	if err != nil {
		return f, err
	}
	if holder, err := v.holderOf(ctx, query.Text); err != nil {
		return f, err
	} else if holder != "" {
		f.id = idTerm(holder)
	}
	if f.filters, err = facets.ParseFilters(query.Filters); err != nil {
		return f, err
	}
	f.where, err = condition.ParseAll(query.Where)
	return f, err
}

func (f filter) isNarrowed() bool { return len(f.filters)+len(f.where)+len(f.without) > 0 }

// quote needs no escapes, since words hold only letters, digits and accents.
func quote(term string) string { return `"` + term + `"` }

// allWords matches the records that have every word.
func (f filter) allWords(rank index.Rank) string {
	var clauses []string
	for _, clause := range f.words.At(rank) {
		var terms []string
		for _, term := range clause {
			terms = append(terms, quote(term.Text)+text.If(term.IsPrefix, "*"))
		}
		clauses = append(clauses, "("+strings.Join(terms, " OR ")+")")
	}
	return "(" + strings.Join(clauses, " AND ") + ")"
}

// match is the full-text query for all hits.
func (f filter) match() string {
	if f.id == "" {
		return f.amongTypes(f.allWords(index.Anywhere))
	}
	return f.amongTypes(f.allWords(index.Anywhere) + " OR " + quote(f.id))
}

// ranks divides the hits into full-text queries, best first. Scoring them
// instead would read every hit before the first page could be shown.
func (f filter) ranks() []string {
	var ranks []string
	for i, rank := range index.Ranks {
		match := f.allWords(rank)
		if i > 0 {
			match += " NOT " + f.allWords(index.Ranks[i-1])
		}
		if f.id != "" {
			match += " NOT " + quote(f.id)
		}
		ranks = append(ranks, f.amongTypes(match))
	}
	if f.id != "" {
		ranks = slices.Insert(ranks, 0, f.amongTypes(quote(f.id)))
	}
	return ranks
}

func (f filter) amongTypes(match string) string {
	if f.allTypes {
		return match
	}
	terms := make([]string, len(f.types))
	for i, t := range f.types {
		terms[i] = quote(typeTerm(t.number))
	}
	return "(" + match + ") AND (" + strings.Join(terms, " OR ") + ")"
}

// condition is the words and types as SQL on the table of records. It starts with a
// column, so that a + before it keeps SQLite from using that column's index.
func (f filter) condition() (sql, arg string) {
	if len(f.words) > 0 {
		return `revision IN (SELECT rowid FROM words WHERE words MATCH ?)`, f.match()
	}
	names := make([]string, len(f.types))
	for i, t := range f.types {
		names[i] = t.name
	}
	return `type IN (SELECT value FROM json_each(?))`, jsonList(names)
}

func jsonList[T string | int64](values []T) string {
	list, _ := json.Marshal(values) // these always can be written
	return string(list)
}

// total counts the hits, or gives -1 if that would take too long.
func (v *view) total(ctx context.Context, f filter) (int, error) {
	if len(f.words) == 0 {
		where, arg := f.condition()
		return sqlite.Value[int](ctx, v, `SELECT coalesce(sum(records), 0) FROM totals WHERE `+where, arg)
	}
	total, err := sqlite.Value[int](ctx, v, `SELECT count(*) FROM (SELECT 1 FROM words WHERE words MATCH ? LIMIT ?)`, f.match(), maxCounted+1)
	if total > maxCounted {
		return -1, err
	}
	return total, err
}
