package records

import (
	"cmp"
	"context"
	"slices"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/tui"
)

// copyFlags name the record that a new one starts from.
type copyFlags struct{ id, profile, with, mapping string }

func (f *copyFlags) addTo(command *cobra.Command) {
	command.Flags().StringVar(&f.id, "from", "", "start from a copy of the record with this `ID`, or from isbn:NUMBER or doi:NUMBER")
	command.Flags().StringVar(&f.with, "with", "", "look the ISBN or DOI up in the library or service `NAME` (default: the last one)")
	command.Flags().StringVar(&f.profile, "from-profile", "", "read the --from record from the profile `NAME`")
	command.Flags().StringVar(&f.mapping, "mapping", "", "map the copied values to fields using this TOML `FILE`")
}

// readCopy needs the target to be open already, so that KARTOTEK_SECRET is the target's.
func readCopy(ctx context.Context, env *cli.Env, from copyFlags, target *session.Session) (_ *ops.Copy, err error) {
	made := &ops.Copy{}
	if from.mapping != "" {
		if made.Mapping, err = saving.ReadMapping(env.Streams, from.mapping); err != nil {
			return nil, err
		}
	}
	name := cmp.Or(from.profile, target.Profile.Name)
	defer func() { err = hint.InProfile(err, name) }()
	s, err := env.Workspace.Open(ctx, name)
	if err != nil {
		return nil, err
	}
	defer s.Repository.Close()
	made.Profile = s.Profile
	made.Source, err = ops.ReadSource(ctx, s, from.id)
	return made, err
}

// previewNew prints what the form of a new record would start with.
func previewNew(ctx context.Context, console *cli.Streams, start tui.Start) error {
	types, err := start.Session.Repository.Types(ctx)
	if err != nil {
		return err
	}
	name := start.NewType
	if start.Template != "" {
		from, err := start.Session.Store.Template(ctx, start.Session.Profile.Name, start.Template)
		if err != nil {
			return err
		}
		return console.PrintValue(record.Prune(from.Content), "json", false, false)
	}
	if name == "" && start.Copy != nil {
		if same, found := types.Find(start.Copy.Source.Type.Name); found {
			name = same.Name
		}
	}
	if name == "" {
		return cli.Usagef("say which type the new record is to have: %s", text.List(types.Names(), 12))
	}
	recordType, err := session.FindType(types, name)
	if err != nil {
		return err
	}
	if start.Copy == nil {
		return console.PrintValue(record.Prune(recordType.New()), "json", false, false)
	}
	if start.Copy.Source.IsDescription() {
		return previewFilled(ctx, console, start, types, recordType)
	}
	result, err := start.Copy.Into(start.Session.Profile, recordType)
	if err != nil {
		return err
	}
	for _, warning := range start.Copy.Source.Warnings {
		console.Tell("warning: %s", warning)
	}
	return printCopy(console, result.Content, result.Leftovers)
}

func printCopy(console *cli.Streams, content *record.Node, leftovers []crosswalk.Leftover) error {
	list := func(heading string, isWithheld bool) {
		values := slices.DeleteFunc(slices.Clone(leftovers), func(left crosswalk.Leftover) bool { return left.Withheld != isWithheld })
		if len(values) > 0 {
			console.Tell(heading, text.Count(len(values), "value"))
		}
		for _, left := range values {
			console.Tell("  %s", text.Visible(left.String()))
		}
	}
	list("%s found no place:", false)
	list("%s stayed with the source:", true)
	return console.PrintValue(record.Prune(content), "json", false, false)
}
