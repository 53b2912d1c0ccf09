package main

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
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/fsutil"
	"kartotek/internal/text"
)

func newCoraCommand(env *environment) *cobra.Command {
	command := newGroupCommand("cora", "What only Cora has: publishing, validation types, searches, the index, definitions")
	command.AddCommand(
		newTransitionCommand(env, save.Publish, "Make a record visible to everyone"),
		newTransitionCommand(env, save.Unpublish, "Hide a record from all but its own unit"),
		newRetypeCommand(env), newLinksCommand(env), newSearchesCommand(env), newReindexCommand(env),
		newPoolCommand(env), newRefreshCommand(env),
	)
	return command
}

func newTransitionCommand(env *environment, transition save.Transition, short string) *cobra.Command {
	var options save.Options
	command := &cobra.Command{
		Use: transition.Verb + " ID", Short: short, Args: takes(1, 1),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			result, err := s.Saver().Transit(ctx, s.Resolve(args[0]), transition, options)
			if err == nil && result.Unchanged {
				env.tell("%s is like that already, so nothing was saved", result.Record.ID)
			} else if err == nil {
				tellAltered(env.streams, result.Altered)
				env.tellDone(options.DryRun, transition.Done+" "+s.Resolve(args[0]))
			}
			return err
		}),
	}
	saveFlags(command, &options)
	return command
}

func newRetypeCommand(env *environment) *cobra.Command {
	var (
		options  save.Options
		settings []string
		yes      bool
	)
	command := &cobra.Command{
		Use: "retype ID TYPE", Short: "Change a record's validation type, showing first what would not fit", Args: takes(2, 2),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			base, oldType, err := s.Saver().Read(ctx, s.Resolve(args[0]))
			if err != nil {
				return err
			}
			target, err := findType(ctx, s, args[1])
			if err != nil {
				return err
			}
			converted, err := ops.Retype(s, base, oldType, target)
			if err != nil {
				return err
			}
			converted, err = assignEach(converted, settings, target.Assign)
			if err != nil {
				return err
			}
			lost := 0
			for _, change := range oldType.ChangesInto(target, base.Content, converted) {
				if env.print(change.String()); change.After == nil {
					lost++
				}
			}
			if lost > 0 && !yes && !options.DryRun {
				err = env.confirm(ctx, fmt.Sprintf("Remove %s that %s has no place for?", text.Count(lost, "value"), target.Name))
			}
			if err == nil {
				_, err = saveAndTell(ctx, env.streams, s, save.Prepare(target, &base, converted), ops.SaveOptions{Options: options})
			}
			if err == nil {
				env.tellDone(options.DryRun, "saved "+base.ID+" as "+target.Name)
			}
			return err
		}),
	}
	command.Flags().StringArrayVar(&settings, "set", nil, "also set a field that the new type needs, as `PATH=VALUE`")
	saveFlags(command, &options)
	yesFlag(command, &yes)
	return command
}

func newLinksCommand(env *environment) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "links ID", Short: "List the records that link to a record", Args: takes(1, 1),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			lister, err := session.Need[client.ReferrerLister](s, "list incoming links")
			if err != nil {
				return err
			}
			ids, err := lister.Referrers(ctx, s.Resolve(args[0]))
			for _, id := range ids {
				if asJSON {
					env.printJSON(struct {
						ID string `json:"id"`
					}{id})
				} else {
					env.printExact(id)
				}
			}
			return err
		}),
	}
	jsonFlag(command, &asJSON)
	return command
}

type searchLine struct {
	Name  string   `json:"name"`
	Label string   `json:"label"`
	Terms []string `json:"terms"`
}

func newSearchesCommand(env *environment) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "searches", Short: "List the server's searches and their terms, for `search --form`", Args: takes(0, 0),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, _ []string) error {
			searches, err := searchForms(ctx, s)
			var rows [][]string
			for _, form := range searches {
				line := searchLine{form.Name, form.Label, []string{}}
				for _, term := range searchTerms(form) {
					line.Terms = append(line.Terms, term.Field.Name)
				}
				if asJSON {
					env.printJSON(line)
				} else {
					rows = append(rows, []string{line.Name, strings.Join(line.Terms, " ")})
				}
			}
			env.printTable(rows)
			return err
		}),
	}
	jsonFlag(command, &asJSON)
	return command
}

func newReindexCommand(env *environment) *cobra.Command {
	var dryRun bool
	command := &cobra.Command{
		Use: "reindex ID", Short: "Have the server index a record again", Args: takes(1, 1),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			err := ops.Reindex(ctx, s, s.Resolve(args[0]), dryRun)
			if err == nil {
				env.tellDone(dryRun, "indexed "+args[0]+" again")
			}
			return err
		}),
	}
	dryRunFlag(command, &dryRun)
	return command
}

func newPoolCommand(env *environment) *cobra.Command {
	var output string
	command := &cobra.Command{
		Use: "pool", Short: "Write the server's definitions, for `types add --pool` and `validate --pool`", Args: takes(0, 0),
		Example: "  kartotek -p alvin cora pool -o alvin.jsonl.gz",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, _ []string) error {
			source, err := session.Need[client.PoolSource](s, "write a pool")
			switch {
			case err != nil:
				return err
			case output == "-" && isTerminal(env.stdout):
				return usagef("a pool runs to many megabytes; name a file with -o, or redirect the output")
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
	command.Flags().StringVarP(&output, "output", "o", "-", "the `FILE` to write; gzipped if its name ends in .gz")
	return command
}

func writePool(ctx context.Context, source client.PoolSource, output io.Writer, gzipped bool) error {
	if !gzipped {
		return source.WritePool(ctx, output)
	}
	packer := gzip.NewWriter(output)
	return errors.Join(source.WritePool(ctx, packer), packer.Close())
}

func newRefreshCommand(env *environment) *cobra.Command {
	return &cobra.Command{
		Use: "refresh", Short: "Fetch the server's definitions again", Args: takes(0, 0),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, _ []string) error {
			refresher, err := session.Need[client.Refresher](s, "fetch definitions")
			if err != nil {
				return err
			}
			refresher.Refresh()
			types, err := s.Repository.Types(ctx)
			if err == nil {
				env.tell("Fetched the definitions of %s", text.Count(len(types), "type"))
			}
			return err
		}),
	}
}
