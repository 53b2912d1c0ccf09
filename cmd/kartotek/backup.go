package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"
)

func newBackupCommand(env *environment) *cobra.Command {
	return &cobra.Command{
		Use: "backup FILE", Short: "Write everything stored on this machine, but no secrets, to one file", Args: takes(1, 1),
		RunE: env.action(func(context.Context, []string) error {
			return errors.New("this version of kartotek cannot write backups")
		}),
	}
}
