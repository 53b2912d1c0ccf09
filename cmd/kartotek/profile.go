package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client/credentials"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/fsutil"
	"kartotek/internal/text"
)

func newProfileCommand(env *environment) *cobra.Command {
	command := newProfileListCommand(env)
	command.Use, command.Short, command.Args = "profile", "List, add and change the catalogues and servers that you work with", noSubcommand
	command.AddCommand(newProfileListCommand(env), newProfileAddCommand(env), newProfileUseCommand(env),
		newProfileSetCommand(env), newProfileRemoveCommand(env))
	return command
}

type profileLine struct {
	Name     string      `json:"name"`
	Kind     config.Kind `json:"kind"`
	URL      string      `json:"url,omitempty"`
	User     string      `json:"user,omitempty"`
	ReadOnly bool        `json:"read_only"`
	Default  bool        `json:"default"`
}

func newProfileListCommand(env *environment) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "list", Short: "List the profiles; * marks the default", Args: takes(0, 0),
		RunE: env.action(func(context.Context, []string) error {
			loaded, err := env.loadConfig()
			if err != nil {
				return err
			}
			var rows [][]string
			for _, p := range loaded.Profiles() {
				line := profileLine{p.Name, p.Kind, p.URL, p.User, p.ReadOnly, p.Name == loaded.DefaultName()}
				if asJSON {
					env.printJSON(line)
				} else {
					rows = append(rows, line.row())
				}
			}
			env.printTable(rows)
			return nil
		}),
	}
	jsonFlag(command, &asJSON)
	return command
}

func (p profileLine) row() []string {
	row := []string{"  " + p.Name, string(p.Kind), p.URL, p.User}
	if p.Default {
		row[0] = "* " + p.Name
	}
	if p.ReadOnly {
		row = append(row, "read-only")
	}
	return row
}

func newProfileAddCommand(env *environment) *cobra.Command {
	var (
		profile      config.Profile
		kind, caFile string
		dryRun       bool
	)
	command := &cobra.Command{
		Use: "add NAME [URL]", Short: "Add a server, or an empty local catalogue", Args: takes(1, 2),
		Long: "Add a server, or without a URL an empty local catalogue. The first profile added becomes the default.",
		Example: "  kartotek profile add archive https://archive.example/cordra --user anna\n" +
			"  kartotek profile add letters --kind local",
		RunE: env.action(func(ctx context.Context, args []string) (err error) {
			profile.Name = args[0]
			if kind != "" {
				profile.Kind, err = config.ParseKind(kind)
			}
			if len(args) > 1 {
				profile.URL = args[1]
			}
			if err := errors.Join(err, profile.Set("ca_file", caFile)); err != nil {
				return withCode(exitUsage, err)
			}
			if err := addressFromAlveoConfig(&profile); err != nil {
				return err
			}
			added, err := env.addProfile(ctx, profile, dryRun)
			if err != nil {
				return err
			}
			env.tellDone(dryRun, fmt.Sprintf("added the %s profile %s", added.Kind, added.Name))
			if !dryRun && !env.takeOverAlveoKey(ctx, added) {
				env.tell("Next: kartotek -p %s %s", added.Name, nextStep(added))
			}
			return nil
		}),
	}
	flags := command.Flags()
	flags.StringVar(&kind, "kind", "", "local, cordra, cora, alveo or oai (default: ask the server)")
	flags.StringVar(&profile.User, "user", "", "the user to sign in as")
	flags.StringVar(&caFile, "ca-file", "", "a PEM `FILE` with the authority that signed the server's certificate")
	flags.StringVar(&profile.SecretCommand, "secret-command", "", "a `COMMAND` that prints the password, such as \"pass show archive\"")
	flags.BoolVar(&profile.ReadOnly, "read-only", false, "never write through this profile")
	flags.BoolVar(&profile.AllowHTTP, "allow-http", false, "allow a password to be sent unencrypted to another machine")
	dryRunFlag(command, &dryRun)
	return command
}

func nextStep(profile config.Profile) string {
	if profile.Kind == config.Local {
		return "types add NAME SCHEMA.json"
	}
	if profile.Kind == config.OAI {
		return "oai identify"
	}
	return "login"
}

