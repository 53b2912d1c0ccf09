package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client/transport"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

type profileChange struct {
	movedFrom string
	dryRun    bool
}

func newProfileSetCommand(env *environment) *cobra.Command {
	var c profileChange
	command := &cobra.Command{
		Use: "set NAME KEY=VALUE...", Short: "Change a profile's settings",
		Long: "Change a profile's settings. An empty value clears one.\n" +
			"Drafts, the outbox, runs and the history stay with the old address, unless --moved-from says that it is the same server.\n\n" +
			"Keys: " + strings.Join(config.Keys(), ", "),
		Example: `  kartotek profile set archive secret_command="pass show archive"` + "\n" +
			"  kartotek profile set archive url=https://new.example/cordra --moved-from https://old.example/cordra",
		Args: func(command *cobra.Command, args []string) error {
			if c.movedFrom != "" {
				return takes(1, anyNumber)(command, args)
			}
			return takes(2, anyNumber)(command, args)
		},
		RunE: env.action(func(ctx context.Context, args []string) error { return c.run(ctx, env, args[0], args[1:]) }),
	}
	command.Flags().StringVar(&c.movedFrom, "moved-from", "", "the `URL` that this same server had before, so that the work done there comes along")
	dryRunFlag(command, &c.dryRun)
	return command
}

func (c profileChange) run(ctx context.Context, env *environment, name string, settings []string) error {
	var before, after, origin store.Scope
	err := env.workspace.ChangeConfig(c.dryRun, func(loaded *config.Config) error {
		profile, err := loaded.Find(name)
		if err != nil {
			return err
		}
		before = store.ScopeOf(profile.Name, profile.URL)
		if err := applySettings(ctx, env, &profile, settings); err != nil {
			return hint.InProfile(withCode(exitUsage, err), name)
		}
		after = store.ScopeOf(profile.Name, profile.URL)
		if before != after {
			if err := env.workspace.Store().Leave(ctx, before); err != nil {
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
		if err := env.workspace.Store().Move(ctx, origin, after); err != nil {
			return withCode(exitPartly, fmt.Errorf("the profile was changed, but its work was not moved: %w; give the command again", err))
		}
	}
	env.tellDone(c.dryRun, "changed the profile "+name)
	if origin != "" {
		env.tellDone(c.dryRun, "brought along the work done at "+origin.Server())
	} else if before != after {
		tellOfWorkElsewhere(ctx, env.streams, env.workspace.Store(), after, anyWork)
	}
	return nil
}

// origin is the scope that --moved-from names, or "".
func (c profileChange) origin(ctx context.Context, env *environment, before, after store.Scope) (store.Scope, error) {
	if c.movedFrom == "" {
		return "", nil
	}
	address, err := transport.NormaliseURL(c.movedFrom)
	if err != nil {
		return "", withCode(exitUsage, err)
	}
	origin := store.ScopeOf(after.Profile(), address)
	holdings, err := env.workspace.Store().Holdings(ctx, after.Profile())
	switch isKnown := slices.ContainsFunc(holdings, func(h store.Holding) bool { return h.Scope == origin }); {
	case err != nil:
		return "", err
	case after.Server() == "":
		return "", withCode(exitUsage, errors.New("a local catalogue is no server that has moved; leave --moved-from out"))
	case origin != before && !isKnown:
		return "", usagef("the profile %s has no work from %s, so nothing was changed; give the address that it had before", after.Profile(), origin.Server())
	}
	return origin, nil
}

// mentionOtherAddresses tells of unsent work that waits for an address which the profile no longer has.
func mentionOtherAddresses(ctx context.Context, console *streams, s *session.Session) {
	tellOfWorkElsewhere(ctx, console, s.Store, s.Scope(), func(h store.Holding) bool { return h.Drafts+h.Unsent+h.Runs > 0 })
}

func anyWork(store.Holding) bool { return true }

func tellOfWorkElsewhere(ctx context.Context, console *streams, from *store.Store, scope store.Scope, matters func(store.Holding) bool) {
	holdings, _ := from.Holdings(ctx, scope.Profile()) // only for a warning
	for _, h := range holdings {
		if h.Scope == scope || h.Scope.Server() == "" || !matters(h) {
			continue
		}
		counts := slices.DeleteFunc(countsIn(h), func(count string) bool { return strings.HasPrefix(count, "0 ") })
		console.tell("warning: kept for %s, the earlier address, and not used here: %s. If the server has only moved, run %s", h.Scope.Server(), text.List(counts, len(counts)), hint.Command("profile set %s --moved-from %s", scope.Profile(), h.Scope.Server()))
	}
}

func countsIn(h store.Holding) []string {
	return []string{
		text.Count(h.Drafts, "draft"), text.Count(h.Unsent, "unsent save"),
		text.Count(h.Runs, "unfinished run"), text.Count(h.Changes, "change") + " in the history",
	}
}
