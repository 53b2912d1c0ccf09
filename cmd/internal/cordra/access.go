package cordra

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/save"
)

func newCordraAccessCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("access", "Show or change who may read and write a record")
	command.AddCommand(newCordraAccessShowCommand(env), newCordraAccessSetCommand(env), newCordraAccessWhoCommand(env))
	return command
}

func newCordraAccessShowCommand(env *cli.Env) *cobra.Command {
	type line struct {
		Readers []string `json:"readers"`
		Writers []string `json:"writers"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "show ID", Short: "Print a record's readers and writers", Args: cli.Takes(1, 1),
		Long: "Print a record's readers and writers. `default` (null in JSON) means that the record's type decides.",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			access, err := r.server.Access(ctx, r.Resolve(args[0]))
			if err == nil && asJSON {
				env.PrintJSON(line(access))
			} else if err == nil {
				env.PrintTable([][]string{{"readers", save.SpellAccessList(access.Readers)}, {"writers", save.SpellAccessList(access.Writers)}})
			}
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newCordraAccessSetCommand(env *cli.Env) *cobra.Command {
	var (
		wanted  client.Access
		options = save.Options{Merge: true}
	)
	command := &cobra.Command{
		Use: "set ID", Short: "Replace a record's readers, its writers or both", Args: cli.Takes(1, 1),
		Long: "Replace a record's readers, its writers or both. A list can contain users and groups, by name or id, and the keywords\n" +
			"public, authenticated, creator and self. `admin` on its own allows nobody else; `default` lets the record's type decide.",
		Example: "  kartotek cordra access set test/1 --readers authenticated --writers anna,Cataloguers",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			id := r.Resolve(args[0])
			old, err := r.server.Access(ctx, id)
			if err != nil {
				return err
			}
			access, err := saving.ResolveAccess(ctx, env.Streams, r.Session, wanted, old)
			if err != nil {
				return err
			}
			result, err := r.Saver().SetAccess(ctx, id, old, access, options)
			if err != nil {
				return err
			}
			env.Print("readers: " + save.SpellAccessList(old.Readers) + " → " + save.SpellAccessList(access.Readers))
			env.Print("writers: " + save.SpellAccessList(old.Writers) + " → " + save.SpellAccessList(access.Writers))
			saving.TellAbout(env.Streams, result)
			env.TellDone(options.DryRun, "saved the access list of "+id)
			return nil
		}),
	}
	command.Flags().StringSliceVar(&wanted.Readers, "readers", nil, "who may read the record, as a comma-separated `LIST`")
	command.Flags().StringSliceVar(&wanted.Writers, "writers", nil, "who may read and change the record, as a comma-separated `LIST`")
	command.MarkFlagsOneRequired("readers", "writers")
	cli.DryRunFlag(command, &options.DryRun)
	return command
}

func newCordraAccessWhoCommand(env *cli.Env) *cobra.Command {
	type line struct {
		ID   string `json:"id"`
		Name string `json:"name"`
		Kind string `json:"kind"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "who [NAME]", Short: "Find the users, groups and keywords that an access list can contain", Args: cli.Takes(0, 1),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			found, err := r.server.Principals(ctx, strings.Join(args, ""))
			var lines []line
			for _, principal := range found {
				lines = append(lines, line(principal))
			}
			cli.PrintLines(env.Streams, asJSON, lines, func(l line) []string { return []string{l.ID, l.Name, l.Kind} })
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}
