package bulk

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
)

type pullOptions struct {
	client.PullOptions
	query, prefix                    string
	types, where                     []string
	slice                            client.Slice
	raw, again, discard, yes, asJSON bool
}

type pulledLine struct {
	Added       int  `json:"added"`
	Changed     int  `json:"changed"`
	Unchanged   int  `json:"unchanged"`
	Removed     int  `json:"removed"`
	Records     int  `json:"records"`
	Incremental bool `json:"incremental"`
	Resumed     bool `json:"resumed"`
	Complete    bool `json:"complete"`
}

func newPullCommand(env *cli.Env) *cobra.Command {
	var o pullOptions
	command := &cobra.Command{
		Use: "pull", Aliases: []string{"harvest"}, Short: "Update the profile's offline copy", Args: cli.Takes(0, 0),
		Long: "Copy the server's records and definitions to this machine, for use with --offline. All records are copied unless you select some with --query, --type or --where.\n" +
			listing.WhereHelp + "\n" +
			"An interrupted pull resumes the next time. Pulls of different searches are added to the same copy.",
		Example: "  kartotek pull\n  kartotek pull --type Letter --query strindberg\n  kartotek harvest --set maps --from 2026-01-01",
		RunE:    env.InSession(func(ctx context.Context, s *session.Session, _ []string) error { return o.run(ctx, env, s) }),
	}
	flags := command.Flags()
	flags.StringVarP(&o.query, "query", "q", "", "pull only records that match a search for `WORDS`")
	flags.StringArrayVarP(&o.types, "type", "t", nil, "include only records of this `TYPE` (can be repeated)")
	flags.BoolVar(&o.raw, "raw", false, "treat the query as the server's own syntax")
	listing.WhereFlag(command, &o.where)
	cli.SliceFlags(command, &o.slice)
	flags.StringVar(&o.prefix, "prefix", "", "OAI-PMH: the `PREFIX` of the metadata format")
	flags.BoolVar(&o.again, "again", false, "repeat all earlier pulls")
	flags.BoolVar(&o.Full, "full", false, "list all records from the start, not just those changed or not yet pulled")
	flags.BoolVar(&o.discard, "discard", false, "delete the offline copy instead of pulling")
	for _, narrowing := range []string{"query", "type", "where", "set", "from", "until", "prefix"} {
		command.MarkFlagsMutuallyExclusive(narrowing, "again", "discard")
	}
	cli.DryRunFlag(command, &o.DryRun)
	cli.YesFlag(command, &o.yes)
	cli.JSONFlag(command, &o.asJSON)
	return command
}

func (o pullOptions) run(ctx context.Context, env *cli.Env, s *session.Session) error {
	switch {
	case s.Copy == nil:
		return cli.Usagef("%s is a catalogue on this machine, so it needs no offline copy; name a server's profile with -p", s.Profile.Name)
	case o.discard:
		return o.discardCopy(ctx, env, s)
	case s.IsOffline():
		return session.ErrNeedsServer
	}
	queries, err := o.queries(ctx, env.Streams, s)
	if err != nil {
		return err
	}
	o.Warn = func(warning string) { env.Tell("warning: %s", warning) }
	pulled, err := s.PullAll(ctx, queries, o.PullOptions)
	isBegun := pulled.Added+pulled.Changed+pulled.Unchanged+pulled.Removed > 0
	if o.asJSON && (err == nil || isBegun) {
		env.PrintJSON(pulledLine{pulled.Added, pulled.Changed, pulled.Unchanged, pulled.Removed, pulled.Records, pulled.Incremental, pulled.Resumed, err == nil && !o.DryRun})
	}
	switch {
	case err != nil && isBegun:
		env.Tell("The pull is not complete. So far: %s. Run it again to go on", session.DescribePulled(pulled))
		if cli.ExitCode(err) == cli.ExitFailed && !errors.Is(err, context.Canceled) {
			return cli.WithCode(cli.ExitPartly, err)
		}
	case err == nil && o.DryRun:
		env.TellDone(true, "pulled "+describeList(pulled))
	case err == nil:
		env.Tell("Pulled: %s", session.DescribePulled(pulled))
	}
	return err
}

func describeList(pulled client.Pulled) string {
	noun := "record"
	if pulled.Incremental {
		noun = "change"
	}
	if pulled.Listed < 0 {
		return fmt.Sprintf("the %ss; the server does not say how many there are", noun)
	}
	return "a list of " + text.Count(pulled.Listed, noun)
}

func (o pullOptions) queries(ctx context.Context, console *cli.Streams, s *session.Session) ([]client.Query, error) {
	if o.again {
		return s.PulledQueries(ctx)
	}
	if err := s.CheckSlice(o.slice, o.prefix); err != nil {
		return nil, err
	}
	if o.prefix != "" {
		o.types = append(o.types, o.prefix)
	}
	if len(o.types)+len(o.where) == 0 {
		return []client.Query{{Text: o.query, Raw: o.raw, Slice: o.slice}}, nil
	}
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return nil, err
	}
	query, err := listing.Search{Types: o.types, Raw: o.raw}.Query(console, types, o.query)
	if err != nil {
		return nil, err
	}
	query.Slice, query.Where = o.slice, o.where
	query, err = listing.CheckConditions(ctx, console, s, types, query)
	return []client.Query{query}, err
}

func (o pullOptions) discardCopy(ctx context.Context, env *cli.Env, s *session.Session) error {
	what := env.Workspace.DescribeCopy(ctx, s.Profile)
	if what == "" {
		env.Tell("The profile %s has no offline copy", s.Profile.Name)
		return nil
	}
	return env.Discard(ctx, "the "+what, o.yes, o.DryRun, func() error { return env.Workspace.RemoveCopy(s.Profile) })
}
