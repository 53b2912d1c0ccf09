package bulk

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/jobs"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/combine"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

func newMergeCommand(env *cli.Env) *cobra.Command {
	var (
		how     jobs.Options
		choices combine.Options
		takes   []string
	)
	command := &cobra.Command{
		Use: "merge KEEP OTHER", Short: "Make one record of two duplicates (preview unless you add --apply)", Args: cli.Takes(2, 2),
		Long: "Make one record of two. KEEP gets what only OTHER has, its list items and its files. All links to OTHER are pointed at KEEP,\n" +
			"and OTHER is deleted or put in the trash. Where single values differ, choose with --take; the exit code is 4 until you have.\n\n" +
			"OTHER stays if a link cannot be changed, or an undo could not bring it back. `kartotek undo` reverses the whole merge.",
		Example: "  kartotek merge person/3 person/17\n  kartotek merge person/3 person/17 --variant --take born=other --apply",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) (err error) {
			if choices.Take, err = parseTakes(takes); err != nil {
				return err
			}
			engine, err := listing.NewEngine(ctx, env.Streams, s, bulk.DefaultParallel)
			if err != nil {
				return err
			}
			keep, other := s.Resolve(args[0]), s.Resolve(args[1])
			summary := bulk.SummaryOfMerge(keep, other)
			// The same two records resume the merge whatever is chosen, since the choices have been saved first.
			err = jobs.Run(ctx, env.Streams, engine, store.Run{Summary: summary, Fingerprint: summary}, engine.ProposeMerge(keep, other, choices, how.Force), how)
			if open, isOpen := errors.AsType[*bulk.OpenChoicesError](err); isOpen {
				printOpenChoices(env.Streams, open.Open, how.AsJSON)
				return cli.WithCode(cli.ExitConflict, fmt.Errorf("%w; choose with --take PATH=keep or --take PATH=other, or for all with --take '*=keep'", err))
			}
			return err
		}),
	}
	command.Flags().StringArrayVar(&takes, "take", nil, "where a value differs, take one record's: `PATH=keep` or PATH=other; * is all others (can be repeated)")
	command.Flags().BoolVar(&choices.Variant, "variant", false, "keep the name that is not taken as a variant, where the type has a place for one")
	how.AddTo(command)
	cli.ErasingFlag(command)
	return command
}

func parseTakes(takes []string) (map[string]combine.Side, error) {
	sides := map[string]combine.Side{}
	for _, take := range takes {
		at := strings.LastIndex(take, "=")
		side := combine.Side(take[at+1:])
		if at < 1 || side != combine.Keep && side != combine.Other {
			return nil, cli.Usagef("%q is not PATH=keep or PATH=other", take)
		}
		sides[record.ParsePath(take[:at]).String()] = side
	}
	return sides, nil
}

type choiceLine struct {
	Path  string `json:"path"`
	Label string `json:"label"`
	Keep  string `json:"keep"`
	Other string `json:"other"`
}

func printOpenChoices(console *cli.Streams, open []combine.Line, asJSON bool) {
	for _, line := range open {
		choice := choiceLine{line.Path(), line.Slot().Label(), line.Keep.Spelt(console.Titles), line.Other.Spelt(console.Titles)}
		if asJSON {
			console.PrintJSON(choice)
		} else {
			console.PrintAtOnce([]string{choice.Path, "    keep:  " + text.Shorten(choice.Keep, 200), "    other: " + text.Shorten(choice.Other, 200)})
		}
	}
}
