package main

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/internal/session"
)

func newPullCommand(*environment) *cobra.Command {
	return newGroupCommand("pull", "Update the profile's offline copy")
}

func (env *environment) useCopy(context.Context, *session.Session) error {
	if env.offline {
		return usagef("this version of kartotek keeps no offline copies")
	}
	return nil
}
