package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"kartotek/client/transport"
	"kartotek/internal/session"
)

func newOAICommand(*environment) *cobra.Command {
	return newGroupCommand("oai", "What only an OAI-PMH provider has")
}

func (env *environment) openOAI(*session.Session, *transport.Client) error {
	return errors.New("this version of kartotek cannot open an OAI-PMH provider")
}

func detectOAI(context.Context, *transport.Client) (bool, error) { return false, nil }
