package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/tui"
)

type draftLine struct {
	editLine
	Open bool `json:"open"`
}

func newDraftsCommand(env *environment) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "drafts", Short: "List edits that were never saved; show, resume or discard one", Args: noSubcommand,
		RunE: env.inSession(func(ctx context.Context, s *session.Session, _ []string) error {
			own, err := s.Store.Drafts(ctx, s.Scope())
			if err != nil {
				return err
			}
			ofFiles, err := s.Store.Drafts(ctx, "")
			var rows [][]string
			for _, d := range slices.Concat(own, ofFiles) {
				row := rowOf(d.Edit, text.Age(time.Since(d.At)), text.Count(len(d.Differences), "change"))
				switch {
				case asJSON:
					env.printJSON(draftLine{lineOf(d.Edit), d.IsOpen})
				case d.IsOpen:
					rows = append(rows, append(row, "open now"))
				default:
					rows = append(rows, row)
				}
			}
			if env.printTable(rows); len(own)+len(ofFiles) == 0 && err == nil {
				env.tell("There are no drafts in the profile %s", s.Profile.Name)
				mentionOtherAddresses(ctx, env.streams, s)
			}
			return err
		}),
	}
	jsonFlag(command, &asJSON)
	command.AddCommand(newDraftsShowCommand(env), newDraftsResumeCommand(env), newDraftsDiscardCommand(env))
	return command
}

func newDraftsShowCommand(env *environment) *cobra.Command {
	return newShowEditCommand(env, "drafts", "Show what a draft changes", "print the whole record as the draft has it",
		func(ctx context.Context, s *session.Session, number int64) (store.Edit, error) {
			draft, err := s.Store.Draft(ctx, s.Scope(), number)
			return draft.Edit, err
		})
}

func newDraftsResumeCommand(env *environment) *cobra.Command {
	return &cobra.Command{
		Use: "resume NUMBER", Short: "Open a draft in the editor, on the field where it was left", Args: takes(1, 1),
		RunE: env.action(func(ctx context.Context, args []string) error {
			number, err := parseNumber(args[0], "drafts")
			if err != nil {
				return err
			}
			if _, err := env.workspace.Dirs(); err != nil {
				return err
			}
			if ofFile, err := env.workspace.Store().Draft(ctx, "", number); err == nil {
				return hint.With(usagef("draft %d is of a file", number), "%s offers it", hint.Command("edit --schema SCHEMA %s", ofFile.ID))
			}
			return runWorkbench(ctx, env, tui.Start{Draft: number})
		}),
	}
}

func newDraftsDiscardCommand(env *environment) *cobra.Command {
	var yes, dryRun bool
	command := &cobra.Command{
		Use: "discard NUMBER", Short: "Throw a draft away", Args: takes(1, 1),
		RunE: env.inSession(numbered("drafts", func(ctx context.Context, s *session.Session, number int64) error {
			draft, err := s.Store.Draft(ctx, s.Scope(), number)
			if err != nil {
				return err
			}
			what := fmt.Sprintf("draft %d, with %s to %s", number, text.Count(len(draft.Differences), "change"), draft.Name())
			return env.discard(ctx, what, yes, dryRun, func() error { return s.Store.DiscardDraft(ctx, s.Scope(), number) })
		})),
	}
	dryRunFlag(command, &dryRun)
	yesFlag(command, &yes)
	return command
}
