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
		Long: "Find records. All the words must match, and the last may be the start of a word. No words find everything.",
		Example: "  kartotek search strindberg --type Book\n" +
			"  kartotek search --all --sort modified --reverse --json\n" +
			"  kartotek search --type Book --facet language --facet 'creators/*/role'",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			return options.Run(ctx, env.Streams, s, args)
		}),
	}
	flags := command.Flags()
	flags.StringArrayVarP(&options.Types, "type", "t", nil, "only records of this `TYPE` (may be given again)")
	flags.IntVarP(&options.Limit, "limit", "n", listing.DefaultLimit, "print at most `N` records")
	flags.BoolVar(&options.All, "all", false, "print every record that matches")
	flags.StringVar(&options.Sort, "sort", "", "sort by a field's `PATH`, or by title, id, created or modified")
	flags.BoolVar(&options.Reverse, "reverse", false, "sort in descending order")
	flags.BoolVar(&options.Raw, "raw", false, "take QUERY in the server's own syntax (Lucene on Cordra and Cora)")
	flags.StringVar(&options.Form, "form", "", "use the server's own `SEARCH`, with TERM=VALUE in place of QUERY")
	flags.BoolVar(&options.IDs, "ids", false, "print only the ids")
	flags.StringArrayVar(&options.Facets, "facet", nil, "count the hits' values at a `PATH`, or by type, in place of listing them (may be given again)")
	flags.StringArrayVar(&options.Filters, "filter", nil, "only records that pass a `FILTER` as --facet prints them (may be given again)")
	cli.SliceFlags(command, &options.Slice)
	cli.JSONFlag(command, &options.AsJSON)
	command.MarkFlagsMutuallyExclusive("facet", "ids")
	command.MarkFlagsMutuallyExclusive("limit", "all")
	command.MarkFlagsMutuallyExclusive("form", "type")
	command.MarkFlagsMutuallyExclusive("json", "ids")
	return command
}
