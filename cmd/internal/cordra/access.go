package cordra

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/hint"
)

func newCordraAccessCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("access", "Show or change who may read and write a record")
	command.AddCommand(newCordraAccessShowCommand(env), newCordraAccessSetCommand(env), newCordraAccessWhoCommand(env))
	return command
}

func newCordraAccessShowCommand(env *cli.Env) *cobra.Command {
	type line struct {
		Readers        []string            `json:"readers"`
		Writers        []string            `json:"writers"`
		PayloadReaders []string            `json:"payload_readers,omitzero"`
		Methods        map[string][]string `json:"methods,omitempty"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "show ID", Short: "Print a record's readers and writers", Args: cli.Takes(1, 1),
		Long: "Print a record's readers and writers. `default` (null in JSON) means that the record's type decides.\n" +
			"Lists for its files and methods are printed if it has any.",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			access, err := r.server.Access(ctx, r.Resolve(args[0]))
			if err != nil {
				return err
			}
			all := line{access.Readers, access.Writers, access.List(client.PayloadReaderList), map[string][]string{}}
			var rows [][]string
			for _, name := range client.ListNames(access) {
				rows = append(rows, []string{string(name), save.SpellAccessList(access.List(name))})
				if method, isMethod := name.Method(); isMethod {
					all.Methods[method] = access.List(name)
				}
			}
			if asJSON {
				env.PrintJSON(all)
			} else {
				env.PrintTable(rows)
			}
			return nil
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newCordraAccessSetCommand(env *cli.Env) *cobra.Command {
	var (
		typed   typedAccess
		options = save.Options{Merge: true}
	)
	command := &cobra.Command{
		Use: "set ID", Short: "Replace one or more of a record's access lists", Args: cli.Takes(1, 1),
		Long: "Replace one or more of a record's access lists. A list can contain users and groups, by name or id, and the keywords\n" +
			"public, authenticated, creator and self. `admin` on its own allows nobody else; `default` lets the record's type decide.",
		Example: "  kartotek cordra access set test/1 --readers authenticated --writers anna,Cataloguers",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			id := r.Resolve(args[0])
			old, err := r.server.Access(ctx, id)
			if err != nil {
				return err
			}
			wanted, err := typed.lists(ctx, r, id, old)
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
			for _, name := range client.ListNames(old, access) {
				env.Print(string(name) + ": " + save.SpellAccessList(old.List(name)) + " → " + save.SpellAccessList(access.List(name)))
			}
			saving.TellAbout(env.Streams, result)
			env.TellDone(options.DryRun, "saved the access list of "+id)
			return nil
		}),
	}
	command.Flags().StringSliceVar(&typed.Readers, "readers", nil, "who may read the record, as a comma-separated `LIST`")
	command.Flags().StringSliceVar(&typed.Writers, "writers", nil, "who may read and change the record, as a comma-separated `LIST`")
	command.Flags().StringSliceVar(&typed.payloadReaders, "payload-readers", nil, "who may download its files, as a comma-separated `LIST` (newer servers only)")
	command.Flags().StringArrayVar(&typed.methods, "method", nil, "who may call one of its methods, as `NAME=LIST` (can be repeated; newer servers only)")
	command.MarkFlagsOneRequired("readers", "writers", "payload-readers", "method")
	cli.DryRunFlag(command, &options.DryRun)
	return command
}

// typedAccess is the flags of access set.
type typedAccess struct {
	client.Access
	payloadReaders, methods []string
}

// lists refuses one that the record cannot have, which the server would store or drop without a word.
func (t typedAccess) lists(ctx context.Context, r cordraRun, id string, old client.Access) (client.Access, error) {
	wanted := t.With(client.PayloadReaderList, t.payloadReaders)
	for _, written := range t.methods {
		method, list, _ := strings.Cut(written, "=")
		if method == "" || list == "" {
			return wanted, cli.Usagef("write --method as NAME=LIST, such as publish=Editors")
		}
		wanted = wanted.With(client.MethodList(method), strings.Split(list, ","))
	}
	if len(wanted.Further) == 0 {
		return wanted, nil
	}
	possible, err := ops.ListsOf(ctx, r.Session, id, old)
	if err != nil {
		return wanted, err
	}
	if !slices.Contains(possible, client.PayloadReaderList) {
		return wanted, client.Errorf(client.ErrForbidden, "this Cordra keeps no access lists for files or methods; that takes one later than 2.0")
	}
	for _, name := range client.ListNames(wanted) {
		if method, _ := name.Method(); !slices.Contains(possible, name) {
			return wanted, hint.With(client.Errorf(client.ErrNotFound, "%s has no method %s", id, method), "%s lists them", hint.Command("cordra methods %s", id))
		}
	}
	return wanted, nil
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
