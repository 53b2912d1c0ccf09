package bulk

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
)

// distinctFlags make check mark records as no duplicates, in place of checking them.
type distinctFlags struct{ marks, forgets bool }

func (f *distinctFlags) addTo(command *cobra.Command) {
	command.Flags().BoolVar(&f.marks, "not-duplicates", false, "remember that the records with these ids are different; without ids, list such pairs")
	command.Flags().BoolVar(&f.forgets, "forget-not-duplicates", false, "forget that the records with these ids are different")
	command.MarkFlagsMutuallyExclusive("not-duplicates", "forget-not-duplicates")
}

func (f *distinctFlags) isAsked() bool { return f.marks || f.forgets }

func (f *distinctFlags) run(ctx context.Context, env *cli.Env, s *session.Session, args []string, asJSON bool) error {
	if f.marks && len(args) == 0 {
		return listDistinct(ctx, env, s, asJSON)
	} else if len(args) != 2 {
		return cli.Usagef("give the ids of two records")
	}
	ids := listing.ResolveAll(s, args)
	if f.forgets {
		if err := ops.ForgetDistinct(ctx, s, ids[0], ids[1]); err != nil {
			return err
		}
		env.Tell("%s and %s are compared again", ids[0], ids[1])
		return nil
	}
	for at, reference := range args {
		found, err := s.Get(ctx, reference)
		if err != nil {
			return err
		}
		ids[at] = found.ID
	}
	if err := ops.MarkDistinct(ctx, s, ids[0], ids[1]); err != nil {
		return err
	}
	env.Tell("%s and %s are no longer taken for duplicates", ids[0], ids[1])
	return nil
}

type distinctLine struct {
	ID    string `json:"id"`
	Other string `json:"other"`
}

func listDistinct(ctx context.Context, env *cli.Env, s *session.Session, asJSON bool) error {
	pairs, err := s.Store.DistinctPairs(ctx, s.Scope())
	if err != nil {
		return err
	}
	for _, pair := range pairs {
		if asJSON {
			env.PrintJSON(distinctLine{pair.A, pair.B})
		} else {
			env.Print(pair.A + "  " + pair.B)
		}
	}
	env.Tell("%s marked as not duplicates", text.Count(len(pairs), "pair"))
	return nil
}
