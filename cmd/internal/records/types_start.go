package records

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/jobs"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
	"kartotek/internal/app/starter"
	"kartotek/internal/app/store"
)

func newTypesStartCommand(env *cli.Env) *cobra.Command {
	var how jobs.Options
	command := &cobra.Command{
		Use: "start (archive | collection)", Short: "Add ready-made types (preview unless you add --apply)", Args: cli.Takes(1, 1),
		Long: "Add ready-made types, with Person and Place. `archive` has Unit, for fonds, series, files and items after ISAD(G).\n" +
			"`collection` has the sample's Book, Letter and Photograph. A type that is there already stays as it is.",
		Example: "  kartotek types start archive --apply", ValidArgs: []string{"archive", "collection"},
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			sets := starter.Sets()
			at := slices.IndexFunc(sets, func(set starter.Set) bool { return strings.EqualFold(set.Name, args[0]) })
			if at < 0 {
				return cli.Usagef("there are no ready-made types called %s; choose archive or collection", args[0])
			}
			engine, err := listing.NewEngine(ctx, env.Streams, s, bulk.DefaultParallel)
			if err != nil {
				return err
			}
			summary := sets[at].Summary()
			return jobs.Run(ctx, env.Streams, engine, store.Run{Summary: summary, Fingerprint: summary}, engine.ProposeStarter(sets[at]), how)
		}),
	}
	how.AddTo(command)
	return command
}
