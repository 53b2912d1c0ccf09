package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"kartotek/client/transport"
	"kartotek/internal/session"
)

func newAlveoCommand(*environment) *cobra.Command {
	return newGroupCommand("alveo", "What only Alveo has")
}

func (env *environment) openAlveo(*session.Session, *transport.Client) error {
	return errors.New("this version of kartotek cannot open Alveo")
}

func detectAlveo(context.Context, *transport.Client) (bool, error) { return false, nil }
