// Package workbench starts the workbench from a command.
package workbench

import (
	"context"
	"os"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/tui"
)

func Run(ctx context.Context, env *cli.Env, start tui.Start) error {
	settings, err := env.Workspace.Config()
	if err != nil {
		return err
	}
	env.IsQuiet, start.Theme, start.Keys = true, settings.Theme(), settings.Keys()
	start.NoMouse, start.NoLinks = settings.NoMouse(), settings.NoLinks()
	if start.Session == nil {
		if start.Session, err = env.Open(ctx); err != nil {
			return err
		}
	}
	if !cli.IsTerminal(env.Stdin) || !cli.IsTerminal(env.Stdout) || os.Getenv("TERM") == "dumb" {
		_ = start.Session.Repository.Close() // nothing was written
		return cli.Usagef("the workbench needs a terminal (with ssh, add -t); for scripts there are search, get, set and create")
	}
	env.MustFinish.Store(true)
	outcome, err := tui.Run(ctx, env.Workspace, start)
	env.IsQuiet = false
	saving.TellAltered(env.Streams, outcome.Altered)
	for _, note := range outcome.Notes {
		env.Tell("%s", note)
	}
	for _, saved := range outcome.Saved {
		env.Tell("Saved %s", saved.ID)
		if start.New {
			env.PrintExact(saved.ID)
		}
	}
	return err
}
