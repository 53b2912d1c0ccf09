package main

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/schema"
)

const (
	defaultLimit = 20
	maxPageSize  = 200
)

type searchOptions struct {
	types, filters, facets         []string
	slice                          client.Slice
	sort, form                     string
	limit                          int
	all, raw, reverse, asJSON, ids bool
}

type hitLine struct {
	ID    string `json:"id"`
	Type  string `json:"type"`
	Title string `json:"title"`
}

func newSearchCommand(env *environment) *cobra.Command {
	var options searchOptions
	command := &cobra.Command{
		Use: "search [QUERY]", Short: "Find records",
		Long: "Find records. All the words must match, and the last may be the start of a word. No words find everything.",
		Example: "  kartotek search strindberg --type Book\n" +
			"  kartotek search --all --sort modified --reverse --json\n" +
			"  kartotek search --type Book --facet language --facet 'creators/*/role'",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			return options.run(ctx, env.streams, s, args)
		}),
	}
	flags := command.Flags()
	flags.StringArrayVarP(&options.types, "type", "t", nil, "only records of this `TYPE` (may be given again)")
	flags.IntVarP(&options.limit, "limit", "n", defaultLimit, "print at most `N` records")
	flags.BoolVar(&options.all, "all", false, "print every record that matches")
	flags.StringVar(&options.sort, "sort", "", "sort by a field's `PATH`, or by title, id, created or modified")
	flags.BoolVar(&options.reverse, "reverse", false, "sort in descending order")
	flags.BoolVar(&options.raw, "raw", false, "take QUERY in the server's own syntax (Lucene on Cordra and Cora)")
	flags.StringVar(&options.form, "form", "", "use the server's own `SEARCH`, with TERM=VALUE in place of QUERY")
	flags.BoolVar(&options.ids, "ids", false, "print only the ids")
	flags.StringArrayVar(&options.facets, "facet", nil, "count the hits' values at a `PATH`, or by type, in place of listing them (may be given again)")
	flags.StringArrayVar(&options.filters, "filter", nil, "only records that pass a `FILTER` as --facet prints them (may be given again)")
	sliceFlags(command, &options.slice)
	jsonFlag(command, &options.asJSON)
	command.MarkFlagsMutuallyExclusive("facet", "ids")
	command.MarkFlagsMutuallyExclusive("limit", "all")
	command.MarkFlagsMutuallyExclusive("form", "type")
	command.MarkFlagsMutuallyExclusive("json", "ids")
	return command
}

func (o searchOptions) run(ctx context.Context, console *streams, s *session.Session, args []string) error {
	if o.limit < 1 {
		return usagef("--limit must be at least 1; for everything, use --all")
	}
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return err
	}
	query, err := o.query(console, types, strings.Join(args, " "))
	if o.form != "" {
		query, err = fillSearchForm(ctx, s, o.form, args)
	}
	if err != nil {
		return err
	}
	query.Filters, query.Slice = o.filters, o.slice
	if err := s.CheckSlice(o.slice, ""); err != nil {
		return err
	}
	if len(o.facets) > 0 {
		return o.printFacets(ctx, console, s, query)
	}
	if err := o.checkSort(ctx, s, query); err != nil {
		return err
	}
	return o.list(ctx, console, s, types, query)
}

func (o searchOptions) list(ctx context.Context, console *streams, s *session.Session, types schema.Types, query client.Query) error {
	printed := 0
	printHits := func(hits []client.Record) error {
		if !o.ids {
			// One that cannot be read is still listed, by its id.
			isUntitled := func(hit client.Record) bool { return hit.TypeIn(types).Title(hit.Content) == "" }
			if err := s.Complete(ctx, hits, isUntitled); save.StopsAll(err) {
				return err
			}
		}
		o.print(console, types, hits)
		printed += len(hits)
		return console.outputErr
	}
	var err error
	if o.all {
		err = bulk.ListHits(ctx, s, query, console.tellNote, func(batch client.Batch) error { return printHits(batch.Records) })
	} else {
		err = o.listFirst(ctx, console, s, query, printHits)
	}
	if err == nil && printed == 0 && isTerminal(console.stdout) {
		console.tell("Nothing matches")
	}
	return err
}

// listFirst takes as many hits as the limit allows, and says if there are more.
func (o searchOptions) listFirst(ctx context.Context, console *streams, s *session.Session, query client.Query, take func([]client.Record) error) error {
	query.Limit = min(o.limit, maxPageSize)
	for taken := 0; ; {
		page, err := s.Search(ctx, query)
		if err != nil {
			return err
		}
		if query.After == "" {
			console.tellNote(page.Note)
		}
		hits := page.Hits[:min(len(page.Hits), o.limit-taken)]
		if err := take(hits); err != nil {
			return err
		}
		taken += len(hits)
		if page.Next == "" || taken == o.limit {
			if page.Total > taken {
				console.tell("%d of %d; %s", taken, page.Total, whyFewer(page.Next != "" || len(hits) < len(page.Hits), page.IsCut))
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

func (o searchOptions) checkSort(ctx context.Context, s *session.Session, query client.Query) error {
	if o.sort == "" && !o.reverse {
		return nil
	}
	describe, advice := s.Describe, hint.New("make an offline copy with %s, which can be sorted", hint.Command("pull"))
	if query.Raw || query.Form != nil {
		describe, advice = s.Repository.Describe, hint.New("sort the output instead")
	}
	if facts, err := describe(ctx); err == nil && facts.Unsorted {
		return hint.With(usagef("%s gives its hits in its own order only", facts.Product), "leave out --sort, or %s", advice)
	}
	return nil
}

var sortKeys = map[string]client.SortKey{"title": client.ByTitle, "id": client.ByID, "created": client.ByCreated, "modified": client.ByModified}

func (o searchOptions) query(console *streams, types schema.Types, words string) (client.Query, error) {
	query := client.Query{Text: words, Raw: o.raw, Sort: client.Sort{Descending: o.reverse}}
	searched := types
	if len(o.types) > 0 {
		searched = nil
	}
	for _, name := range o.types {
		found, err := session.FindType(append(types.Filters(), types...), name)
		if err != nil {
			return query, err
		}
		query.Types, searched = append(query.Types, found.Name), append(searched, found)
	}
	if key, isKey := sortKeys[o.sort]; isKey || o.sort == "" {
		query.Sort.By = key
		return query, nil
	}
	query.Sort.By, query.Sort.Path = client.ByPath, record.ParsePath(o.sort)
	var unknown error
	isKnown := slices.ContainsFunc(searched, func(t *schema.Type) bool {
		_, unknown = t.Bind(nil).Locate(query.Sort.Path)
		return unknown == nil
	})
	// Records may hold members that their types lack, so this is no error.
	if !isKnown && unknown != nil {
		console.tell("warning: %v", unknown)
	}
	return query, nil
}

func (o searchOptions) print(console *streams, types schema.Types, hits []client.Record) {
	var rows [][]string
	for _, hit := range hits {
		if o.ids {
			console.printExact(hit.ID)
			continue
		}
		if title := cmp.Or(hit.TypeIn(types).Title(hit.Content), hit.ID); o.asJSON {
			console.printJSON(hitLine{hit.ID, hit.Type, title})
		} else {
			rows = append(rows, []string{hit.ID, hit.Type, title})
		}
	}
	console.printTable(rows)
}