func newProfileUseCommand(env *environment) *cobra.Command {
	var dryRun bool
	command := &cobra.Command{
		Use: "use NAME", Short: "Make a profile the default", Args: takes(1, 1),
		RunE: env.action(func(_ context.Context, args []string) error {
			err := env.changeConfig(dryRun, func(c *config.Config) error { return c.Use(args[0]) })
			if err == nil {
				env.tellDone(dryRun, "made "+args[0]+" the default")
			}
			return err
		}),
	}
	dryRunFlag(command, &dryRun)
	return command
}

func (env *environment) applySettings(ctx context.Context, profile *config.Profile, settings []string) error {
	for _, setting := range settings {
		key, value, found := strings.Cut(setting, "=")
		if !found {
			return errors.New("write each setting as KEY=VALUE")
		}
		if err := profile.Set(key, value); err != nil {
			return err
		}
	}
	return env.completeProfile(ctx, profile)
}

func newProfileRemoveCommand(env *environment) *cobra.Command {
	var dryRun, yes bool
	command := &cobra.Command{
		Use: "remove NAME", Short: "Remove a profile, with its local catalogue or offline copy", Args: takes(1, 1),
		Long: "Remove a profile, with its local catalogue or offline copy, and its password. Nothing on a server is touched.\n" +
			"The sample cannot be removed: it starts again as it was at first.",
		RunE: env.action(func(ctx context.Context, args []string) error {
			loaded, err := env.loadConfig()
			if err != nil {
				return err
			}
			profile, err := loaded.Find(args[0])
			if err != nil {
				return err
			}
			what := "the profile " + profile.Name + env.whatGoesWith(ctx, profile)
			if !dryRun && !yes {
				err = env.confirm(ctx, "Remove "+what+"?")
			}
			if !dryRun && err == nil {
				err = env.removeProfile(ctx, loaded, profile)
			}
			if err == nil {
				env.tellDone(dryRun, "removed "+what)
			}
			return err
		}),
	}
	dryRunFlag(command, &dryRun)
	yesFlag(command, &yes)
	return command
}

func (env *environment) whatGoesWith(ctx context.Context, profile config.Profile) string {
	// What cannot be read is not counted; removing it says why.
	templates, _ := env.store.Templates(ctx, profile.Name)
	holdings, _ := env.store.Holdings(ctx, profile.Name)
	var sum store.Holding
	for _, h := range holdings {
		sum.Drafts, sum.Unsent, sum.Changes = sum.Drafts+h.Drafts, sum.Unsent+h.Unsent, sum.Changes+h.Changes
	}
	counts := append([]string{text.Count(len(templates), "template")}, countsIn(sum)...)
	also := ""
	if counts = slices.DeleteFunc(counts, func(count string) bool { return strings.HasPrefix(count, "0 ") }); len(counts) > 0 {
		also = ", with " + text.List(counts, len(counts))
	}
	if profile.Kind != config.Local {
		if copied := env.describeCopy(ctx, profile); copied != "" {
			return " and its " + copied + also
		}
		return also
	}
	size, err := env.catalogueSize(ctx, profile)
	if err != nil {
		return " and its catalogue, which cannot be read" + also
	}
	return " and its catalogue of " + text.Count(size, "record") + also
}

func (env *environment) removeProfile(ctx context.Context, loaded config.Config, profile config.Profile) error {
	// A pull that is at work refuses this, before anything else has gone.
	if err := env.copyOf(profile).Remove(); err != nil {
		return err
	}
	if profile.Name != config.Sample {
		if err := env.changeConfig(false, func(c *config.Config) error { return c.Remove(profile.Name) }); err != nil {
			return err
		}
	}
	if profile.Kind == config.Local {
		return errors.Join(env.removeCatalogue(profile), env.store.ForgetProfile(ctx, profile.Name))
	}
	if err := os.Remove(env.dirs.Definitions(profile.Name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		env.tell("warning: the cached definitions are still there: %v", fsutil.Cause(err))
	}
	sharers := 0
	for _, other := range loaded.Profiles() {
		if other.URL == profile.URL && other.User == profile.User {
			sharers++
		}
	}
	if profile.User != "" && sharers == 1 {
		if profile.Kind == config.Cordra {
			credentials.Tokens{Source: env.secretsFor(profile)}.Take(ctx, profile.User)
		}
		if _, err := env.secretsFor(profile).Forget(ctx); err != nil && !errors.Is(err, credentials.ErrNoKeyring) {
			env.tell("warning: %v", err)
		}
	}
	return env.store.ForgetProfile(ctx, profile.Name)
}
