package bulk

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/jobs"
	"kartotek/cmd/internal/listing"
	"kartotek/cmd/internal/workbench"
	"kartotek/internal/app/authority"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/reconcile"
	"kartotek/internal/app/service"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/tui"
)

type reconciling struct {
	listing.Selection
	jobs.Options
	with, into, accept string
	// toReview is left for the workbench, which opens a session of its own.
	toReview *reconcile.Job
}

func newReconcileCommand(env *cli.Env) *cobra.Command {
	var r reconciling
	inSession := env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
		if r.accept != "" {
			return r.save(ctx, env.Streams, s, args)
		}
		return r.find(ctx, env.Streams, s, args)
	})
	review := env.Action(func(ctx context.Context, _ []string) error {
		return workbench.Run(ctx, env, tui.Start{Reconcile: r.toReview})
	})
	command := &cobra.Command{
		Use: "reconcile PATH [ID]... --with SERVICE", Short: "Find identifiers for the names in many records, and save those that you accept",
		Long: "Look up the names at PATH in an outside service, except those that have an identifier already.\n" + listing.SelectionHelp + "\n\n" +
			"On a terminal, you review the candidates on screen. Otherwise, or with --json or --dry-run, they are listed and nothing is saved.\n" +
			"To save from a script, keep the right lines of --json and hand them back with --accept.",
		Example: "  kartotek reconcile name --type Person --with wikidata --into wikidata\n" +
			"  kartotek reconcile name --type Person --with wikidata --json > candidates.jsonl\n" +
			"  kartotek reconcile --accept reviewed.jsonl --apply",
		RunE: func(command *cobra.Command, args []string) error {
			if err := inSession(command, args); err != nil || r.toReview == nil {
				return err
			}
			return review(command, args)
		},
	}
	command.Flags().StringVar(&r.with, "with", "", "the `SERVICE` to ask, such as wikidata")
	command.Flags().StringVar(&r.into, "into", "", "write identifiers at `PATH` (default: the field that the record has for them)")
	command.Flags().StringVar(&r.accept, "accept", "", "write the candidates in `FILE`, which has lines from --json")
	r.Selection.AddTo(command)
	r.Options.AddTo(command)
	for _, finding := range []string{"with", "into", "type", "query", "ids", "filter", "skip", "where"} {
		if command.Flags().Lookup(finding) != nil {
			command.MarkFlagsMutuallyExclusive("accept", finding)
		}
	}
	command.Flags().SortFlags = false
	return command
}

func (r *reconciling) find(ctx context.Context, console *cli.Streams, s *session.Session, args []string) (err error) {
	switch {
	case len(args) == 0 || r.with == "":
		return hint.With(cli.Usagef("name the field and the service, as in: reconcile name --with wikidata"), "%s lists the services", hint.Command("services"))
	case r.Apply:
		return cli.Usagef("no candidate is saved unseen; leave --apply out to review them, or hand a reviewed list to --accept")
	}
	job := reconcile.Job{Names: record.ParsePath(args[0])}
	if r.into != "" {
		job.Into = record.ParsePath(r.into)
	}
	if job.Service, err = service.NamedIn(s, r.with, authority.Kinds...); err != nil {
		return err
	}
	engine, selection, err := r.Open(ctx, console, s, args[1:])
	if err != nil {
		return err
	}
	job.Selection = selection
	if cli.IsTerminal(console.Stdin) && cli.IsTerminal(console.Stdout) && !r.AsJSON && !r.DryRun {
		r.toReview = &job
		return nil
	}
	tally, err := job.Find(ctx, engine, func(c reconcile.Case) error {
		printCase(console, c, r.AsJSON)
		return console.OutputErr
	})
	if err == nil || tally.Found+tally.NotFound > 0 {
		console.Tell("%s", tally)
	}
	if err == nil && tally.Found > 0 {
		console.Tell("Nothing has been saved; keep the right lines of --json, and run %s", hint.Command("reconcile --accept FILE"))
	}
	return err
}

type candidateLine struct {
	reconcile.Choice
	Facts       string  `json:"facts,omitempty"`
	Candidate   string  `json:"candidate,omitempty"`
	Description string  `json:"description,omitempty"`
	Born        string  `json:"born,omitempty"`
	Died        string  `json:"died,omitempty"`
	Score       float64 `json:"score,omitempty"`
	Match       bool    `json:"match"`
	Candidates  int     `json:"candidates"`
}

func printCase(console *cli.Streams, c reconcile.Case, asJSON bool) {
	switch {
	case !asJSON:
		lines := []string{c.ID + "  " + c.Name + "  " + c.Facts}
		for _, one := range c.Candidates {
			lines = append(lines, "    "+authority.Spell(one.Identifier)+"  "+one.Name+"  "+one.Facts())
		}
		if len(c.Candidates) == 0 {
			lines = append(lines, "    no candidate")
		}
		console.PrintAtOnce(lines)
	case len(c.Candidates) == 0:
		console.PrintJSON(candidateLine{Choice: reconcile.Choice{Mention: c.Mention}, Facts: c.Facts})
	default:
		for _, one := range c.Candidates {
			console.PrintJSON(candidateLine{c.Accept(one), c.Facts, one.Name, one.Description, one.Agent.Born, one.Agent.Died, one.Score, one.IsMatch, len(c.Candidates)})
		}
	}
}

func (r *reconciling) save(ctx context.Context, console *cli.Streams, s *session.Session, args []string) error {
	if len(args) > 0 {
		return cli.Usagef("the lines for --accept name their own records and fields; leave out %s", args[0])
	}
	input, name, err := console.OpenInput(r.accept)
	if err != nil {
		return err
	}
	defer input.Close()
	choices, err := reconcile.ReadChoices(input, name)
	if err != nil {
		return err
	}
	engine, err := listing.NewEngine(ctx, console, s, bulk.DefaultParallel)
	if err != nil {
		return err
	}
	fingerprint := jobs.FingerprintOf(struct {
		Choices []reconcile.Choice
		Force   bool
	}{choices, r.Force})
	return jobs.Run(ctx, console, engine, store.Run{Summary: reconcile.Summary(choices), Fingerprint: fingerprint}, reconcile.Propose(engine, choices, r.Force), r.Options)
}
