package listing

import (
	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/app/session"
)

// MineFlag adds --mine.
func MineFlag(command *cobra.Command, mine *bool) {
	command.Flags().BoolVar(mine, "mine", false, "Cora: include only the records of your own institution")
}

// checkMine refuses --mine where it would be ignored.
func checkMine(s *session.Session, mine bool) error {
	if !mine {
		return nil
	}
	_, err := session.Need[client.UnitSearcher](s, "tell which records are your institution's")
	return err
}
