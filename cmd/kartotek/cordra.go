package main

import (
	"github.com/spf13/cobra"

	"kartotek/client/cordra"
	"kartotek/client/transport"
	"kartotek/internal/session"
)

func newCordraCommand(*environment) *cobra.Command {
	return newGroupCommand("cordra", "What only Cordra has")
}

func (env *environment) openCordra(s *session.Session, connection *transport.Client) error {
	s.Secrets = env.secretsFor(s.Profile)
	s.Repository = cordra.New(connection, env.loginWith(s.Secrets)).KeepingTypesIn(env.dirs.Definitions(s.Profile.Name))
	return nil
}
