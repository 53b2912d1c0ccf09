// Package listing is how a command searches, and is told which records to work on.
package listing

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/table"
	"kartotek/internal/condition"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/sieve"
	"kartotek/internal/text"
	"kartotek/schema"
)

const (
	DefaultLimit = 20
	maxPageSize  = 200
)

type Search struct {
	Types, Filters, Where, Facets  []string
	Columns                        []string
	Slice                          client.Slice
	Sort, Form                     string
	Limit                          int
	All, Raw, Reverse, AsJSON, IDs bool
	Mine                           bool
	// unlessSorted is the error for hits that are too many to sort here, on a server that cannot sort.
	unlessSorted error
}

type hitLine struct {
	ID    string `json:"id"`
	Type  string `json:"type"`
	Title string `json:"title"`
}

func (o Search) Run(ctx context.Context, console *cli.Streams, s *session.Session, args []string) error {
	if o.Limit < 1 {
		return cli.Usagef("--limit must be at least 1; for everything, use --all")
	}
	if err := checkMine(s, o.Mine); err != nil {
		return err
	}
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return err
	}
	query, err := o.Query(console, types, strings.Join(args, " "))
	if o.Form != "" {
		query, err = fillSearchForm(ctx, s, o.Form, args)
	}
	if err != nil {
		return err
	}
	query.Filters, query.Where, query.Slice, query.Mine = o.Filters, o.Where, o.Slice, o.Mine
	if err := s.CheckSlice(o.Slice, ""); err != nil {
		return err
	}
	if query, err = CheckConditions(ctx, console, s, types, query); err != nil {
		return err
	}
	if len(o.Facets) > 0 {
		return o.printFacets(ctx, console, s, query)
	}
	if o.unlessSorted = o.checkSort(ctx, s, query); o.unlessSorted != nil && (o.All || !sieve.CanSort(query.Sort)) {
		return o.unlessSorted
	}
	return o.List(ctx, console, s, types, query)
}

func (o Search) List(ctx context.Context, console *cli.Streams, s *session.Session, types schema.Types, query client.Query) error {
	printed := 0
	columns, err := o.newColumnPrinter(console, s, types, query)
	if err != nil {
		return err
	}
	printHits := func(hits []client.Record) error {
		printed += len(hits)
		if len(columns.names) > 0 {
			return cmp.Or(columns.print(ctx, hits), console.OutputErr)
		}
		if !o.IDs {
			// One that cannot be read is still listed, by its id.
			isUntitled := func(hit client.Record) bool { return hit.TypeIn(types).Title(hit.Content) == "" }
			if err := s.Complete(ctx, hits, isUntitled); save.StopsAll(err) {
				return err
			}
		}
		o.print(console, types, hits)
		return console.OutputErr
	}
	if o.All {
		err = bulk.ListHits(ctx, s, query, console.TellNote, func(batch client.Batch) error { return printHits(batch.Records) })
	} else {
		err = o.listFirst(ctx, console, s, query, printHits)
	}
	if len(columns.names) > 0 && printed > 0 {
		columns.flush()
	}
	if err == nil && printed == 0 && cli.IsTerminal(console.Stdout) {
		console.Tell("Nothing matches%s", whyNothing(ctx, s, types, query))
	}
	return err
}

func whyNothing(ctx context.Context, s *session.Session, types schema.Types, query client.Query) string {
	if !query.Raw && len(condition.ReadLine(query.Text, s.WithIndexes(session.SearchedTypes(types, query))).Where) > 0 {
		return "; QUERY is plain words, and a condition goes after --where"
	}
	words := s.Respell(ctx, query)
	return text.If(words != "", "; did you mean \""+words+"\"?")
}

