package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
)

type undoing struct {
	save.Options
	run      int64
	parallel int
	asJSON   bool
}

func newUndoCommand(env *environment) *cobra.Command {
	var u undoing
	command := &cobra.Command{
		Use: "undo [CHANGE]", Short: "Reverse your last change or run, or one that `history` or `runs` lists", Args: takes(0, 1),
		Long: "Reverse your last change, or one that `history` lists, and keep later edits to other fields.\n" +
			"If the last change was part of a run of fix or import, the whole run is reversed.\n" +
			"An undo is a change too, so a second `undo` reverses the first.",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			deed, err := u.target(ctx, s, args)
			switch {
			case errors.Is(err, client.ErrNotFound):
				tellOfWorkElsewhere(ctx, env.streams, s.Store, s.Scope(), anyWork)
				return err
			case err != nil:
				return err
			case deed.Run.Number != 0:
				return u.undoRun(ctx, env.streams, s, deed.Run, u.run == 0 && deed.IsBrokenUndo())
			default:
				return u.undoChange(ctx, env.streams, s, deed.Change)
			}
		}),
	}
	saveFlags(command, &u.Options)
	command.Flags().Int64Var(&u.run, "run", 0, "reverse the whole `RUN` of this number")
	command.Flags().BoolVar(&u.asJSON, "json", false, "for a run, print one JSON object a record")
	parallelFlag(command, &u.parallel)
	erasingFlag(command)
	return command
}

func (u undoing) target(ctx context.Context, s *session.Session, args []string) (deed bulk.Deed, err error) {
	switch {
	case u.run != 0 && len(args) > 0:
		err = usagef("give either a change or --run, not both")
	case u.run != 0:
		deed.Run, err = s.Store.Run(ctx, s.Scope(), u.run)
	case len(args) == 0:
		return bulk.Latest(ctx, s.Saver())
	default:
		var number int64
		if number, err = parseNumber(args[0], "history"); err == nil {
			deed.Change, err = s.Store.Change(ctx, s.Scope(), number)
		}
	}
	return deed, err
}

func (u undoing) undoChange(ctx context.Context, console *streams, s *session.Session, change store.Change) error {
	if caution := save.UndoCaution(change); caution != "" && s.Saver().CannotUndo(change) == "" {
		console.tell("warning: %s", caution)
	}
	result, err := s.Saver().Undo(ctx, change, u.Options)
	if err != nil {
		return err
	}
	if tellAbout(console, result); result.Unchanged {
		console.tell("Change %d is undone already, so nothing was saved", change.Number)
		return nil
	}
	if change.Part != store.Content {
		printDifferences(console, "", change.Reversed())
	} else if result.Plan.Base != nil {
		for _, reversed := range result.Plan.Changes() {
			console.print(reversed.String())
		}
	}
	console.tellDone(u.DryRun, fmt.Sprintf("undone change %d, which %s", change.Number, change.Summary()))
	mentionUnsent(ctx, console, s, change.ID)
	return nil
}

func (u undoing) undoRun(ctx context.Context, console *streams, s *session.Session, run store.Run, isRepeated bool) error {
	engine, err := newEngine(ctx, console, s, u.parallel)
	how := running{apply: true, dryRun: u.DryRun, force: u.Force, asJSON: u.asJSON}
	switch {
	case err != nil:
		return err
	case u.DryRun && isRepeated:
		return previewJob(ctx, console, engine.TryUndo(run.Undoes), how)
	case u.DryRun:
		return previewJob(ctx, console, engine.TryUndo(run.Number), how)
	case isRepeated:
		return resumeRun(ctx, console, engine, run.Number, u.asJSON)
	}
	console.tell("Undoing run %d (%s)", run.Number, run.Summary)
	return runJob(ctx, console, engine, bulk.Undoing(run), engine.ProposeUndo(run.Number), how)
}
