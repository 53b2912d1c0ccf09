package bulk

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/jobs"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

type runLine struct {
	Number    int64     `json:"number"`
	Summary   string    `json:"summary"`
	At        time.Time `json:"at"`
	Undoes    int64     `json:"undoes,omitempty"`
	Total     int       `json:"total"`
	Pending   int       `json:"pending"`
	Changed   int       `json:"changed"`
	Unchanged int       `json:"unchanged"`
	Conflict  int       `json:"conflict"`
	Failed    int       `json:"failed"`
	// These are among the changed.
	Created int `json:"created"`
	Deleted int `json:"deleted"`
	Types   int `json:"types"`
	Files   int `json:"files"`
}

func newRunsCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "runs", Short: "List the runs of fix, import and undo, newest first", Args: cli.NoSubcommand,
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) error {
			runs, err := s.Store.Runs(ctx, s.Scope())
			var rows [][]string
			for _, run := range runs {
				if t := run.Tally; asJSON {
					env.PrintJSON(runLine{
						run.Number, run.Summary, run.At.UTC(), run.Undoes, t.Total(), t.Pending, t.Changed, t.Unchanged, t.Conflict, t.Failed,
						t.Done.Created, t.Done.Deleted, t.Done.Types, t.Done.Files,
					})
				} else {
					rows = append(rows, []string{strconv.FormatInt(run.Number, 10), run.At.Format("2006-01-02 15:04"), text.Shorten(run.Summary, 60), t.String()})
				}
			}
			env.PrintTable(rows)
			if len(runs) == 0 && err == nil {
				env.Tell("No run has been made from this machine in the profile %s", s.Profile.Name)
			}
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	command.AddCommand(newRunsShowCommand(env), newRunsResumeCommand(env), newRunsStopCommand(env))
	return command
}

func newRunsShowCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "show RUN", Short: "Show what a run did to each record", Args: cli.Takes(1, 1),
		RunE: env.InSession(cli.Numbered("runs", func(ctx context.Context, s *session.Session, number int64) error {
			run, err := s.Store.Run(ctx, s.Scope(), number)
			if err != nil {
				return err
			}
			defer jobs.PrintTally(env.Streams, fmt.Sprintf("Run %d (%s): %s", number, run.Summary, run.Tally), asJSON)
			env.NeverAsks = true
			return jobs.PrintItems(ctx, env.Streams, s.Store, number, asJSON)
		})),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

// unfinishedRun is the one that the arguments name, or else the latest.
func unfinishedRun(ctx context.Context, s *session.Session, args []string) (store.Run, error) {
	if len(args) == 0 {
		runs, err := s.Store.UnfinishedRuns(ctx, s.Scope())
		if err == nil && len(runs) == 0 {
			err = hint.With(client.Errorf(client.ErrNotFound, "no run of the profile %s has anything left to do", s.Profile.Name),
				"%s lists them", hint.Command("runs"))
		}
		if err != nil {
			return store.Run{}, err
		}
		return runs[0], nil
	}
	number, err := cli.ParseNumber(args[0], "runs")
	if err != nil {
		return store.Run{}, err
	}
	return s.Store.Run(ctx, s.Scope(), number)
}

// newUnfinishedRunCommand makes a command that acts on a run that broke off. done is for a dry run.
func newUnfinishedRunCommand(env *cli.Env, use, short, done string, act func(context.Context, *bulk.Engine, store.Run) error) *cobra.Command {
	var (
		dryRun   bool
		parallel int
	)
	command := &cobra.Command{
		Use: use, Short: short, Args: cli.Takes(0, 1),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			run, err := unfinishedRun(ctx, s, args)
			switch {
			case err != nil:
				return err
			case run.Tally.Pending == 0:
				env.Tell("Run %d has nothing left to do: %s", run.Number, run.Tally)
				return nil
			case dryRun:
				env.TellDone(true, fmt.Sprintf("%s run %d, which has %s left", done, run.Number, text.Count(run.Tally.Pending, "record")))
				return nil
			}
			engine, err := listing.NewEngine(ctx, env.Streams, s, parallel)
			if err != nil {
				return err
			}
			return act(ctx, engine, run)
		}),
	}
	cli.DryRunFlag(command, &dryRun)
	cli.ParallelFlag(command, &parallel)
	return command
}

func newRunsResumeCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := newUnfinishedRunCommand(env, "resume [RUN]", "Resume an interrupted run; no record is written twice", "gone on with",
		func(ctx context.Context, e *bulk.Engine, run store.Run) error {
			return jobs.Resume(ctx, env.Streams, e, run.Number, asJSON)
		})
	cli.JSONFlag(command, &asJSON)
	cli.ErasingFlag(command)
	return command
}

func newRunsStopCommand(env *cli.Env) *cobra.Command {
	return newUnfinishedRunCommand(env, "stop [RUN]", "Cancel the rest of a run, keeping the changes already made", "stopped",
		func(ctx context.Context, e *bulk.Engine, run store.Run) (err error) {
			if err = e.Stop(ctx, run.Number); err == nil {
				run, err = e.Saver.Journal.Store.Run(ctx, e.Saver.Journal.Scope, run.Number)
			}
			if err == nil {
				env.Tell("Stopped run %d: %s", run.Number, run.Tally)
			}
			return err
		})
}
