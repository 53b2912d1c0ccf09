// Package cordra has the commands for what only Cordra has.
package cordra

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client/cordra"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/session"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
)

func NewCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("cordra", "Cordra commands: access lists, versions, links, methods, administration")
	for _, group := range []struct {
		title    string
		commands []func(*cli.Env) *cobra.Command
	}{
		{"Records", []func(*cli.Env) *cobra.Command{
			newCordraShowCommand, newCordraURLCommand, newCordraPartCommand, newCordraMetadataCommand, newCordraRetypeCommand,
			newCordraAccessCommand, newCordraVersionsCommand, newCordraLinksCommand, newCordraFollowCommand,
			newCordraMethodsCommand, newCordraCallCommand, newCordraBatchCommand,
		}},
		{"Searching", []func(*cli.Env) *cobra.Command{newCordraSearchCommand, newCordraQueriesCommand}},
		{"Signing in", []func(*cli.Env) *cobra.Command{newCordraPasswordCommand, newCordraKeyCommand, newCordraRightsCommand, newCordraTokenCommand}},
		{"Administration", []func(*cli.Env) *cobra.Command{
			newCordraSchemasCommand, newCordraDesignCommand, newCordraLoadCommand, newCordraAdminPasswordCommand,
			newCordraHandlesCommand, newCordraReindexCommand, newCordraStatusCommand,
		}},
	} {
		command.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		for _, newCommand := range group.commands {
			subcommand := newCommand(env)
			subcommand.GroupID = group.title
			command.AddCommand(subcommand)
		}
	}
	return command
}

// cordraRun is a command at work on a Cordra.
type cordraRun struct {
	*session.Session
	console *cli.Streams
	server  *cordra.Client
}

// onCordra is inSession for a command that takes a Cordra.
func onCordra(env *cli.Env, run func(ctx context.Context, r cordraRun, args []string) error) func(*cobra.Command, []string) error {
	return env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
		server, err := session.Need[*cordra.Client](s, "do what only Cordra does")
		if err != nil {
			return err
		}
		return run(ctx, cordraRun{s, env.Streams, server}, args)
	})
}

func (r cordraRun) readJSON(path string) (*record.Node, error) {
	input, name, err := r.console.OpenInput(path)
	if err != nil {
		return nil, err
	}
	defer input.Close()
	value, err := fsutil.DecodeJSON(input, name)
	if err != nil {
		return nil, cli.WithCode(cli.ExitInvalid, err)
	}
	return value.Bare(), nil
}

func (r cordraRun) readBytes(path string) ([]byte, error) {
	input, name, err := r.console.OpenInput(path)
	if err != nil {
		return nil, err
	}
	defer input.Close()
	content, err := io.ReadAll(io.LimitReader(input, record.MaxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, fsutil.Cause(err))
	}
	if len(content) > record.MaxBytes {
		return nil, fmt.Errorf("%s is larger than the limit of %d MB; add it to the record as a file instead", name, record.MaxBytes>>20)
	}
	return content, nil
}

func (r cordraRun) printTree(value *record.Node) error {
	return r.console.PrintValue(value, "json", false, false)
}

// printBytes gives a script just what came, and a terminal whole lines with nothing to run.
func (r cordraRun) printBytes(body []byte) {
	if !cli.IsTerminal(r.console.Stdout) {
		_, _ = r.console.Write(body) // it notes a failure itself
	} else if len(body) > 0 {
		r.console.PrintExact(strings.TrimSuffix(string(body), "\n"))
	}
}
