package saving

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

func NewTransitionCommand(env *cli.Env, transition save.Transition, short string) *cobra.Command {
	var (
		options   save.Options
		withFiles bool
	)
	command := &cobra.Command{Use: transition.Verb + " ID", Short: short, Args: cli.Takes(1, 1)}
	command.RunE = env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
		id := s.Resolve(args[0])
		result, err := s.Saver().Transit(ctx, id, transition, options)
		switch {
		case err != nil:
			return err
		case result.Unchanged && withFiles:
			env.Tell("%s itself is like that already", result.Record.ID)
		case result.Unchanged:
			env.Tell("%s is like that already, so nothing was saved", result.Record.ID)
		default:
			TellAltered(env.Streams, result.Altered)
			env.TellDone(options.DryRun, transition.Done+" "+id)
		}
		followers, err := ops.PlanFollowers(ctx, s, result.Record, transition)
		switch {
		case err != nil && withFiles:
			return cli.WithCode(cli.ExitPartly, err)
		case err != nil:
			env.Tell("warning: its files could not be looked at: %v", err)
		case withFiles:
			return Follow(ctx, env.Streams, s, followers, options)
		case !followers.IsEmpty():
			again := strings.Fields(command.CommandPath())[1:]
			env.Tell("%s too, with %s", followers.Describe("can be"), hint.Command("%s %s --with-files", again, id))
		}
		return nil
	})
	Flags(command, &options)
	command.Flags().BoolVar(&withFiles, "with-files", false, "Cora: "+transition.Verb+" the record's files too")
	return command
}

// Follow has files follow their record, and tells of each.
func Follow(ctx context.Context, console *cli.Streams, s *session.Session, followers ops.Followers, options save.Options) error {
	done, err := followers.Follow(ctx, s, options)
	TellFollowed(console, followers, done, options.DryRun)
	return err
}

func TellFollowed(console *cli.Streams, followers ops.Followers, done []ops.Followed, dryRun bool) {
	verb := "was"
	if dryRun {
		verb = "would be"
	}
	for _, file := range done {
		console.Tell("%s (%s) %s %s", text.Visible(file.Name), file.ID, verb, file.Done)
	}
	for _, reason := range followers.Left {
		console.Tell("warning: %s", text.Visible(reason))
	}
}
