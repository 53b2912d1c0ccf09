package records

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/session"
)

func newSearchCommand(env *cli.Env) *cobra.Command {
	var options listing.Search
	command := &cobra.Command{
		Use: "search [QUERY]", Short: "Find records",
		Long: "Find records. All words must match, and the last one can be just the start of a word. With no query, all records match.\n" + listing.WhereHelp,
		Example: "  kartotek search strindberg --type Book\n" +
			"  kartotek search --type Book --where 'year<1900' --where isbn= --columns year,publisher\n" +
			"  kartotek search --all --sort modified --reverse --json\n" +
			"  kartotek search --type Book --facet language --facet 'creators/*/role'",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			return options.Run(ctx, env.Streams, s, args)
		}),
	}
	flags := command.Flags()
	flags.StringArrayVarP(&options.Types, "type", "t", nil, "include only records of this `TYPE` (can be repeated)")
	flags.IntVarP(&options.Limit, "limit", "n", listing.DefaultLimit, "print at most `N` records")
	flags.BoolVar(&options.All, "all", false, "print all matching records")
	flags.StringVar(&options.Sort, "sort", "", "sort by a field's `PATH`, or by title, id, created or modified")
	flags.BoolVar(&options.Reverse, "reverse", false, "sort in descending order")
	flags.BoolVar(&options.Raw, "raw", false, "treat QUERY as the server's own syntax (Lucene on Cordra and Cora)")
	flags.StringVar(&options.Form, "form", "", "use a `SEARCH` defined on the server, with TERM=VALUE instead of QUERY")
	flags.StringArrayVar(&options.Columns, "columns", nil, "print a table of these `FIELDS`, by path or label and parted by commas; TSV in a pipe")
	flags.BoolVar(&options.IDs, "ids", false, "print only the ids")
	flags.StringArrayVar(&options.Facets, "facet", nil, "count the results by their value at `PATH`, or by type, instead of listing them (can be repeated)")
	flags.StringArrayVar(&options.Filters, "filter", nil, "include only records that match `FILTER`, as printed by --facet (can be repeated)")
	listing.WhereFlag(command, &options.Where)
	listing.MineFlag(command, &options.Mine)
	cli.SliceFlags(command, &options.Slice)
	cli.JSONFlag(command, &options.AsJSON)
	command.MarkFlagsMutuallyExclusive("facet", "ids", "columns")
	command.MarkFlagsMutuallyExclusive("limit", "all")
	command.MarkFlagsMutuallyExclusive("form", "type")
	command.MarkFlagsMutuallyExclusive("json", "ids")
	return command
}
