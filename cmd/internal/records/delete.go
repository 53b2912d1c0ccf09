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

type removal struct {
	options        save.Options
	yes, withFiles bool
}

func newDeleteCommand(env *cli.Env) *cobra.Command {
	var r removal
	command := &cobra.Command{
		Use: "delete ID", Short: "Delete a record, or move it to the trash if the repository has one", Args: cli.Takes(1, 1),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			return r.run(ctx, env.Streams, s, s.Resolve(args[0]))
		}),
	}
	cli.DryRunFlag(command, &r.options.DryRun)
	cli.YesFlag(command, &r.yes)
	command.Flags().BoolVar(&r.options.WithoutCopy, "force", false, "delete the record even if no copy can be kept for undo")
	command.Flags().BoolVar(&r.withFiles, "with-files", false, "Cora: also trash, unpublish or delete the record's files, after saying which")
	return command
}

func (r removal) run(ctx context.Context, console *cli.Streams, s *session.Session, id string) error {
	plan, err := ops.PlanRemoval(ctx, s, id)
	if err != nil {
		return err
	}
	if plan.IsHeld && !r.withFiles {
		return plan.Held()
	}
	name := describeRecord(plan.Type, plan.Record) + plan.WithFiles()
	if err := r.confirm(ctx, console, plan, name); err != nil {
		return err
	}
	var result save.Result
	if plan.IsHeld {
		var done []ops.Followed
		result, done, err = plan.DeleteHeld(ctx, s, r.options)
		saving.TellFollowed(console, plan.Followers, done, r.options.DryRun)
	} else {
		result, err = deleteRecord(ctx, console, s, plan.Deletion, r.options, r.yes)
	}
	if err != nil {
		return err
	}
	saving.TellAbout(console, result)
	console.TellDone(r.options.DryRun, plan.Done(name))
	if r.withFiles && !plan.IsHeld {
		return saving.Follow(ctx, console, s, plan.Followers, r.options)
	}
	return nil
}

func (r removal) confirm(ctx context.Context, console *cli.Streams, plan ops.Removal, name string) error {
	caution := plan.Caution()
	switch {
	case plan.Followers.IsEmpty():
	case r.withFiles:
		caution += " " + plan.Followers.Caution()
	default:
		console.Tell("warning: its files stay as they are; with --with-files, %s", text.Visible(plan.Followers.Describe("would be")))
	}
	switch {
	case !r.yes && !r.options.DryRun:
		return console.Confirm(ctx, fmt.Sprintf("%s %s? %s", text.Capitalise(plan.Verb()), name, caution))
	case plan.LosesMore() || plan.IsHeld:
		console.Tell("warning: %s", text.Visible(caution))
	case plan.Referrers > 0:
		console.Tell("warning: it is linked to from %s", text.Count(plan.Referrers, "other record"))
	}
	return nil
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
