// Package client is the contract between kartotek and a repository. Screens and
// commands ask what a repository can do; they never ask what kind it is.
package client

import (
	"context"
	"time"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Repository is what every kind of repository can do. Its methods are safe to
// call from several goroutines. Making one does no network I/O.
type Repository interface {
	Describe(ctx context.Context) (Facts, error)
	// Types is sorted by name. It is fetched once and then kept.
	Types(ctx context.Context) (schema.Types, error)
	Search(ctx context.Context, query Query) (Page, error)
	Get(ctx context.Context, id string) (Record, error)
	Close() error
}

// Facts is what a screen or command needs to know about a repository.
type Facts struct {
	// Product is for people: "Cordra 2.0", "local catalogue".
	Product string
	// ReadOnly says why nothing can be written, and what to do about it; else it is "".
	ReadOnly string
	// QuerySyntax names the language of Query.Raw, such as "Lucene"; "" if there is none.
	QuerySyntax string
	// Unsorted is set when the repository gives hits in its own order only, and ignores Query.Sort.
	Unsorted bool
	// Unsearchable is set when the repository can only list its records, and refuses Query.Text.
	Unsearchable bool
	// TypingPause is how long typing must rest before a search is sent, where each one is a favour from a stranger. Else it is 0.
	TypingPause time.Duration
	// Copied is when an offline copy was last brought up to date; it is zero for the repository itself.
	Copied time.Time
	// Gaps says why a copy may lack records, in a word or two: "partial", "unfinished". Else it is "".
	Gaps string
}

// Record is one version of a record.
type Record struct {
	ID      string
	Type    string
	Content *record.Node
	// Version changes with every write. It is only compared for equality.
	Version           string
	Created, Modified Stamp
	// ReadOnly is set when the repository says that this user may not change the record.
	ReadOnly bool
	// Undeletable is set when the repository offers this user no way to delete the record for good.
	Undeletable bool
	// Definition is the type as it applies to this record and this user, where that
	// may differ from what Types gave. Use TypeIn.
	Definition *schema.Type
	// Partial marks a hit that holds less than Get gives. It must not be exported, copied or edited as it is.
	Partial bool
	// Source is the record in the repository's own spelling, where Content is only a reading of that.
	Source string
	// Sets are those that the record is in.
	Sets []string
	// Extras is what an ExtrasKeeper holds beside the content; nil if that has not been read.
	Extras *record.Node
	// AsWritten is set in the reply to an update of only some values. It is the content as that update
	// alone would have left it, while Content may also show what others have saved meanwhile.
	AsWritten *record.Node
	// IsScripted is set with AsWritten if the server's own rules may be what has changed the rest.
	IsScripted bool
}

// TypeIn is the definition to show and edit the record by.
func (r Record) TypeIn(types schema.Types) *schema.Type {
	if r.Definition != nil {
		return r.Definition
	}
	return types.Of(r.Type)
}

// Stamp is who did something, and when. Either may be unknown.
type Stamp struct {
	By string
	At time.Time
}

// Query asks for one page of records.
type Query struct {
	// Text is plain words, which never give an error: all must match, and the last
	// may be the start of a word. No words find everything.
	Text string
	// Raw passes Text on in the repository's own syntax.
	Raw bool
	// Forgiving asks that plain words match whatever their accents and punctuation, as
	// in a link picker, even where that costs more or makes Total unknown.
	Forgiving bool
	// Search names one of the repository's own searches: that of a link's picker, or
	// one of its SearchForms. "" leaves the choice to the repository.
	Search string
	// Form is the prepared content of the search form, in place of Text and Types.
	Form *record.Node
	// Types narrows the search, to types or to families of types. Where a name is
	// both, it is the family. Without any, system types are left out.
	Types []string
	// Mine narrows the search to the records of the user's own institutions. Only a UnitSearcher takes it.
	Mine bool
	// Excluded types are left out.
	Excluded []string
	// Slice counts only for a Harvester, and for a copy of one.
	Slice Slice
	// Filters must all hold. Each is a Bucket's Filter, or a query in the repository's own syntax.
	Filters []string
	// Where are conditions such as year<1885, and Without are words that no hit may have. Only a ConditionTester takes them,
	// and an IndexSearcher those on its indexes.
	Where, Without []string
	Sort           Sort
	// Limit is the size of a page, at least 1. It must not change between pages.
	Limit int
	// After is the Next of the previous page; "" asks for the first.
	After string
}

// Sort is an order of search results. Ties are broken by id, or failing that by age, so that pages are stable.
type Sort struct {
	By SortKey
	// Path is the field for ByPath; * stands for the first repeat.
	Path       record.Path
	Descending bool
}

// SortKey is what results are ordered by.
type SortKey uint8

// The orders. ByRelevance puts the last changed first when there are no words to rank by.
const (
	ByRelevance SortKey = iota
	ByTitle
	ByModified
	ByCreated
	ByID
	ByPath
)

// Page is part of a search's results. It may be short, even empty, without being the last.
type Page struct {
	Hits []Record
	// Total counts the hits on all pages; it is -1 when the repository does not say.
	Total int
	// Next continues the search; it is "" on the last page.
	Next string
	// IsCut is set when the repository has more hits than it can be paged through.
	IsCut bool
}
