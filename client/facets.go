package client

import (
	"context"

	"kartotek/internal/record"
)

// Facet counts the values of one field among all the hits of a search.
type Facet struct {
	// Path has * for a repeat. A nil path is the record's type.
	Path    record.Path
	Buckets []Bucket
	// Counted is how many hits the counts are of, if that is not all of them; else it is 0.
	Counted int
	// MayBeCut is set when the hits may have rarer values than those listed.
	MayBeCut bool
}

// ValueCount is the number of buckets, less that of the records without a value.
func (f Facet) ValueCount() int {
	if last := len(f.Buckets) - 1; last >= 0 && f.Buckets[last].Value == "" {
		return last
	}
	return len(f.Buckets)
}

// Bucket is one value of a Facet. The commonest come first. One without a Value counts the records that have none, and comes last.
type Bucket struct {
	Value string
	Count int
	// Filter narrows a search to this value, in Query.Filters.
	Filter string
}

// Faceter can count values over a whole search, and takes Query.Filters.
type Faceter interface {
	Facets(ctx context.Context, query Query, paths []record.Path) ([]Facet, error)
}

// ConditionTester answers Query.Where and Query.Without by itself, in Search and in Facets.
type ConditionTester interface {
	TestsConditions()
}

// Narrower can keep some of the records that fail conditions from being sent. Its hits are still tested.
type Narrower interface {
	// Narrow gives a query that finds, among the hits of another, at least those for which the conditions hold.
	Narrow(ctx context.Context, query Query, where []string) (Query, error)
}

// SavedQuery is a search that the repository's administrator has named. Its Text is raw.
type SavedQuery struct {
	Name  string
	Query Query
}

// Presentation is how a repository wants to be shown.
type Presentation struct {
	Title   string
	Queries []SavedQuery
	Start   FirstView
}

// FirstView is what a repository wants shown first. At most one member is set.
type FirstView struct {
	// Search has a raw Text.
	Search *Query
	// ID is that of a record, and NewType a type to create one of.
	ID, NewType string
}

// Presenter has a title and searches of its own.
type Presenter interface {
	Presentation(ctx context.Context) (Presentation, error)
}

// Comparison is how a Clause holds a field against its value.
type Comparison uint8

// The comparisons.
const (
	HasWords Comparison = iota
	HasPhrase
	StartsWith
	LacksWords
	IsFilled
	IsEmpty
	AtLeast
	AtMost
)

// Clause is one condition on a field. The path has * for a repeat.
type Clause struct {
	Path       record.Path
	Comparison Comparison
	Value      string
}

// QueryWriter can put conditions in its own syntax, for a raw query in which all must hold. It does no I/O.
type QueryWriter interface {
	WriteQuery(clauses []Clause) string
}
