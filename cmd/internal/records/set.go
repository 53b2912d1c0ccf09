package records

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
)

func newSetCommand(env *cli.Env) *cobra.Command {
	var (
		wanted  saving.Edits
		options ops.SaveOptions
	)
	command := &cobra.Command{
		Use: "set ID [PATH=VALUE]...", Short: "Change individual values in a record", Args: cli.Takes(1, cli.AnyNumber),
		Long: "Change individual values in a record, leaving the rest unchanged. A field's definition decides the type of its value;\n" +
			"use JSON for a group or a whole list. List items are numbered from 0, in their order before the change; * means every item.\n" +
			"`kartotek types show TYPE` lists the paths.",
		Example: "  kartotek set book/12 title='Röda rummet'\n" +
			"  kartotek set book/12 --add subjects=Satire --unset subjects/0 --dry-run",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			wanted.Set = args[1:]
			if len(wanted.Set)+len(wanted.Unset)+len(wanted.Add) == 0 {
				return cli.Usagef("say what to change: PATH=VALUE, --add PATH=VALUE or --unset PATH")
			}
			return saving.ChangeAndTell(ctx, env.Streams, s, args[0], options, wanted.Apply)
		}),
	}
	command.Flags().StringArrayVar(&wanted.Add, "add", nil, "add an item to a list, as `PATH=VALUE`")
	command.Flags().StringArrayVar(&wanted.Unset, "unset", nil, "remove the value at `PATH`")
	saving.QueueFlags(command, &options)
	cli.ErasingFlag(command)
	return command
}
