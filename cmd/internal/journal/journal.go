// Package journal has the commands for drafts, the outbox and the history.
package journal

import (
	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
)

// Commands are the group "Drafts, the outbox and undo" of --help.
func Commands(env *cli.Env) []*cobra.Command {
	return []*cobra.Command{newDraftsCommand(env), newOutboxCommand(env), newPushCommand(env), newHistoryCommand(env), newUndoCommand(env)}
}
