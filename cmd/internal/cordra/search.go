package cordra

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

type cordraSearch struct {
	listing.Search
	saved, like   string
	only          []string
	full, content bool
}

func newCordraSearchCommand(env *cli.Env) *cobra.Command {
	var o cordraSearch
	command := &cobra.Command{
		Use: "search [WORDS]", Short: "Find records with a saved query or by example, or print parts of the hits",
		Long: "Find records with a saved query or by example. --full, --content and --only print the hits themselves, one per line.\n" +
			"For facets and Lucene queries, see `kartotek search`.",
		Example: "  kartotek cordra search --saved Letters strindberg\n" +
			"  kartotek cordra search --type Book --only id --only content/title --all\n" +
			`  echo '{"year": 1879}' | kartotek cordra search --like -`,
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			return o.run(ctx, r, strings.Join(args, " "))
		}),
	}
	flags := command.Flags()
	flags.StringVar(&o.saved, "saved", "", "run the query saved on the server as `NAME`")
	flags.StringVar(&o.like, "like", "", "find records that have the same values as the JSON in `FILE`")
	flags.StringArrayVarP(&o.Types, "type", "t", nil, "include only records of this `TYPE` (can be repeated)")
	flags.StringArrayVar(&o.Filters, "filter", nil, "include only records that match this Lucene `QUERY` (can be repeated)")
	flags.IntVarP(&o.Limit, "limit", "n", listing.DefaultLimit, "print at most `N` records")
	flags.BoolVar(&o.All, "all", false, "print all matching records")
	flags.BoolVar(&o.IDs, "ids", false, "print only the ids")
	cli.JSONFlag(command, &o.AsJSON)
	flags.BoolVar(&o.full, "full", false, "print each hit with its type, metadata, access list and files")
	flags.BoolVar(&o.content, "content", false, "print the content of each hit")
	flags.StringArrayVar(&o.only, "only", nil, "fetch only the value at `PATH` in the full object, or with --content in the content (can be repeated)")
	command.MarkFlagsOneRequired("saved", "like", "full", "content", "only")
	command.MarkFlagsMutuallyExclusive("ids", "full", "content")
	command.MarkFlagsMutuallyExclusive("ids", "only")
	command.MarkFlagsMutuallyExclusive("limit", "all")
	command.MarkFlagsMutuallyExclusive("json", "ids")
	return command
}

func (o cordraSearch) run(ctx context.Context, r cordraRun, words string) error {
	switch {
	case o.Limit < 1:
		return cli.Usagef("--limit must be at least 1; for everything, use --all")
	case o.like != "" && words != "":
		return cli.Usagef("--like takes the place of words; narrow it with --filter")
	}
	types, err := r.server.Types(ctx)
	if err != nil {
		return err
	}
	query, err := o.Query(r.console, types, words)
	if err != nil {
		return err
	}
	query.Filters = o.Filters
	if o.saved != "" {
		saved, err := r.savedQuery(ctx, o.saved)
		if err != nil {
			return err
		}
		query.Filters, query.Sort = append(query.Filters, saved.Text), saved.Sort
	}
	var example *record.Node
	if o.like != "" {
		if example, err = r.readJSON(o.like); err != nil {
			return err
		}
		r.Repository = exampleSearcher{r.server, example}
	}
	if o.full || o.content || len(o.only) > 0 {
		return o.printObjects(ctx, r, cordra.ObjectSearch{Query: query, Example: example, ContentOnly: o.content, Only: pointersTo(o.only)})
	}
	return o.List(ctx, r.console, r.Session, types, query)
}

func (o cordraSearch) printObjects(ctx context.Context, r cordraRun, search cordra.ObjectSearch) error {
	if !o.All {
		search.Query.Limit = o.Limit
	}
	objects, total, err := r.server.SearchObjects(ctx, search)
	for _, object := range objects {
		r.console.PrintExact(object.Compact())
	}
	if err == nil && !o.All && total > len(objects) {
		r.console.Tell("%d of %d; add --all for more", len(objects), total)
	}
	return err
}

type exampleSearcher struct {
	*cordra.Client
	example *record.Node
}

func (e exampleSearcher) Search(ctx context.Context, query client.Query) (client.Page, error) {
	return e.SearchLike(ctx, e.example, query)
}

func (e exampleSearcher) List(ctx context.Context, harvest client.Harvest, take func(client.Batch) error) error {
	return e.ListLike(ctx, e.example, harvest, take)
}

func (r cordraRun) savedQuery(ctx context.Context, name string) (client.Query, error) {
	shown, err := r.server.Presentation(ctx)
	for _, saved := range shown.Queries {
		if strings.EqualFold(saved.Name, name) {
			return saved.Query, nil
		}
	}
	return client.Query{}, cmp.Or(err, hint.With(client.Errorf(client.ErrNotFound, "there is no saved query %s", name),
		"%s lists them", hint.Command("cordra queries")))
}

func newCordraQueriesCommand(env *cli.Env) *cobra.Command {
	type line struct {
		Name  string `json:"name"`
		Query string `json:"query"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "queries", Short: "List the server's saved queries, for `cordra search --saved`", Args: cli.Takes(0, 0),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			shown, err := r.server.Presentation(ctx)
			var lines []line
			for _, saved := range shown.Queries {
				lines = append(lines, line{saved.Name, saved.Query.Text})
			}
			cli.PrintLines(env.Streams, asJSON, lines, func(l line) []string { return []string{l.Name, l.Query} })
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}
