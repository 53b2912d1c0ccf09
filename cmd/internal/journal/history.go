package journal

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
)

type changeLine struct {
	editLine
	Action store.Action `json:"action"`
	User   string       `json:"user"`
	Undoes int64        `json:"undoes,omitempty"`
	Run    int64        `json:"run,omitempty"`
}

func newHistoryCommand(env *cli.Env) *cobra.Command {
	var (
		asJSON bool
		limit  int
	)
	command := &cobra.Command{
		Use: "history [ID]", Short: "List the changes made from this machine, field by field, newest first", Args: cli.Takes(0, 1),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			id := ""
			if len(args) > 0 {
				id = s.Resolve(args[0])
			}
			count := 0
			err := s.Store.EachChange(ctx, s.Scope(), id, func(change store.Change) error {
				if asJSON {
					env.PrintJSON(changeLine{lineOf(change.Edit), change.Did, change.User, change.Undoes, change.Run})
				} else {
					printChange(env.Streams, change)
				}
				count++
				if count == limit {
					return store.Enough
				}
				return env.OutputErr
			})
			if count == 0 && err == nil {
				env.Tell("No such change has been made from this machine in the profile %s", s.Profile.Name)
				cli.TellOfWorkElsewhere(ctx, env.Streams, s.Store, s.Scope(), cli.AnyWork)
			}
			return err
		}),
	}
	command.Flags().IntVar(&limit, "limit", 0, "list only the latest `N` changes")
	cli.JSONFlag(command, &asJSON)
	command.AddCommand(newHistoryShowCommand(env), newHistoryPruneCommand(env))
	return command
}

func printChange(console *cli.Streams, change store.Change) {
	console.NeverAsks = true
	console.Print(fmt.Sprintf("%d  %s  %s  %s", change.Number, change.At.Format("2006-01-02 15:04:05"), change.User, change.Summary()))
	cli.PrintDifferences(console, "    ", change.Edit)
}

func newHistoryShowCommand(env *cli.Env) *cobra.Command {
	var before, after bool
	command := &cobra.Command{
		Use: "show CHANGE", Short: "Show one change, or the whole record before or after it", Args: cli.Takes(1, 1),
		RunE: env.InSession(cli.Numbered("history", func(ctx context.Context, s *session.Session, number int64) error {
			switch change, err := s.Store.Change(ctx, s.Scope(), number); {
			case err != nil:
				return err
			case before:
				return printContent(env.Streams, change.Before)
			case after:
				return printContent(env.Streams, change.After)
			default:
				printChange(env.Streams, change)
				return nil
			}
		})),
	}
	command.Flags().BoolVar(&before, "before", false, "print the record as it was before the change")
	command.Flags().BoolVar(&after, "after", false, "print the record as it was after the change")
	command.MarkFlagsMutuallyExclusive("before", "after")
	return command
}

func newHistoryPruneCommand(env *cli.Env) *cobra.Command {
	var yes, dryRun bool
	command := &cobra.Command{
		Use: "prune DATE", Short: "Remove changes made before a date, such as 2026-01-31, from the history", Args: cli.Takes(1, 1),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			day, err := time.ParseInLocation(time.DateOnly, args[0], time.Local)
			if err != nil {
				return cli.Usagef("%q is not a day; write it as 2026-01-31", args[0])
			}
			count, err := s.Store.PruneHistory(ctx, s.Scope(), day, true)
			if err != nil {
				return err
			}
			spare, err := ops.PruneFiles(ctx, s, day, true)
			if err != nil {
				return err
			}
			what := "the history of " + text.Count(count, "change")
			if spare.Files > 0 {
				what += fmt.Sprintf(", and %s (%s) that no record has had since then", text.Count(spare.Files, "file"), text.Size(spare.Bytes))
			}
			return env.Discard(ctx, what, yes || count+spare.Files == 0, dryRun, func() error {
				if _, err := s.Store.PruneHistory(ctx, s.Scope(), day, false); err != nil {
					return err
				}
				_, err := ops.PruneFiles(ctx, s, day, false)
				return err
			})
		}),
	}
	cli.DryRunFlag(command, &dryRun)
	cli.YesFlag(command, &yes)
	return command
}
