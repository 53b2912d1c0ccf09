package setup

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client/transport"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/hint"
)

type profileChange struct {
	movedFrom string
	dryRun    bool
}

func newProfileSetCommand(env *cli.Env) *cobra.Command {
	var c profileChange
	command := &cobra.Command{
		Use: "set NAME KEY=VALUE...", Short: "Change a profile's settings",
		Long: "Change a profile's settings. An empty value clears a setting.\n" +
			"If you change the URL, drafts, the outbox, runs and the history stay with the old one,\n" +
			"unless you use --moved-from to say that it is the same server.\n\n" +
			"Keys: " + strings.Join(config.Keys(), ", "),
		Example: `  kartotek profile set archive secret_command="pass show archive"` + "\n" +
			"  kartotek profile set archive url=https://new.example/cordra --moved-from https://old.example/cordra",
		Args: func(command *cobra.Command, args []string) error {
			if c.movedFrom != "" {
				return cli.Takes(1, cli.AnyNumber)(command, args)
			}
			return cli.Takes(2, cli.AnyNumber)(command, args)
		},
		RunE: env.Action(func(ctx context.Context, args []string) error { return c.run(ctx, env, args[0], args[1:]) }),
	}
	command.Flags().StringVar(&c.movedFrom, "moved-from", "", "the server's previous `URL`, so that the work done there is carried over")
	cli.DryRunFlag(command, &c.dryRun)
	return command
}

func (c profileChange) run(ctx context.Context, env *cli.Env, name string, settings []string) error {
	var before, after, origin store.Scope
	err := env.Workspace.ChangeConfig(c.dryRun, func(loaded *config.Config) error {
		profile, err := loaded.Find(name)
		if err != nil {
			return err
		}
		before = store.ScopeOf(profile.Name, profile.URL)
		if err := applySettings(ctx, env, &profile, settings); err != nil {
			return hint.InProfile(cli.WithCode(cli.ExitUsage, err), name)
		}
		after = store.ScopeOf(profile.Name, profile.URL)
		if before != after {
			if err := env.Workspace.Store().Leave(ctx, before); err != nil {
				return fmt.Errorf("the address was not changed, because the work done at the old one could not be set apart: %w", err)
			}
		}
		if origin, err = c.origin(ctx, env, before, after); err != nil {
			return err
		}
		return loaded.Replace(profile)
	})
	if err != nil {
		return err
	}
	if origin != "" && !c.dryRun {
		if err := env.Workspace.Store().Move(ctx, origin, after); err != nil {
			return cli.WithCode(cli.ExitPartly, fmt.Errorf("the profile was changed, but its work was not moved: %w; give the command again", err))
		}
	}
	env.TellDone(c.dryRun, "changed the profile "+name)
	if origin != "" {
		env.TellDone(c.dryRun, "brought along the work done at "+origin.Server())
	} else if before != after {
		cli.TellOfWorkElsewhere(ctx, env.Streams, env.Workspace.Store(), after, cli.AnyWork)
	}
	return nil
}

// origin is the scope that --moved-from names, or "".
func (c profileChange) origin(ctx context.Context, env *cli.Env, before, after store.Scope) (store.Scope, error) {
	if c.movedFrom == "" {
		return "", nil
	}
	address, err := transport.NormaliseURL(c.movedFrom)
	if err != nil {
		return "", cli.WithCode(cli.ExitUsage, err)
	}
	origin := store.ScopeOf(after.Profile(), address)
	holdings, err := env.Workspace.Store().Holdings(ctx, after.Profile())
	switch isKnown := slices.ContainsFunc(holdings, func(h store.Holding) bool { return h.Scope == origin }); {
	case err != nil:
		return "", err
	case after.Server() == "":
		return "", cli.WithCode(cli.ExitUsage, errors.New("a local catalogue is no server that has moved; leave --moved-from out"))
	case origin != before && !isKnown:
		return "", cli.Usagef("the profile %s has no work from %s, so nothing was changed; give the address that it had before", after.Profile(), origin.Server())
	}
	return origin, nil
}
