package client

import (
	"cmp"
	"context"
	"errors"
	"strings"
)

// Slice is the part of a repository that a harvester can ask for. The zero value is all of it.
type Slice struct {
	Set string
	// From and Until are days or times in UTC, as 2026-01-31 or 2026-01-31T12:00:00Z. Both count in.
	From, Until string
}

// Harvest asks for all the records that a query finds. The query's Limit and After do not count.
type Harvest struct {
	Query Query
	// Sorted asks ListByPages for the query's order, and not that by id. A record that moves meanwhile may come last.
	Sorted bool
	// Seen has the ids that have come, which ListByPages adds to and does not give again. It goes with Resume, and may be nil.
	Seen map[string]bool
	// Since is the Mark of an earlier harvest of the same query, and asks only for what has changed since.
	Since string
	// Resume is that of the last Batch that was stored, and goes on after it.
	Resume string
}

// Batch is the next part of a harvest. From a Harvester, a record may come again in a later one.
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

// Lister is a repository whose Search may skip a record when others are written between two pages.
type Lister interface {
	// List is for ListByPages, which sets the query's Sort and a Seen that take adds to. It gives every record
	// that the query finds throughout, perhaps twice, or else fails. It stops at take's first error.
	List(ctx context.Context, harvest Harvest, take func(Batch) error) error
}

// ErrIncomplete is a list that the repository broke off, that would never end, or that cannot be shown to be whole.
var ErrIncomplete = errors.New("incomplete")

const listPageSize = 200

// List is Harvest for any repository. Without a Harvester the list is always whole.
func List(ctx context.Context, repository Repository, harvest Harvest, take func(Batch) error) error {
	if harvester, harvests := repository.(Harvester); harvests {
		return harvester.Harvest(ctx, harvest, take)
	}
	return ListByPages(ctx, repository, harvest, take)
}

// ListByPages lists by searching, and fetches the next batch while take has the last. It returns
// nil only if every record that the query found from start to end has come.
func ListByPages(ctx context.Context, repository Repository, harvest Harvest, take func(Batch) error) error {
	if !harvest.Sorted {
		// An order by id stays the same when somebody edits a record meanwhile.
		harvest.Query.Sort = Sort{By: ByID}
	}
	harvest.Query.After, harvest.Query.Forgiving = "", false
	lister, lists := repository.(Lister)
	if lists && harvest.Seen == nil {
		harvest.Seen = map[string]bool{}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	batches := make(chan Batch)
	pass := func(batch Batch) error {
		batch.Records = noteNew(harvest.Seen, batch.Records)
		batches <- batch
		return ctx.Err()
	}
	var listErr error
	go func() {
		defer close(batches)
		if lists {
			listErr = lister.List(ctx, harvest, pass)
		} else {
			listErr = FollowPages(ctx, repository, harvest, pass)
		}
	}()
	var takeErr error
	var untaken []Record
	for batch := range batches {
		if takeErr == nil {
			takeErr = take(batch)
		}
		if takeErr != nil {
			cancel()
			untaken = append(untaken, batch.Records...)
		}
	}
	// They have to come again if the list is resumed.
	for _, r := range untaken {
		delete(harvest.Seen, r.ID)
	}
	return cmp.Or(takeErr, listErr)
}

// noteNew gives the records that have not been seen.
func noteNew(seen map[string]bool, records []Record) []Record {
	if seen == nil {
		return records
	}
	fresh := make([]Record, 0, len(records))
	for _, r := range records {
		if !seen[r.ID] {
			// An id may be part of a reply, which must not be kept for its sake.
			seen[strings.Clone(r.ID)] = true
			fresh = append(fresh, r)
		}
	}
	return fresh
}

// FollowPages lists a search whose pages each start after a record, in an order that no write changes.
func FollowPages(ctx context.Context, repository Repository, harvest Harvest, take func(Batch) error) error {
	query := harvest.Query
	query.Limit, query.After = listPageSize, harvest.Resume
	for {
		page, err := repository.Search(ctx, query)
		if err != nil {
			return err
		}
		if err := take(Batch{Records: page.Hits, Total: page.Total, Resume: page.Next, IsWhole: true}); err != nil {
			return err
		}
		if page.IsCut {
			return Errorf(ErrIncomplete, "the repository cannot list all that this search finds; take it in parts, by narrower searches")
		}
		if page.Next == "" {
			return nil
		}
		query.After = page.Next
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
