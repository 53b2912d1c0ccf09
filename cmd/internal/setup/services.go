package setup

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/service"
	"kartotek/internal/biblio"
	"kartotek/internal/config"
	"kartotek/internal/text"
)

func newServicesCommand(env *cli.Env) *cobra.Command {
	command := newServiceListCommand(env)
	command.Use, command.Short, command.Args = "services", "List and add the outside services in which names and DOIs are looked up", cli.NoSubcommand
	command.AddCommand(newServiceListCommand(env), newServiceAddCommand(env), newServiceRemoveCommand(env))
	return command
}

type serviceLine struct {
	Name       string        `json:"name"`
	Kind       service.Kind  `json:"kind"`
	URL        string        `json:"url"`
	Scheme     biblio.Scheme `json:"scheme,omitempty"`
	Type       string        `json:"type,omitempty"`
	Preset     bool          `json:"preset"`
	Configured bool          `json:"configured"`
}

func newServiceListCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "list", Short: "List the services; none is asked anything", Args: cli.Takes(0, 0),
		RunE: env.Action(func(context.Context, []string) error {
			loaded, err := env.Workspace.Config()
			if err != nil {
				return err
			}
			cli.PrintList(env.Streams, asJSON, service.Of(loaded), func(s service.Service) serviceLine {
				return serviceLine{s.Name, s.Kind, s.URL, s.Scheme, s.Type, s.IsPreset, s.IsConfigured}
			}, func(s service.Service) []string {
				return []string{s.Name, string(s.Kind), s.URL, text.If(!s.IsPreset, "your own") + text.If(s.IsPreset && s.IsConfigured, "changed")}
			})
			return nil
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newServiceAddCommand(env *cli.Env) *cobra.Command {
	var (
		added  config.Service
		dryRun bool
	)
	command := &cobra.Command{
		Use: "add NAME URL", Short: "Add a reconciliation service, or change a service's address", Args: cli.Takes(2, 2),
		Example: "  kartotek services add staff https://names.example/reconcile --scheme orcid\n" +
			"  kartotek services add wikidata https://wikidata.reconci.link/sv/api",
	}
	command.RunE = env.Action(func(_ context.Context, args []string) error {
		added.Name, added.URL = strings.ToLower(args[0]), args[1]
		verb := "added"
		err := env.Workspace.ChangeConfig(dryRun, func(c *config.Config) error {
			if _, err := service.Named(*c, added.Name); err == nil {
				verb = "changed"
			}
			if err := c.SetService(keepingSettings(command, added, c.Services())); err != nil {
				return cli.WithCode(cli.ExitUsage, err)
			}
			return nil
		})
		if err == nil {
			env.TellDone(dryRun, verb+" the service "+added.Name)
		}
		return err
	})
	command.Flags().StringVar(&added.Scheme, "scheme", "", "the `KIND` of identifier that it gives, such as viaf (default: ask the service)")
	command.Flags().StringVar(&added.Type, "type", "", "ask only for entities of the type with this `ID`")
	cli.DryRunFlag(command, &dryRun)
	return command
}

// keepingSettings lets an address be changed without the flags being given again.
func keepingSettings(command *cobra.Command, added config.Service, existing []config.Service) config.Service {
	for _, old := range existing {
		if old.Name == added.Name && !command.Flags().Changed("scheme") {
			added.Scheme = old.Scheme
		}
		if old.Name == added.Name && !command.Flags().Changed("type") {
			added.Type = old.Type
		}
	}
	return added
}

func newServiceRemoveCommand(env *cli.Env) *cobra.Command {
	var dryRun bool
	command := &cobra.Command{
		Use: "remove NAME", Short: "Remove a service of your own, or give a preset its usual address again", Args: cli.Takes(1, 1),
		RunE: env.Action(func(_ context.Context, args []string) error {
			var found service.Service
			err := env.Workspace.ChangeConfig(dryRun, func(c *config.Config) (err error) {
				if found, err = service.Named(*c, args[0]); err == nil && !c.RemoveService(found.Name) {
					return fmt.Errorf("%s is a preset that you have not changed; it is never asked unless you choose it", found.Name)
				}
				return err
			})
			switch {
			case err != nil:
			case found.IsPreset:
				env.TellDone(dryRun, "reset the service "+found.Name)
			default:
				env.TellDone(dryRun, "removed the service "+found.Name)
			}
			return err
		}),
	}
	cli.DryRunFlag(command, &dryRun)
	return command
}
