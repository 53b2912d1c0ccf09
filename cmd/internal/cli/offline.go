package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
)

// The annotations that say how a command, with all under it, stands to --offline.
const (
	offlineUse = "offline"
	works      = "works"
	refused    = "refused"
)

// WorksOffline marks a command that a failure to reach the server can be got round for.
func WorksOffline(command *cobra.Command) *cobra.Command {
	command.Annotations = map[string]string{offlineUse: works}
	return command
}

// NeedsServer marks a command that refuses --offline whether there is a copy or not.
func NeedsServer(command *cobra.Command) *cobra.Command {
	command.Annotations = map[string]string{offlineUse: refused}
	return command
}

// Prepare runs once the flags are read.
func (env *Env) Prepare(command *cobra.Command, _ []string) error {
	if env.Debug {
		env.Workspace.Log = env.logRequest
	}
	for ; command != nil && env.Workspace.Offline; command = command.Parent() {
		if command.Annotations[offlineUse] == refused {
			return fmt.Errorf("`%s` needs the server, so it does not take --offline", command.CommandPath())
		}
	}
	return nil
}

// MentionCopy adds a way out to the failure of a command that would work without the server.
func (env *Env) MentionCopy(ctx context.Context, command *cobra.Command, err error) error {
	isCutOff := errors.Is(err, client.ErrUnreachable) && !IsA[*client.UnknownOutcomeError](err)
	if !isCutOff || env.Workspace.Offline || command.Annotations[offlineUse] != works {
		return err
	}
	facts, exists := env.Workspace.FirstCopy(ctx)
	if !exists {
		return err
	}
	advice := cmp.Or(env.Workspace.Wording().Advice(err), "try again later")
	return hint.With(err, "%s. With --offline this works from the %s", advice, session.DescribeCopy(facts))
}
