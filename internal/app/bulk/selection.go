package bulk

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"
	"sync/atomic"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/fsutil"
	"kartotek/internal/sieve"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Selection is the records to work on: those with some ids, or else all that a query finds.
type Selection struct {
	// IDs is nil to go by the Query. An empty list selects nothing.
	IDs   []string
	Query client.Query
	// Except are left out.
	Except []string
}

// ReadIDs reads one id a line. It also takes what `search` prints, and one column saved from a spreadsheet.
func ReadIDs(input io.Reader, name string) (ids []string, err error) {
	err = fsutil.EachLine(input, name, func(_ int, line string) bool {
		id, _, _ := strings.Cut(strings.TrimLeft(line, "\uFEFF \t"), "\t")
		id = strings.Trim(id, " \u00a0\"\x1a\x00")
		if id != "" && (len(ids) > 0 || !strings.EqualFold(id, "id")) {
			ids = append(ids, id)
		}
		return true
	})
	return ids, err
}

// Selected is a whole record, or the id of one and why it could not be read.
type Selected struct {
	client.Record
	Type *schema.Type
	Err  error
}

// Each does work on every selected record, several at a time, and hands the results to take in order.
// doing is for the progress.
func Each[Out any](ctx context.Context, e *Engine, selection Selection, doing string, work func(context.Context, Selected) (Out, error), take func(Out) error) error {
	var total atomic.Int64
	progress := client.Progress{Doing: doing, Unit: "records"}
	from, err := sourceOf(ctx, e.session, e.reader(), client.Harvest{Query: selection.Query})
	if err == nil && selection.IDs != nil {
		from.own, err = sieve.Whole(ctx, e.reader(), selection.Query)
	}
	if err != nil {
		return err
	}
	return InOrder(ctx, e.Parallel, func(ctx context.Context, give func(client.Record) error) error {
		spared := Sparing(selection.Except)
		err := e.list(ctx, from, selection, &total, func(r client.Record) error {
			if spared.Meets(r.ID) {
				return nil
			}
			return give(r)
		})
		return cmp.Or(err, spared.Err())
	}, func(ctx context.Context, r client.Record) (*Out, error) {
		selected := Selected{Record: r}
		if r.Partial {
			selected.Record, selected.Err = e.Get(ctx, r.ID)
			if save.StopsAll(selected.Err) {
				return nil, selected.Err
			} else if selected.Err != nil {
				selected.Record = r
			}
		}
		// A copy may have listed a record that has changed since.
		if selected.Err == nil && !from.own.Admit(selected.Record) {
			return nil, nil
		}
		selected.Type = selected.TypeIn(e.Types)
		out, err := work(ctx, selected)
		return &out, err
	}, func(out *Out) error {
		progress.Done, progress.Total = progress.Done+1, total.Load()
		client.Report(ctx, progress)
		if out == nil {
			return nil
		}
		return take(*out)
	})
}

// Spared follows the ids that are to be left out through one pass over the records.
type Spared struct{ ids, unmet []string }

// Sparing starts such a pass.
func Sparing(ids []string) *Spared { return &Spared{ids, slices.Clone(ids)} }

// Meets notes that a record has come, and reports whether it is to be left out.
func (s *Spared) Meets(id string) bool {
	s.unmet = slices.DeleteFunc(s.unmet, func(other string) bool { return other == id })
	return slices.Contains(s.ids, id)
}

// Err refuses ids that were never met: a slip there would change the very record that was to be spared.
func (s *Spared) Err() error {
	if len(s.unmet) == 0 {
		return nil
	}
	return client.Errorf(client.ErrQuery, "%s is to be left out, but is not among the records; check the id", text.List(s.unmet, 5))
}

// source is where the records of a query are listed from.
type source struct {
	client.Repository
	// note says that the copy stands in for the server, and how old it is; else it is "".
	note string
	// own is the part of the query that the server is not the one to answer, or nil.
	own *sieve.Sieve
}