// listFirst takes as many hits as the limit allows, and says if there are more.
func (o Search) listFirst(ctx context.Context, console *cli.Streams, s *session.Session, query client.Query, take func([]client.Record) error) error {
	query.Limit = min(o.Limit, maxPageSize)
	for taken := 0; ; {
		page, err := s.Search(ctx, query)
		if err != nil {
			return err
		}
		if o.unlessSorted != nil && !page.IsSorted {
			return o.unlessSorted
		}
		if query.After == "" {
			console.TellNote(page.Note)
		}
		hits := page.Hits[:min(len(page.Hits), o.Limit-taken)]
		if err := take(hits); err != nil {
			return err
		}
		taken += len(hits)
		if page.Next == "" || taken == o.Limit {
			if page.Total > taken {
				console.Tell("%d of %d; %s", taken, page.Total, whyFewer(page.Next != "" || len(hits) < len(page.Hits), page.IsCut))
			}
			return nil
		}
		query.After = page.Next
	}
}

// whyFewer allows for Cora, which counts the hits that it withholds.
func whyFewer(hasMore, isCut bool) string {
	switch {
	case hasMore:
		return "add --all or --limit for more"
	case isCut:
		return "the server pages no further, so narrow the search, or try --all"
	}
	return "the list ends there, so the others may be records that this user may not read"
}

func (o Search) checkSort(ctx context.Context, s *session.Session, query client.Query) error {
	if o.Sort == "" && !o.Reverse {
		return nil
	}
	describe, advice := s.Describe, hint.New("make an offline copy with %s, which can be sorted", hint.Command("pull"))
	if s.NeedsServer(query) {
		describe, advice = s.Repository.Describe, hint.New("sort the output instead")
	}
	if facts, err := describe(ctx); err == nil && facts.Unsorted {
		return hint.With(cli.Usagef("%s gives its hits in its own order only", facts.Product), "leave out --sort; sort at most %d hits by title or a field, with --limit in place of --all; or %s", sieve.MaxSorted, advice)
	}
	return nil
}

var SortKeys = map[string]client.SortKey{"title": client.ByTitle, "id": client.ByID, "created": client.ByCreated, "modified": client.ByModified}

func (o Search) Query(console *cli.Streams, types schema.Types, words string) (client.Query, error) {
	query := client.Query{Text: words, Raw: o.Raw, Sort: client.Sort{Descending: o.Reverse}}
	searched := types
	if len(o.Types) > 0 {
		searched = nil
	}
	for _, name := range o.Types {
		found, err := session.FindType(append(types.Filters(), types...), name)
		if err != nil {
			return query, err
		}
		query.Types, searched = append(query.Types, found.Name), append(searched, found)
	}
	if key, isKey := SortKeys[o.Sort]; isKey || o.Sort == "" {
		query.Sort.By = key
		return query, nil
	}
	query.Sort.By, query.Sort.Path = client.ByPath, record.ParsePath(o.Sort)
	isPath := func(t *schema.Type) bool { return t.Defines(query.Sort.Path) == nil }
	isLabel := func(t *schema.Type) bool { return t.PathsCalled(o.Sort) != nil }
	if !slices.ContainsFunc(searched, isPath) {
		if at := slices.IndexFunc(searched, isLabel); at >= 0 {
			query.Sort.Path = table.WithRepeats(o.Sort, searched[at])
			return query, nil
		}
	}
	var unknown error
	isKnown := slices.ContainsFunc(searched, func(t *schema.Type) bool {
		_, unknown = t.Bind(nil).Locate(query.Sort.Path)
		return unknown == nil
	})
	// Records may hold members that their types lack, so this is no error.
	if !isKnown && unknown != nil {
		console.Tell("warning: %v", unknown)
	}
	return query, nil
}

func (o Search) print(console *cli.Streams, types schema.Types, hits []client.Record) {
	var rows [][]string
	for _, hit := range hits {
		if o.IDs {
			console.PrintExact(hit.ID)
			continue
		}
		if title := cmp.Or(hit.TypeIn(types).Title(hit.Content), hit.ID); o.AsJSON {
			console.PrintJSON(hitLine{hit.ID, hit.Type, title})
		} else {
			rows = append(rows, []string{hit.ID, hit.Type, title})
		}
	}
	console.PrintTable(rows)
}
