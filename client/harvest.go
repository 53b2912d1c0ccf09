package client

import (
	"context"
	"errors"
)

// Slice is the part of a repository that a harvester can ask for. The zero value is all of it.
type Slice struct {
	Set string
	// From and Until are days or times in UTC, as 2026-01-31 or 2026-01-31T12:00:00Z. Both count in.
	From, Until string
}

// Harvest asks for all the records that a query finds. The query's Sort, Limit and After do not count.
type Harvest struct {
	Query Query
	// Since is the Mark of an earlier harvest of the same query, and asks only for what has changed since.
	Since string
	// Resume is that of the last Batch that was stored, and goes on after it.
	Resume string
}

// Batch is the next part of a harvest. A record may come again in a later one.
type Batch struct {
	Records []Record
	// Deleted are the ids that the repository says are gone.
	Deleted []string
	// Total is the repository's guess at the length of the whole list, or -1.
	Total int
	// Resume goes on after this batch.
	Resume string
	// Mark is the Since of the next harvest, if this one comes to its end; "" if there can be none.
	Mark string
	// IsWhole is set when the list has all that the query finds, and not only changes. Once such a
	// list has ended, what it lacks is gone.
	IsWhole bool
	// Warnings say what had to be repaired or left out.
	Warnings []string
}

// Harvester can list records faster or more surely than a Search page by page.
type Harvester interface {
	// Harvest calls take for each batch, in order and one at a time, and stops at its first error.
	// It returns nil only when the list has come to its true end.
	Harvest(ctx context.Context, harvest Harvest, take func(Batch) error) error
}

// ErrIncomplete is a list that the repository broke off, or that would never end.
var ErrIncomplete = errors.New("incomplete")

const listPageSize = 200

// List is Harvest for any repository. Without a Harvester the list is always whole.
func List(ctx context.Context, repository Repository, harvest Harvest, take func(Batch) error) error {
	if harvester, harvests := repository.(Harvester); harvests {
		return harvester.Harvest(ctx, harvest, take)
	}
	return ListByPages(ctx, repository, harvest, take)
}

// ListByPages lists by Search, and fetches the next page while take has the last.
func ListByPages(ctx context.Context, repository Repository, harvest Harvest, take func(Batch) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type reply struct {
		Page
		err error
	}
	// An order by id stays the same when somebody edits a record meanwhile.
	query := harvest.Query
	query.Sort, query.Limit = Sort{By: ByID}, listPageSize
	fetch := func(after string) <-chan reply {
		replies, asked := make(chan reply, 1), query
		asked.After = after
		go func() {
			page, err := repository.Search(ctx, asked)
			replies <- reply{page, err}
		}()
		return replies
	}
	for next := fetch(harvest.Resume); ; {
		got := <-next
		if got.err != nil {
			return got.err
		}
		if got.IsCut {
			return Errorf(ErrIncomplete, "the repository cannot list all that this search finds; take it in parts, by narrower searches")
		}
		if got.Next != "" {
			next = fetch(got.Next)
		}
		if err := take(Batch{Records: got.Hits, Total: got.Total, Resume: got.Next, IsWhole: true}); err != nil || got.Next == "" {
			return err
		}
	}
}

// Format is one of the forms in which a repository can give its records.
type Format struct{ Prefix, Schema, Namespace string }

// FormatReader can give one record in several formats. Each format is also one of its Types.
type FormatReader interface {
	// Formats lists those of a record, or for an id of "" those of the repository.
	Formats(ctx context.Context, id string) ([]Format, error)
	GetAs(ctx context.Context, id, prefix string) (Record, error)
}

// Set is a named part of a repository, for Slice.Set.
type Set struct{ Spec, Name, Description string }

// SetLister has its records in sets.
type SetLister interface {
	Sets(ctx context.Context) ([]Set, error)
}

// Fact is one line of what a repository says about itself.
type Fact struct{ Label, Value string }

// Introducer can say more about itself than Facts holds.
type Introducer interface {
	Introduce(ctx context.Context) ([]Fact, error)
}

// OriginFinder shows records that are kept, and edited, in a Cora.
type OriginFinder interface {
	// Origin gives the id that the record has there, or "". It does no I/O.
	Origin(r Record) string
}
