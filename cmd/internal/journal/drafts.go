package journal

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/workbench"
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

func newDraftsCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "drafts", Short: "List, show, resume or discard unsaved edits", Args: cli.NoSubcommand,
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) error {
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
					env.PrintJSON(draftLine{lineOf(d.Edit), d.IsOpen})
				case d.IsOpen:
					rows = append(rows, append(row, "open now"))
				default:
					rows = append(rows, row)
				}
			}
			env.PrintTable(rows)
			if len(own)+len(ofFiles) == 0 && err == nil {
				env.Tell("There are no drafts in the profile %s", s.Profile.Name)
				cli.MentionOtherAddresses(ctx, env.Streams, s)
			}
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	command.AddCommand(newDraftsShowCommand(env), newDraftsResumeCommand(env), newDraftsDiscardCommand(env))
	return command
}

func newDraftsShowCommand(env *cli.Env) *cobra.Command {
	return newShowEditCommand(env, "drafts", "Show the changes in a draft", "print the whole record with the draft's changes",
		func(ctx context.Context, s *session.Session, number int64) (store.Edit, error) {
			draft, err := s.Store.Draft(ctx, s.Scope(), number)
			return draft.Edit, err
		})
}

func newDraftsResumeCommand(env *cli.Env) *cobra.Command {
	return &cobra.Command{
		Use: "resume NUMBER", Short: "Open a draft in the editor, at the field where you left off", Args: cli.Takes(1, 1),
		RunE: env.Action(func(ctx context.Context, args []string) error {
			number, err := cli.ParseNumber(args[0], "drafts")
			if err != nil {
				return err
			}
			if _, err := env.Workspace.Dirs(); err != nil {
				return err
			}
			if ofFile, err := env.Workspace.Store().Draft(ctx, "", number); err == nil {
				return hint.With(cli.Usagef("draft %d is of a file", number), "%s offers it", hint.Command("edit --schema SCHEMA %s", ofFile.ID))
			}
			return workbench.Run(ctx, env, tui.Start{Draft: number})
		}),
	}
}

func newDraftsDiscardCommand(env *cli.Env) *cobra.Command {
	var yes, dryRun bool
	command := &cobra.Command{
		Use: "discard NUMBER", Short: "Discard a draft", Args: cli.Takes(1, 1),
		RunE: env.InSession(cli.Numbered("drafts", func(ctx context.Context, s *session.Session, number int64) error {
			draft, err := s.Store.Draft(ctx, s.Scope(), number)
			if err != nil {
				return err
			}
			what := fmt.Sprintf("draft %d, with %s to %s", number, text.Count(len(draft.Differences), "change"), draft.Name())
			return env.Discard(ctx, what, yes, dryRun, func() error { return s.Store.DiscardDraft(ctx, s.Scope(), number) })
		})),
	}
	cli.DryRunFlag(command, &dryRun)
	cli.YesFlag(command, &yes)
	return command
}
