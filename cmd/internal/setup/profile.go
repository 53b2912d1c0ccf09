package setup

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/profile"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

func newProfileCommand(env *cli.Env) *cobra.Command {
	command := newProfileListCommand(env)
	command.Use, command.Short, command.Args = "profile", "List, add and change the catalogues and servers that you work with", cli.NoSubcommand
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

func newProfileListCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "list", Short: "List the profiles; * marks the default", Args: cli.Takes(0, 0),
		RunE: env.Action(func(context.Context, []string) error {
			loaded, err := env.Workspace.Config()
			if err != nil {
				return err
			}
			var rows [][]string
			for _, p := range loaded.Profiles() {
				line := profileLine{p.Name, p.Kind, p.URL, p.User, p.ReadOnly, p.Name == loaded.DefaultName()}
				if asJSON {
					env.PrintJSON(line)
				} else {
					rows = append(rows, line.row())
				}
			}
			env.PrintTable(rows)
			return nil
		}),
	}
	cli.JSONFlag(command, &asJSON)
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

func newProfileAddCommand(env *cli.Env) *cobra.Command {
	var (
		p                                 config.Profile
		kind, preset, caFile, fingerprint string
		dryRun                            bool
	)
	command := &cobra.Command{
		Use: "add NAME [URL]", Short: "Add a server or an empty local catalogue", Args: cli.Takes(1, 2),
		Long: "Add a server, or an empty local catalogue if you omit the URL. The first profile you add becomes the default.",
		Example: "  kartotek profile add archive https://archive.example/cordra --user anna\n" +
			"  kartotek profile add letters --kind local\n" +
			"  kartotek profile add libris --preset libris",
		RunE: env.Action(func(ctx context.Context, args []string) (err error) {
			p.Name = args[0]
			if kind != "" {
				p.Kind, err = profile.Rules().Parse(kind)
			}
			if len(args) > 1 {
				p.URL = args[1]
			}
			if preset != "" && err == nil {
				p, err = profile.WithPreset(p, preset)
			}
			if err := errors.Join(err, p.Set("ca_file", caFile), p.Set("fingerprint", fingerprint)); err != nil {
				return cli.WithCode(cli.ExitUsage, err)
			}
			add := env.Workspace.Add
			if dryRun {
				add = env.Workspace.TryAdd
			}
			added, err := add(ctx, p)
			if err != nil {
				if p.Fingerprint, err = askToPin(ctx, env.Streams, err); err == nil {
					added, err = add(ctx, p)
				}
			}
			if err != nil {
				return err
			}
			env.TellDone(dryRun, fmt.Sprintf("added the %s profile %s", added.Kind, added.Name))
			if !dryRun && !env.Workspace.TakeOverKey(ctx, added) {
				env.Tell("Next: %s", hint.Wording{Profile: added.Name}.Line(profile.KindOf(added).NextStep))
			}
			return nil
		}),
	}
	flags := command.Flags()
	flags.StringVar(&kind, "kind", "", text.Either(profile.Rules().Names())+" (default: ask the server)")
	flags.StringVar(&preset, "preset", "", "take the address and settings of a `PRESET`: "+text.Either(profile.PresetNames()))
	flags.StringVar(&p.User, "user", "", "the user to sign in as")
	flags.StringVar(&caFile, "ca-file", "", "a PEM `FILE` with the certificate authority that signed the server's certificate")
	flags.StringVar(&fingerprint, "fingerprint", "", "accept only the certificate with this `SHA256` digest, such as a self-signed one")
	flags.StringVar(&p.SecretCommand, "secret-command", "", "a `COMMAND` that prints the password, such as \"pass show archive\"")
	flags.BoolVar(&p.ReadOnly, "read-only", false, "never write through this profile")
	flags.BoolVar(&p.AllowHTTP, "allow-http", false, "allow a password to be sent unencrypted to another machine")
	cli.DryRunFlag(command, &dryRun)
	return command
}

func newProfileUseCommand(env *cli.Env) *cobra.Command {
	var dryRun bool
	command := &cobra.Command{
		Use: "use NAME", Short: "Make a profile the default", Args: cli.Takes(1, 1),
		RunE: env.Action(func(_ context.Context, args []string) error {
			err := env.Workspace.ChangeConfig(dryRun, func(c *config.Config) error { return c.Use(args[0]) })
			if err == nil {
				env.TellDone(dryRun, "made "+args[0]+" the default")
			}
			return err
		}),
	}
	cli.DryRunFlag(command, &dryRun)
	return command
}

func applySettings(ctx context.Context, env *cli.Env, p *config.Profile, settings []string) error {
	for _, setting := range settings {
		key, value, found := strings.Cut(setting, "=")
		if !found {
			return errors.New("write each setting as KEY=VALUE")
		}
		if err := p.Set(key, value); err != nil {
			return err
		}
	}
	return env.Workspace.Complete(ctx, p)
}

func newProfileRemoveCommand(env *cli.Env) *cobra.Command {
	var dryRun, yes bool
	command := &cobra.Command{
		Use: "remove NAME", Short: "Remove a profile and its local catalogue or offline copy", Args: cli.Takes(1, 1),
		Long: "Remove a profile, its local catalogue or offline copy, and its password. Nothing is changed on the server.\n" +
			"The sample profile cannot be removed; it is reset to its original state instead.",
		RunE: env.Action(func(ctx context.Context, args []string) error {
			loaded, err := env.Workspace.Config()
			if err != nil {
				return err
			}
			p, err := loaded.Find(args[0])
			if err != nil {
				return err
			}
			what := "the profile " + p.Name + whatGoesWith(ctx, env, p)
			if !dryRun && !yes {
				err = env.Confirm(ctx, "Remove "+what+"?")
			}
			if !dryRun && err == nil {
				err = env.Workspace.Remove(ctx, p)
			}
			if err == nil {
				env.TellDone(dryRun, "removed "+what)
			}
			return err
		}),
	}
	cli.DryRunFlag(command, &dryRun)
	cli.YesFlag(command, &yes)
	return command
}

func whatGoesWith(ctx context.Context, env *cli.Env, p config.Profile) string {
	// What cannot be read is not counted; removing it says why.
	templates, _ := env.Workspace.Store().Templates(ctx, p.Name)
	holdings, _ := env.Workspace.Store().Holdings(ctx, p.Name)
	var sum store.Holding
	for _, h := range holdings {
		sum.Drafts, sum.Unsent, sum.Changes = sum.Drafts+h.Drafts, sum.Unsent+h.Unsent, sum.Changes+h.Changes
	}
	counts := append([]string{text.Count(len(templates), "template")}, cli.CountsIn(sum)...)
	also := ""
	counts = slices.DeleteFunc(counts, func(count string) bool { return strings.HasPrefix(count, "0 ") })
	if len(counts) > 0 {
		also = ", with " + text.List(counts, len(counts))
	}
	if records := env.Workspace.DescribeRecords(ctx, p); records != "" {
		return " and its " + records + also
	}
	return also
}
