// Package setup has the commands for profiles, signing in and this machine.
package setup

import (
	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
)

// ProfileCommands are the group "Profiles and signing in" of --help.
func ProfileCommands(env *cli.Env) []*cobra.Command {
	return []*cobra.Command{newProfileCommand(env), cli.NeedsServer(newLoginCommand(env)), cli.NeedsServer(newLogoutCommand(env)), newWhoamiCommand(env)}
}

// MachineCommands are the group "This machine" of --help.
func MachineCommands(env *cli.Env) []*cobra.Command {
	return []*cobra.Command{newDoctorCommand(env), newBackupCommand(env), newServicesCommand(env)}
}
