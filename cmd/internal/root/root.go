// Package root puts the groups of commands together, and completes them in a shell.
package root

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/alveo"
	"kartotek/cmd/internal/bulk"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/cora"
	"kartotek/cmd/internal/cordra"
	"kartotek/cmd/internal/journal"
	"kartotek/cmd/internal/oai"
	"kartotek/cmd/internal/records"
	"kartotek/cmd/internal/setup"
	"kartotek/cmd/internal/workbench"
	"kartotek/tui"
)

func NewCommand(env *cli.Env) *cobra.Command {
	root := &cobra.Command{
		Use:   "kartotek",
		Short: "A cataloguing workbench for the terminal",
		Long: "kartotek is a cataloguing workbench for the terminal.\n\n" +
			"Run it without a command to open the workbench. At first it opens a sample catalogue, which needs no set-up.",
		Version:       env.Workspace.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          cli.NoSubcommand,
		RunE: env.Action(func(ctx context.Context, _ []string) error {
			return workbench.Run(ctx, env, tui.Start{})
		}),
	}
	root.SuggestionsMinimumDistance = 2
	root.PersistentFlags().StringVarP(&env.ProfileFlag, "profile", "p", "", "the `PROFILE` to use (default: KARTOTEK_PROFILE, otherwise the default profile)")
	root.PersistentFlags().BoolVar(&env.Workspace.Offline, "offline", false, "use the offline copy made by pull, without contacting the server")
	root.PersistentFlags().BoolVar(&env.Debug, "debug", false, "log each request to standard error, without secrets (for the workbench, add 2>FILE)")
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Records", records.Commands(env)},
		{"Many records at once", bulk.Commands(env)},
		{"One kind of server", []*cobra.Command{
			cli.NeedsServer(cordra.NewCommand(env)), cora.NewCommand(env), cli.NeedsServer(alveo.NewCommand(env)), oai.NewCommand(env),
		}},
		{"Drafts, the outbox and undo", journal.Commands(env)},
		{"Profiles and signing in", setup.ProfileCommands(env)},
		{"This machine", setup.MachineCommands(env)},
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

func EachCommand(command *cobra.Command, visit func(*cobra.Command)) {
	visit(command)
	for _, subcommand := range command.Commands() {
		EachCommand(subcommand, visit)
	}
}

// Execute carries out a command line, and gives the exit code.
func Execute(ctx context.Context, env *cli.Env, args []string) int {
	root := NewCommand(env)
	root.PersistentPreRunE = env.Prepare
	if len(args) > 0 && strings.HasPrefix(args[0], cobra.ShellCompRequestCmd) {
		addCompletions(env, root)
	}
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	if err != nil && !env.HasStarted {
		err = cli.Usagef("%w; see `%s --help`", err, command.CommandPath())
	}
	return env.Report(env.MentionCopy(ctx, command, err))
}
