// Package cora has the commands for what only Cora has.
package cora

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/listing"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/fsutil"
	"kartotek/internal/text"
)

func NewCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("cora", "Cora commands: publishing, validation types, searches, indexing, definitions")
	command.AddCommand(
		saving.NewTransitionCommand(env, save.Publish, "Make a record visible to everyone"),
		saving.NewTransitionCommand(env, save.Unpublish, "Hide a record from everyone outside its own unit"),
		newRetypeCommand(env), newLinksCommand(env), newSearchesCommand(env), newReindexCommand(env),
		newPoolCommand(env), newRefreshCommand(env),
	)
	return command
}

func newRetypeCommand(env *cli.Env) *cobra.Command {
	var (
		options  save.Options
		settings []string
		yes      bool
	)
	command := &cobra.Command{
		Use: "retype ID TYPE", Short: "Change a record's validation type, first showing what would not fit", Args: cli.Takes(2, 2),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			base, oldType, err := s.Saver().Read(ctx, s.Resolve(args[0]))
			if err != nil {
				return err
			}
			target, err := saving.FindType(ctx, s, args[1])
			if err != nil {
				return err
			}
			converted, err := ops.Retype(s, base, oldType, target)
			if err != nil {
				return err
			}
			converted, err = saving.AssignEach(converted, settings, target.Assign)
			if err != nil {
				return err
			}
			lost := 0
			for _, change := range oldType.ChangesInto(target, base.Content, converted) {
				env.Print(change.Describe(env.Titles))
				if change.After == nil {
					lost++
				}
			}
			if lost > 0 && !yes && !options.DryRun {
				err = env.Confirm(ctx, fmt.Sprintf("Remove %s that %s has no place for?", text.Count(lost, "value"), target.Name))
			}
			if err == nil {
				_, err = saving.Save(ctx, env.Streams, s, save.Prepare(target, &base, converted), ops.SaveOptions{Options: options})
			}
			if err == nil {
				env.TellDone(options.DryRun, "saved "+base.ID+" as "+target.Name)
			}
			return err
		}),
	}
	command.Flags().StringArrayVar(&settings, "set", nil, "also set a field that the new type needs, as `PATH=VALUE`")
	saving.Flags(command, &options)
	cli.YesFlag(command, &yes)
	return command
}

func newLinksCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "links ID", Short: "List the records that link to a record", Args: cli.Takes(1, 1),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			lister, err := session.Need[client.ReferrerLister](s, "list incoming links")
			if err != nil {
				return err
			}
			ids, err := lister.Referrers(ctx, s.Resolve(args[0]))
			for _, id := range ids {
				if asJSON {
					env.PrintJSON(struct {
						ID string `json:"id"`
					}{id})
				} else {
					env.PrintExact(id)
				}
			}
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

type searchLine struct {
	Name  string   `json:"name"`
	Label string   `json:"label"`
	Terms []string `json:"terms"`
}

func newSearchesCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "searches", Short: "List the server's searches and their terms, for `search --form`", Args: cli.Takes(0, 0),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) error {
			searches, err := listing.SearchForms(ctx, s)
			var rows [][]string
			for _, form := range searches {
				line := searchLine{form.Name, form.Label, []string{}}
				for _, term := range listing.SearchTerms(form) {
					line.Terms = append(line.Terms, term.Field.Name)
				}
				if asJSON {
					env.PrintJSON(line)
				} else {
					rows = append(rows, []string{line.Name, strings.Join(line.Terms, " ")})
				}
			}
			env.PrintTable(rows)
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newReindexCommand(env *cli.Env) *cobra.Command {
	var dryRun bool
	command := &cobra.Command{
		Use: "reindex ID", Short: "Reindex a record on the server", Args: cli.Takes(1, 1),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			err := ops.Reindex(ctx, s, s.Resolve(args[0]), dryRun)
			if err == nil {
				env.TellDone(dryRun, "indexed "+args[0]+" again")
			}
			return err
		}),
	}
	cli.DryRunFlag(command, &dryRun)
	return command
}

func newPoolCommand(env *cli.Env) *cobra.Command {
	var output string
	command := &cobra.Command{
		Use: "pool", Short: "Export the server's definitions, for `types add --pool` and `validate --pool`", Args: cli.Takes(0, 0),
		Example: "  kartotek -p alvin cora pool -o alvin.jsonl.gz",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) error {
			source, err := session.Need[client.PoolSource](s, "write a pool")
			switch {
			case err != nil:
				return err
			case output == "-" && cli.IsTerminal(env.Stdout):
				return cli.Usagef("a pool runs to many megabytes; name a file with -o, or redirect the output")
			case output == "-":
				return source.WritePool(ctx, env)
			}
			var pool bytes.Buffer
			if err := writePool(ctx, source, &pool, strings.HasSuffix(output, ".gz")); err != nil {
				return err
			}
			return fsutil.Replace(output, pool.Bytes())
		}),
	}
	command.Flags().StringVarP(&output, "output", "o", "-", "write to `FILE`, gzipped if its name ends in .gz")
	return command
}

func writePool(ctx context.Context, source client.PoolSource, output io.Writer, gzipped bool) error {
	if !gzipped {
		return source.WritePool(ctx, output)
	}
	packer := gzip.NewWriter(output)
	return errors.Join(source.WritePool(ctx, packer), packer.Close())
}

func newRefreshCommand(env *cli.Env) *cobra.Command {
	return &cobra.Command{
		Use: "refresh", Short: "Reload the server's definitions", Args: cli.Takes(0, 0),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) error {
			refresher, err := session.Need[client.Refresher](s, "fetch definitions")
			if err != nil {
				return err
			}
			refresher.Refresh()
			types, err := s.Repository.Types(ctx)
			if err == nil {
				env.Tell("Fetched the definitions of %s", text.Count(len(types), "type"))
			}
			return err
		}),
	}
}