// sourceOf is the repository, unless that cannot take the query and a copy can. The session may be nil.
func sourceOf(ctx context.Context, s *session.Session, repository client.Repository, harvest client.Harvest) (from source, err error) {
	query := harvest.Query
	from.Repository = repository
	_, from.own, err = sieve.Split(ctx, repository, query)
	_, takesFilters := repository.(client.Faceter)
	hasFilters := len(query.Filters) > 0 && !takesFilters
	hasWords := strings.TrimSpace(query.Text) != ""
	hasOrder := harvest.Sorted && (query.Sort.By != client.ByRelevance || query.Sort.Descending)
	if err != nil || s == nil || s.Copy == nil || s.NeedsServer(query) || !hasFilters && !hasWords && !hasOrder {
		return from, err
	}
	facts, _ := repository.Describe(ctx) // the search tells of a failure
	if hasFilters || facts.Unsearchable && hasWords || facts.Unsorted && hasOrder {
		if copied, has := s.CopyFacts(ctx); has {
			from.Repository, from.note = s.Copy, "from the "+session.DescribeCopy(copied)
		}
	}
	return from, nil
}

// harvests reports whether the list is the repository's own, in which a record may come twice.
func (from source) harvests(harvest client.Harvest) bool {
	_, is := from.Repository.(client.Harvester)
	return is && !harvest.Sorted && from.own == nil
}

// list marks the hits of a copy as Partial, since they may be old.
func (from source) list(ctx context.Context, harvest client.Harvest, take func(client.Batch) error) error {
	if from.harvests(harvest) {
		return client.List(ctx, from.Repository, harvest, take)
	}
	rest, own, err := sieve.Split(ctx, from.Repository, harvest.Query)
	if err != nil {
		return err
	}
	harvest.Query = rest
	tested := client.Progress{Doing: "Testing", Unit: "records"}
	return client.ListByPages(ctx, from.Repository, harvest, func(batch client.Batch) (err error) {
		if own != nil {
			tested.Done, tested.Total, batch.Total = tested.Done+int64(len(batch.Records)), int64(max(batch.Total, 0)), -1
			client.Report(ctx, tested)
		}
		if batch.Records, err = own.Pass(ctx, batch.Records); err != nil {
			return err
		}
		for i := range batch.Records {
			batch.Records[i].Partial = batch.Records[i].Partial || from.note != ""
		}
		return take(batch)
	})
}

// ListHits lists all the hits of a session's search, each once and in the query's order. tell hears if they come from the copy.
func ListHits(ctx context.Context, s *session.Session, query client.Query, tell func(note string), take func(client.Batch) error) error {
	harvest := client.Harvest{Query: query, Sorted: true, Seen: map[string]bool{}}
	from, err := sourceOf(ctx, s, s.Repository, harvest)
	if err != nil {
		return err
	}
	tell(from.note)
	return from.list(ctx, harvest, take)
}

// list gives each record once, but for a harvest, whose length must not show in the memory used.
func (e *Engine) list(ctx context.Context, from source, selection Selection, total *atomic.Int64, give func(client.Record) error) error {
	harvest := client.Harvest{Query: selection.Query, Seen: map[string]bool{}}
	if selection.IDs != nil {
		total.Store(int64(len(selection.IDs)))
		for _, id := range selection.IDs {
			if harvest.Seen[id] {
				continue
			}
			harvest.Seen[id] = true
			if err := give(client.Record{ID: id, Partial: true}); err != nil {
				return err
			}
		}
		return nil
	}
	if from.note != "" {
		e.Warn("the list of records is " + from.note)
	}
	list := func() error {
		return from.list(ctx, harvest, func(batch client.Batch) error {
			total.Store(int64(max(batch.Total, 0)))
			for _, warning := range batch.Warnings {
				e.Warn(warning)
			}
			for _, r := range batch.Records {
				if err := give(r); err != nil {
					return err
				}
			}
			harvest.Resume = batch.Resume
			return nil
		})
	}
	if from.harvests(harvest) {
		return list() // it waits for a busy server by itself
	}
	return e.pace.do(ctx, list)
}
