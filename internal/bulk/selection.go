package bulk

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"
	"sync/atomic"

	"kartotek/client"
	"kartotek/internal/facets"
	"kartotek/internal/files"
	"kartotek/internal/save"
	"kartotek/internal/session"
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
	err = files.EachLine(input, name, func(_ int, line string) bool {
		id, _, _ := strings.Cut(strings.TrimLeft(line, "\uFEFF \t"), "\t")
		if id = strings.Trim(id, " \u00a0\"\x1a\x00"); id != "" && (len(ids) > 0 || !strings.EqualFold(id, "id")) {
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
	source, ownFilters, err := e.sourceOf(ctx, selection.Query)
	if err != nil {
		return err
	}
	return InOrder(ctx, e.Parallel, func(ctx context.Context, give func(client.Record) error) error {
		spared := Sparing(selection.Except)
		err := e.list(ctx, source, selection, &total, func(r client.Record) error {
			if spared.Meets(r.ID) {
				return nil
			}
			return give(r)
		})
		return cmp.Or(err, spared.Err())
	}, func(ctx context.Context, r client.Record) (*Out, error) {
		selected := Selected{Record: r}
		if r.Partial {
			if selected.Record, selected.Err = e.Get(ctx, r.ID); save.StopsAll(selected.Err) {
				return nil, selected.Err
			} else if selected.Err != nil {
				selected.Record = r
			}
		}
		// A copy may have listed a record that has changed since.
		if selected.Err == nil && !ownFilters.Admit(selected.Record) {
			return nil, nil
		}
		selected.Type = selected.TypeIn(e.Types)
		out, err := work(ctx, selected)
		return &out, err
	}, func(out *Out) error {
		progress.Done, progress.Total = progress.Done+1, total.Load()
		if client.Report(ctx, progress); out == nil {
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

// searchedBy is a repository whose searches a session answers, as it does for the list of records.
type searchedBy struct {
	client.Repository
	session *session.Session
	warn    func(note string)
}

func (s searchedBy) Search(ctx context.Context, query client.Query) (client.Page, error) {
	results, err := s.session.Search(ctx, query)
	if query.After == "" && results.Note != "" {
		s.warn("the list of records is " + results.Note)
	}
	return results.Page, err
}

// sourceOf is the repository, unless that cannot take the query. The filters are those that it is not the one to apply.
func (e *Engine) sourceOf(ctx context.Context, query client.Query) (source client.Repository, ownFilters facets.Filters, err error) {
	source = e.reader()
	if _, filters := source.(client.Faceter); !filters {
		ownFilters, err = facets.ParseFilters(query.Filters)
	}
	isUnsearchable := func() bool {
		facts, _ := source.Describe(ctx) // the search tells of a failure
		return facts.Unsearchable
	}
	if len(ownFilters) > 0 || query.Text != "" && isUnsearchable() {
		source = searchedBy{source, e.session, e.Warn}
	}
	return source, ownFilters, err
}

// list gives each record once, but for a harvest, whose length must not show in the memory used.
func (e *Engine) list(ctx context.Context, source client.Repository, selection Selection, total *atomic.Int64, give func(client.Record) error) error {
	seen := map[string]bool{}
	_, isHarvest := source.(client.Harvester)
	giveNew := func(r client.Record) error {
		if seen[r.ID] {
			return nil
		}
		if !isHarvest || selection.IDs != nil {
			seen[strings.Clone(r.ID)] = true
		}
		return give(r)
	}
	if selection.IDs != nil {
		total.Store(int64(len(selection.IDs)))
		for _, id := range selection.IDs {
			if err := giveNew(client.Record{ID: id, Partial: true}); err != nil {
				return err
			}
		}
		return nil
	}
	harvest := client.Harvest{Query: selection.Query}
	list := func() error {
		return client.List(ctx, source, harvest, func(batch client.Batch) error {
			total.Store(int64(max(batch.Total, 0)))
			for _, warning := range batch.Warnings {
				e.Warn(warning)
			}
			for _, r := range batch.Records {
				if err := giveNew(r); err != nil {
					return err
				}
			}
			harvest.Resume = batch.Resume
			return nil
		})
	}
	if isHarvest {
		return list() // it waits for a busy server by itself
	}
	return e.pace.do(ctx, list)
}
