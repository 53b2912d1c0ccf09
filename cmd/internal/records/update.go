package records

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/schema"
)

type replacement struct {
	ops.SaveOptions
	basePath  string
	overwrite bool
}

func newUpdateCommand(env *cli.Env) *cobra.Command {
	var r replacement
	command := &cobra.Command{
		Use: "update ID FILE", Short: "Replace a record's content with the content of a file", Args: cli.Takes(2, 2),
		Long: "Replace a record's content with the content of a file. If the record has changed since `get` printed the file, the changes are merged.\n" +
			"A file that did not come from `get` on this machine replaces the record without merging, unless --base names the unedited file.",
		Example: "  kartotek get book/1 | tee old.json > new.json && $EDITOR new.json\n  kartotek update book/1 new.json --base old.json",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			return r.run(ctx, env.Streams, s, args[0], args[1])
		}),
	}
	command.Flags().StringVar(&r.basePath, "base", "", "the `FILE` as it was before your edits")
	command.Flags().BoolVar(&r.overwrite, "overwrite", false, "replace the record, whichever version the file is based on")
	command.MarkFlagsMutuallyExclusive("base", "overwrite")
	saving.QueueFlags(command, &r.SaveOptions)
	cli.ErasingFlag(command)
	return command
}

func (r replacement) run(ctx context.Context, console *cli.Streams, s *session.Session, id, path string) error {
	file, err := console.ReadRecordFile(path)
	if err != nil {
		return err
	}
	current, recordType, err := saving.ReadToChange(ctx, s, id, r.SaveOptions, s.LastSeen)
	if err != nil {
		return err
	}
	content, err := file.Decode(recordType)
	if err != nil {
		return err
	}
	base, err := r.base(ctx, console, s, recordType, current, content)
	if err != nil {
		return err
	}
	done, err := saving.Save(ctx, console, s, save.Prepare(recordType, &base, content), r.SaveOptions)
	if err == nil && done.Unchanged && base.Version != current.Version && !record.Equal(base.Content, current.Content) {
		console.Tell("%s has changed since the file was got, and has all its edits, so nothing was saved; --overwrite makes it just like the file", current.ID)
	} else if err == nil {
		saving.TellChanges(console, done, r.DryRun)
	}
	return err
}

// base is the version that the file's edits were made in.
func (r replacement) base(ctx context.Context, console *cli.Streams, s *session.Session, recordType *schema.Type, current client.Record, content *record.Node) (client.Record, error) {
	if r.overwrite {
		return current, nil
	}
	if r.basePath != "" {
		file, err := console.ReadRecordFile(r.basePath)
		if err == nil {
			current.Content, err = file.Decode(recordType)
			current.Version = "" // it need not be of the present one
		}
		return current, err
	}
	if s.IsLikeEarlierVersion(ctx, recordType, current.ID, content) {
		console.Tell("warning: the file is taken to be from the last `get`, but is more like an earlier `get`. " +
			"If that takes back a colleague's save, undo this and name the unedited file with --base")
	}
	base, found := s.VersionOf(ctx, recordType, current, content)
	if !found {
		return base, cli.WithCode(cli.ExitConflict, fmt.Errorf("the file is of another version of %s than the stored one, so nothing was saved; "+
			"name the unedited file with --base to merge, or add --overwrite", current.ID))
	}
	return base, nil
}
