package journal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/cmd/internal/workbench"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/tui"
)

type entryLine struct {
	editLine
	Action  store.Action `json:"action"`
	State   store.State  `json:"state"`
	Note    string       `json:"note"`
	StandIn string       `json:"stand_in"`
}

func newOutboxCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "outbox", Short: "List, show, edit or discard saves that are not yet confirmed", Args: cli.NoSubcommand,
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) error {
			entries, err := s.Store.Outbox(ctx, s.Scope())
			cli.PrintList(env.Streams, asJSON, entries, func(e store.Entry) entryLine {
				return entryLine{lineOf(e.Edit), e.Action(), e.State, e.Note, e.StandIn}
			}, func(e store.Entry) []string {
				return rowOf(e.Edit, string(e.Action()), text.Age(time.Since(e.Queued)), e.Status(), e.Note)
			})
			if len(entries) == 0 && err == nil {
				env.Tell("The outbox of the profile %s is empty", s.Profile.Name)
			}
			cli.MentionOtherAddresses(ctx, env.Streams, s)
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	command.AddCommand(newOutboxShowCommand(env), newOutboxEditCommand(env), newOutboxResendCommand(env), newOutboxDiscardCommand(env))
	return command
}

func newOutboxShowCommand(env *cli.Env) *cobra.Command {
	return newShowEditCommand(env, "outbox", "Show the changes in an entry", "print the whole record as it would be sent",
		func(ctx context.Context, s *session.Session, number int64) (store.Edit, error) {
			entry, err := s.Store.Entry(ctx, s.Scope(), number)
			return entry.Edit, err
		})
}

func newOutboxEditCommand(env *cli.Env) *cobra.Command {
	return &cobra.Command{
		Use: "edit NUMBER", Short: "Move an entry from the outbox to the editor, for example to resolve a conflict", Args: cli.Takes(1, 1),
		RunE: env.Action(func(ctx context.Context, args []string) error {
			number, err := cli.ParseNumber(args[0], "outbox")
			if err != nil {
				return err
			}
			return workbench.Run(ctx, env, tui.Start{Entry: number})
		}),
	}
}

func newOutboxResendCommand(env *cli.Env) *cobra.Command {
	var dryRun bool
	command := &cobra.Command{
		Use: "resend NUMBER", Short: "Resend an entry whose outcome is unknown, after you have checked that it did not arrive", Args: cli.Takes(1, 1),
		RunE: env.InSession(cli.Numbered("outbox", func(ctx context.Context, s *session.Session, number int64) error {
			if dryRun {
				entry, err := s.Store.Entry(ctx, s.Scope(), number)
				if err == nil {
					env.TellDone(true, "sent "+entry.Name())
				}
				return err
			}
			if err := s.Saver().Resend(ctx, number); err != nil {
				return err
			}
			return tellPushed(env.Streams, []save.Pushed{s.Saver().PushOne(ctx, number, false)}, false)
		})),
	}
	cli.DryRunFlag(command, &dryRun)
	cli.ErasingFlag(command)
	return command
}

func newOutboxDiscardCommand(env *cli.Env) *cobra.Command {
	var yes, dryRun bool
	command := &cobra.Command{
		Use: "discard NUMBER", Short: "Discard an entry without sending it", Args: cli.Takes(1, 1),
		RunE: env.InSession(cli.Numbered("outbox", func(ctx context.Context, s *session.Session, number int64) error {
			entry, err := s.Store.Entry(ctx, s.Scope(), number)
			if err != nil {
				return err
			}
			what := fmt.Sprintf("entry %d, for %s (%s)", number, entry.Name(), entry.Status())
			return env.Discard(ctx, what, yes, dryRun, func() error { return s.Saver().Discard(ctx, number) })
		})),
	}
	cli.DryRunFlag(command, &dryRun)
	cli.YesFlag(command, &yes)
	return command
}

func newPushCommand(env *cli.Env) *cobra.Command {
	var dryRun bool
	command := &cobra.Command{
		Use: "push", Short: "Send the saves in the outbox in order, and print each entry's number and record id", Args: cli.Takes(0, 0),
		Example: "  kartotek push --dry-run\n  kartotek push",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) error {
			pushed, err := s.Saver().Push(ctx, dryRun)
			if len(pushed) == 0 && err == nil {
				env.Tell("The outbox of the profile %s is empty", s.Profile.Name)
			}
			cli.MentionOtherAddresses(ctx, env.Streams, s)
			return cmp.Or(tellPushed(env.Streams, pushed, dryRun), err)
		}),
	}
	cli.DryRunFlag(command, &dryRun)
	cli.ErasingFlag(command)
	return command
}

// tellPushed fails as its first failure did, unless something was sent.
func tellPushed(console *cli.Streams, pushed []save.Pushed, dryRun bool) error {
	var sent, arrived int
	var failure error
	for _, p := range pushed {
		switch {
		case p.Err != nil:
			failure = cmp.Or(failure, p.Err)
			console.Tell("entry %d stays: %s", p.Entry.Number, p.Why(console.Wording()))
			continue
		case p.HadArrived:
			console.Tell("entry %d had arrived already", p.Entry.Number)
			arrived++
		default:
			sent++
		}
		saving.TellAbout(console, p.Result)
		console.PrintTable([][]string{{fmt.Sprint(p.Entry.Number), cmp.Or(p.Result.Record.ID, p.Entry.ID)}})
	}
	if sent > 0 {
		console.TellDone(dryRun, "sent "+text.Count(sent, "save"))
	}
	if failure == nil {
		return nil
	}
	code := cli.ExitCode(failure)
	if sent+arrived > 0 {
		code = cli.ExitPartly
	}
	return cli.WithCode(code, hint.With(errors.New("not everything was sent"),
		"%s lists what is left, and %s opens an entry", hint.Command("outbox"), hint.Command("outbox edit NUMBER")))
}
