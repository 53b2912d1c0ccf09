package journal

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/jobs"
	"kartotek/cmd/internal/listing"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
)

type undoing struct {
	save.Options
	run      int64
	parallel int
	asJSON   bool
}

func newUndoCommand(env *cli.Env) *cobra.Command {
	var u undoing
	command := &cobra.Command{
		Use: "undo [CHANGE]", Short: "Reverse your last change or run, or one listed by `history` or `runs`", Args: cli.Takes(0, 1),
		Long: "Reverse your last change, or one listed by `history`. Later edits to other fields are kept.\n" +
			"If the last change was part of a fix or import run, the whole run is reversed.\n" +
			"An undo is itself a change, so a second `undo` reverses the first.",
		Example: "  kartotek undo\n  kartotek undo 12 --dry-run\n  kartotek undo --run 3",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			deed, err := u.target(ctx, s, args)
			switch {
			case errors.Is(err, client.ErrNotFound):
				cli.TellOfWorkElsewhere(ctx, env.Streams, s.Store, s.Scope(), cli.AnyWork)
				return err
			case err != nil:
				return err
			case deed.Run.Number != 0:
				return u.undoRun(ctx, env.Streams, s, deed.Run, u.run == 0 && deed.IsBrokenUndo())
			default:
				return u.undoChange(ctx, env.Streams, s, deed.Change)
			}
		}),
	}
	saving.Flags(command, &u.Options)
	command.Flags().Int64Var(&u.run, "run", 0, "reverse the whole run with the number `RUN`")
	command.Flags().BoolVar(&u.asJSON, "json", false, "when undoing a run, print one JSON object per record")
	cli.ParallelFlag(command, &u.parallel)
	cli.ErasingFlag(command)
	return command
}

func (u undoing) target(ctx context.Context, s *session.Session, args []string) (deed bulk.Deed, err error) {
	switch {
	case u.run != 0 && len(args) > 0:
		err = cli.Usagef("give either a change or --run, not both")
	case u.run != 0:
		deed.Run, err = s.Store.Run(ctx, s.Scope(), u.run)
	case len(args) == 0:
		return bulk.Latest(ctx, s.Saver())
	default:
		var number int64
		if number, err = cli.ParseNumber(args[0], "history"); err == nil {
			deed.Change, err = s.Store.Change(ctx, s.Scope(), number)
		}
	}
	return deed, err
}

func (u undoing) undoChange(ctx context.Context, console *cli.Streams, s *session.Session, change store.Change) error {
	if caution := save.UndoCaution(change); caution != "" && s.Saver().CannotUndo(change) == "" {
		console.Tell("warning: %s", caution)
	}
	result, err := s.Saver().Undo(ctx, change, u.Options)
	if err != nil {
		return err
	}
	saving.TellAbout(console, result)
	if result.Unchanged {
		console.Tell("Change %d is undone already, so nothing was saved", change.Number)
		return nil
	}
	if change.Part != store.Content {
		cli.PrintDifferences(console, "", change.Reversed())
	} else if result.Plan.Base != nil {
		for _, reversed := range result.Plan.Changes() {
			console.Print(reversed.Describe(console.Titles))
		}
	}
	console.TellDone(u.DryRun, fmt.Sprintf("undone change %d, which %s", change.Number, change.Summary()))
	saving.MentionUnsent(ctx, console, s, change.ID)
	return nil
}

func (u undoing) undoRun(ctx context.Context, console *cli.Streams, s *session.Session, run store.Run, isRepeated bool) error {
	engine, err := listing.NewEngine(ctx, console, s, u.parallel)
	how := jobs.Options{Apply: true, DryRun: u.DryRun, Force: u.Force, AsJSON: u.asJSON}
	switch {
	case err != nil:
		return err
	case u.DryRun && isRepeated:
		return jobs.Preview(ctx, console, engine.TryUndo(run.Undoes), how)
	case u.DryRun:
		return jobs.Preview(ctx, console, engine.TryUndo(run.Number), how)
	case isRepeated:
		return jobs.Resume(ctx, console, engine, run.Number, u.asJSON)
	}
	console.Tell("Undoing run %d (%s)", run.Number, run.Summary)
	err = jobs.Run(ctx, console, engine, bulk.Undoing(run), engine.ProposeUndo(run.Number), how)
	if errors.Is(err, jobs.ErrNotAllSaved) {
		return hint.With(err, "where later changes stand in the way, undo those first (%s and %s list them), and then this run again", hint.Command("runs"), hint.Command("history"))
	}
	return err
}
