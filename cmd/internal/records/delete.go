package records

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/schema"
)

func newDeleteCommand(env *cli.Env) *cobra.Command {
	var (
		options save.Options
		yes     bool
	)
	command := &cobra.Command{
		Use: "delete ID", Short: "Delete a record, or move it to the trash if the repository has one", Args: cli.Takes(1, 1),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			deletion, err := s.Saver().PlanDeletion(ctx, s.Resolve(args[0]))
			if err != nil {
				return err
			}
			name := describeRecord(deletion.Type, deletion.Record) + deletion.WithFiles()
			switch {
			case !yes && !options.DryRun:
				if err := env.Confirm(ctx, fmt.Sprintf("%s %s? %s", text.Capitalise(deletion.Verb()), name, deletion.Caution())); err != nil {
					return err
				}
			case deletion.LosesMore():
				env.Tell("warning: %s", deletion.Caution())
			case deletion.Referrers > 0:
				env.Tell("warning: it is linked to from %s", text.Count(deletion.Referrers, "other record"))
			}
			result, err := deleteRecord(ctx, env.Streams, s, deletion, options, yes)
			if err != nil {
				return err
			}
			saving.TellAbout(env.Streams, result)
			env.TellDone(options.DryRun, deletion.Done(name))
			return nil
		}),
	}
	cli.DryRunFlag(command, &options.DryRun)
	cli.YesFlag(command, &yes)
	command.Flags().BoolVar(&options.WithoutCopy, "force", false, "delete the record even if no copy can be kept for undo")
	return command
}

// deleteRecord asks anew if the store fails, since the first yes was to a delete that could be undone.
func deleteRecord(ctx context.Context, console *cli.Streams, s *session.Session, deletion save.Deletion, options save.Options, yes bool) (save.Result, error) {
	result, err := ops.Delete(ctx, s, deletion, options)
	if !cli.IsA[*save.NoCopyError](err) {
		return result, err
	}
	if yes || !cli.IsTerminal(console.Stdin) {
		return result, hint.With(cli.Usagef("nothing was deleted, because %v", err), "put that right (%s helps), or add --force to delete it for good", hint.Command("doctor"))
	}
	if err := console.Confirm(ctx, text.Capitalise(err.Error())+". Delete it for good?"); err != nil {
		return result, err
	}
	options.WithoutCopy = true
	return ops.Delete(ctx, s, deletion, options)
}

func describeRecord(recordType *schema.Type, r client.Record) string {
	if title := recordType.Title(r.Content); title != "" {
		return fmt.Sprintf("%s (%s)", r.ID, text.Shorten(title, 80))
	}
	return r.ID
}
