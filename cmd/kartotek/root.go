package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/tui"
)

func newRootCommand(env *environment) *cobra.Command {
	root := &cobra.Command{
		Use:   "kartotek",
		Short: "A cataloguing workbench for the terminal",
		Long: "kartotek is a cataloguing workbench for the terminal.\n\n" +
			"With no command it opens the workbench: at first on a sample catalogue, which needs no set-up.",
		Version:       env.workspace.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          noSubcommand,
		RunE: env.action(func(ctx context.Context, _ []string) error {
			return runWorkbench(ctx, env, tui.Start{})
		}),
	}
	root.SuggestionsMinimumDistance = 2
	root.PersistentFlags().StringVarP(&env.profileFlag, "profile", "p", "", "the `PROFILE` to use (else KARTOTEK_PROFILE, else the default)")
	root.PersistentFlags().BoolVar(&env.workspace.Offline, "offline", false, "work from the copy that pull has made, and ask the server nothing")
	root.PersistentFlags().BoolVar(&env.debug, "debug", false, "log each request on standard error, without any secret (for the workbench, add 2>FILE)")
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Records", recordCommands(env)},
		{"Many records at once", bulkCommands(env)},
		{"One kind of server", []*cobra.Command{
			needsServer(newCordraCommand(env)), newCoraCommand(env), needsServer(newAlveoCommand(env)), newOAICommand(env),
		}},
		{"Drafts, the outbox and undo", journalCommands(env)},
		{"Profiles and signing in", profileCommands(env)},
		{"This machine", machineCommands(env)},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		for _, command := range group.commands {
			command.GroupID = group.title
			root.AddCommand(command)
		}
	}
	root.SetCompletionCommandGroupID("This machine")
	root.SetHelpCommandGroupID("This machine")
	return root
}

func eachCommand(command *cobra.Command, visit func(*cobra.Command)) {
	visit(command)
	for _, subcommand := range command.Commands() {
		eachCommand(subcommand, visit)
	}
}

// action marks the point after which an error is no longer about the command line.
func (env *environment) action(run func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		env.started = true
		return run(command.Context(), args)
	}
}

// inSession is action for a command that works on the chosen profile.
func (env *environment) inSession(run func(ctx context.Context, s *session.Session, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		env.started = true
		ctx := command.Context()
		s, err := env.open(ctx)
		if err != nil {
			return err
		}
		defer s.Repository.Close()
		s.ConfirmErasing = env.erasingGate(command)
		if isTerminal(env.stderr) {
			ctx = client.WithProgress(ctx, env.showProgress)
			defer env.clearProgress()
		}
		return run(ctx, s, args)
	}
}

// newGroupCommand makes a command that only holds others.
func newGroupCommand(name, short string) *cobra.Command {
	return &cobra.Command{Use: name, Short: short, Args: noSubcommand, RunE: func(command *cobra.Command, _ []string) error { return command.Help() }}
}

func noSubcommand(command *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if similar := command.SuggestionsFor(args[0]); len(similar) > 0 {
		return fmt.Errorf("there is no command %q (did you mean %s?)", args[0], similar[0])
	}
	return fmt.Errorf("there is no command %q", args[0])
}

const anyNumber = -1

// takes checks the number of arguments, and shows the command's form if it is wrong.
func takes(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || most != anyNumber && len(args) > most {
			return fmt.Errorf("the form is `%s`", strings.TrimSuffix(command.UseLine(), " [flags]"))
		}
		return nil
	}
}

func dryRunFlag(command *cobra.Command, value *bool) {
	command.Flags().BoolVar(value, "dry-run", false, "show what would happen, and change nothing")
}

func jsonFlag(command *cobra.Command, value *bool) {
	command.Flags().BoolVar(value, "json", false, "print one JSON object a line")
}

func yesFlag(command *cobra.Command, value *bool) {
	command.Flags().BoolVarP(value, "yes", "y", false, "do not ask first")
}

// recordCommands are the group "Records" of --help.
func recordCommands(env *environment) []*cobra.Command {
	return []*cobra.Command{
		worksOffline(newSearchCommand(env)),
		worksOffline(newGetCommand(env)),
		worksOffline(newEditCommand(env)),
		worksOffline(newNewCommand(env)),
		worksOffline(newSetCommand(env)),
		worksOffline(newCreateCommand(env)),
		worksOffline(newUpdateCommand(env)),
		newDeleteCommand(env),
		newTransitionCommand(env, save.Restore, "Take a record out of the trash"),
		needsServer(newFilesCommand(env)),
		newTemplatesCommand(env),
		worksOffline(newValidateCommand(env)),
		worksOffline(newTypesCommand(env)),
	}
}

// bulkCommands are the group "Many records at once" of --help.
func bulkCommands(env *environment) []*cobra.Command {
	return []*cobra.Command{
		newFixCommand(env),
		worksOffline(newValuesCommand(env)),
		newCheckCommand(env),
		worksOffline(newExportCommand(env)),
		newImportCommand(env),
		newRunsCommand(env),
		newPullCommand(env),
	}
}

// journalCommands are the group "Drafts, the outbox and undo" of --help.
func journalCommands(env *environment) []*cobra.Command {
	return []*cobra.Command{newDraftsCommand(env), newOutboxCommand(env), newPushCommand(env), newHistoryCommand(env), newUndoCommand(env)}
}

// profileCommands are the group "Profiles and signing in" of --help.
func profileCommands(env *environment) []*cobra.Command {
	return []*cobra.Command{newProfileCommand(env), needsServer(newLoginCommand(env)), needsServer(newLogoutCommand(env)), newWhoamiCommand(env)}
}

// machineCommands are the group "This machine" of --help.
func machineCommands(env *environment) []*cobra.Command {
	return []*cobra.Command{newDoctorCommand(env), newBackupCommand(env)}
}
