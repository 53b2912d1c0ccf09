package records

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/cmd/internal/workbench"
	"kartotek/tui"
)

func newNewCommand(env *cli.Env) *cobra.Command {
	start := tui.Start{New: true}
	var from copyFlags
	var dryRun bool
	command := &cobra.Command{
		Use: "new [TYPE]", Short: "Open a new record in the editor, and print its id once it is saved", Args: cli.Takes(0, 1),
		Example: "  kartotek new Book\n  kartotek new Book --from isbn:9780140449136 --with libris\n  kartotek new Book --from alvin-record/1 --from-profile alvin --dry-run",
	}
	command.RunE = env.Action(func(ctx context.Context, args []string) error {
		start.NewType = strings.Join(args, "")
		switch {
		case start.NewType != "" && start.Template != "":
			return cli.Usagef("a template has a type of its own; give either, not both")
		case from.id != "" && start.Template != "":
			return cli.Usagef("a record starts from a template or from another record; give either, not both")
		case start.Parent != "" && from.id+start.Template != "":
			return cli.Usagef("--parent starts from an empty record; leave --from and --template out")
		case from.id == "" && (from != copyFlags{} || command.Flags().Changed("from")):
			return cli.Usagef("say which record to copy, with --from ID")
		}
		return saving.AsUsage(startNew(ctx, env, start, from, dryRun))
	})
	command.Flags().StringVar(&start.Template, "template", "", "start from the template `NAME`")
	command.Flags().StringVar(&start.Parent, "parent", "", "make it part of the record with this `ID`, with the next reference code")
	command.Flags().BoolVar(&dryRun, "dry-run", false, "print the form's initial content without opening the editor")
	from.addTo(command)
	return command
}

func startNew(ctx context.Context, env *cli.Env, start tui.Start, from copyFlags, dryRun bool) (err error) {
	// The session that the workbench gets must not ask on the terminal; that of the source may.
	env.IsQuiet = !dryRun
	start.Session, err = env.Open(ctx)
	env.IsQuiet = false
	if err != nil {
		return err
	}
	switch {
	case isNumber(ctx, env, from, start.Session):
		start, err = startFromNumber(ctx, env, start, from, dryRun)
	case from.with != "":
		err = cli.Usagef("--with is for --from isbn:NUMBER or doi:NUMBER; --from-profile names where a record is")
	case from.id != "":
		start.Copy, err = readCopy(ctx, env, from, start.Session)
	}
	if err == nil && !dryRun {
		return workbench.Run(ctx, env, start)
	}
	defer start.Session.Repository.Close()
	if err != nil {
		return err
	}
	if start.Parent != "" {
		return previewChild(ctx, env.Streams, start)
	}
	return previewNew(ctx, env.Streams, start)
}
