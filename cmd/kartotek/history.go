package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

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

func newHistoryCommand(env *environment) *cobra.Command {
	var (
		asJSON bool
		limit  int
	)
	command := &cobra.Command{
		Use: "history [ID]", Short: "List the changes made from this machine, field by field, the latest first", Args: takes(0, 1),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			id := ""
			if len(args) > 0 {
				id = s.Resolve(args[0])
			}
			count := 0
			err := s.Store.EachChange(ctx, s.Scope(), id, func(change store.Change) error {
				if asJSON {
					env.printJSON(changeLine{lineOf(change.Edit), change.Did, change.User, change.Undoes, change.Run})
				} else {
					printChange(env.streams, change)
				}
				count++
				if count == limit {
					return store.Enough
				}
				return env.outputErr
			})
			if count == 0 && err == nil {
				env.tell("No such change has been made from this machine in the profile %s", s.Profile.Name)
				tellOfWorkElsewhere(ctx, env.streams, s.Store, s.Scope(), anyWork)
			}
			return err
		}),
	}
	command.Flags().IntVar(&limit, "limit", 0, "list only the latest `N`")
	jsonFlag(command, &asJSON)
	command.AddCommand(newHistoryShowCommand(env), newHistoryPruneCommand(env))
	return command
}

func printChange(console *streams, change store.Change) {
	console.print(fmt.Sprintf("%d  %s  %s  %s", change.Number, change.At.Format("2006-01-02 15:04:05"), change.User, change.Summary()))
	printDifferences(console, "    ", change.Edit)
}

func newHistoryShowCommand(env *environment) *cobra.Command {
	var before, after bool
	command := &cobra.Command{
		Use: "show CHANGE", Short: "Show one change, or the whole record before or after it", Args: takes(1, 1),
		RunE: env.inSession(numbered("history", func(ctx context.Context, s *session.Session, number int64) error {
			switch change, err := s.Store.Change(ctx, s.Scope(), number); {
			case err != nil:
				return err
			case before:
				return printContent(env.streams, change.Before)
			case after:
				return printContent(env.streams, change.After)
			default:
				printChange(env.streams, change)
				return nil
			}
		})),
	}
	command.Flags().BoolVar(&before, "before", false, "print the record as it was before")
	command.Flags().BoolVar(&after, "after", false, "print the record as it was after")
	command.MarkFlagsMutuallyExclusive("before", "after")
	return command
}

func newHistoryPruneCommand(env *environment) *cobra.Command {
	var yes, dryRun bool
	command := &cobra.Command{
		Use: "prune DATE", Short: "Forget the changes made before a day, written as 2026-01-31", Args: takes(1, 1),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			day, err := time.ParseInLocation(time.DateOnly, args[0], time.Local)
			if err != nil {
				return usagef("%q is not a day; write it as 2026-01-31", args[0])
			}
			count, err := s.Store.PruneHistory(ctx, s.Scope(), day, true)
			if err != nil {
				return err
			}
			return env.discard(ctx, "the history of "+text.Count(count, "change"), yes || count == 0, dryRun, func() error {
				_, err := s.Store.PruneHistory(ctx, s.Scope(), day, false)
				return err
			})
		}),
	}
	dryRunFlag(command, &dryRun)
	yesFlag(command, &yes)
	return command
}
