// Package bulk has the commands for many records at once.
package bulk

import (
	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
)

// Commands are the group "Many records at once" of --help.
func Commands(env *cli.Env) []*cobra.Command {
	return []*cobra.Command{
		newFixCommand(env),
		cli.WorksOffline(newTreeCommand(env)),
		newMoveCommand(env),
		cli.WorksOffline(newValuesCommand(env)),
		newReconcileCommand(env),
		newCheckCommand(env),
		newMergeCommand(env),
		cli.WorksOffline(newExportCommand(env)),
		newImportCommand(env),
		newRunsCommand(env),
		newPullCommand(env),
	}
}
