package records

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
)

func newTypesRemoveCommand(env *cli.Env) *cobra.Command {
	var ahead cli.Confirmation
	command := &cobra.Command{
		Use: "remove TYPE", Short: "Remove a type that has no records", Args: cli.Takes(1, 1),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			removal, err := ops.PlanTypeRemoval(ctx, s, args[0])
			if err = cmp.Or(err, removal.Refusal()); err != nil {
				return err
			}
			return saving.RemoveType(ctx, env.Streams, s, removal, ahead)
		}),
	}
	ahead.AddTo(command)
	return command
}
