// Package records has the commands for one record, and for types.
package records

import (
	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/save"
)

// Commands are the group "Records" of --help.
func Commands(env *cli.Env) []*cobra.Command {
	return []*cobra.Command{
		cli.WorksOffline(newSearchCommand(env)),
		cli.WorksOffline(newGetCommand(env)),
		cli.WorksOffline(newEditCommand(env)),
		cli.WorksOffline(newNewCommand(env)),
		cli.WorksOffline(newSetCommand(env)),
		cli.WorksOffline(newCreateCommand(env)),
		cli.WorksOffline(newUpdateCommand(env)),
		newDeleteCommand(env),
		saving.NewTransitionCommand(env, save.Restore, "Restore a record from the trash"),
		cli.NeedsServer(newFilesCommand(env)),
		newTemplatesCommand(env),
		cli.WorksOffline(newValidateCommand(env)),
		cli.WorksOffline(newTypesCommand(env)),
	}
}
