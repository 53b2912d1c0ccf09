package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client/cordra"
	"kartotek/internal/app/session"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
)

func newCordraCommand(env *environment) *cobra.Command {
	command := newGroupCommand("cordra", "What only Cordra has: access lists, versions, links, methods, administration")
	for _, group := range []struct {
		title    string
		commands []func(*environment) *cobra.Command
	}{
		{"Records", []func(*environment) *cobra.Command{
			newCordraShowCommand, newCordraURLCommand, newCordraPartCommand, newCordraMetadataCommand, newCordraRetypeCommand,
			newCordraAccessCommand, newCordraVersionsCommand, newCordraLinksCommand, newCordraFollowCommand,
			newCordraMethodsCommand, newCordraCallCommand, newCordraBatchCommand,
		}},
		{"Searching", []func(*environment) *cobra.Command{newCordraSearchCommand, newCordraQueriesCommand}},
		{"Signing in", []func(*environment) *cobra.Command{newCordraPasswordCommand, newCordraKeyCommand, newCordraRightsCommand, newCordraTokenCommand}},
		{"Administration", []func(*environment) *cobra.Command{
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
	console *streams
	server  *cordra.Client
}

// onCordra is inSession for a command that takes a Cordra.
func onCordra(env *environment, run func(ctx context.Context, r cordraRun, args []string) error) func(*cobra.Command, []string) error {
	return env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
		server, err := session.Need[*cordra.Client](s, "do what only Cordra does")
		if err != nil {
			return err
		}
		return run(ctx, cordraRun{s, env.streams, server}, args)
	})
}

func (r cordraRun) readJSON(path string) (*record.Node, error) {
	input, name, err := r.console.openInput(path)
	if err != nil {
		return nil, err
	}
	defer input.Close()
	value, err := fsutil.DecodeJSON(input, name)
	if err != nil {
		return nil, withCode(exitInvalid, err)
	}
	return value.Bare(), nil
}

func (r cordraRun) printTree(value *record.Node) error {
	return r.console.printValue(value, "json", false, false)
}

// printBytes gives a script just what came, and a terminal whole lines with nothing to run.
func (r cordraRun) printBytes(body []byte) {
	if !isTerminal(r.console.stdout) {
		_, _ = r.console.Write(body) // it notes a failure itself
	} else if len(body) > 0 {
		r.console.printExact(strings.TrimSuffix(string(body), "\n"))
	}
}
