package records

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
)

func newCreateCommand(env *cli.Env) *cobra.Command {
	var (
		options    ops.SaveOptions
		id, suffix string
		access     client.Access
		files      newFiles
	)
	command := &cobra.Command{
		Use: "create TYPE FILE", Short: "Create a record from a file and print its id", Args: cli.Takes(2, 2),
		Long:    "Create a record from a file and print its id. On Cora, TYPE can be a record type, such as alvin-record, if the file names its validation type.",
		Example: `  echo '{"name": "Lagerlöf, Selma"}' | kartotek create Person -`,
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			if _, chooses := s.Online().Repository.(client.IDChooser); !chooses && id+suffix != "" {
				return cli.Usagef("%s gives its records their ids itself; leave --id and --suffix out", s.Profile.Name)
			}
			uploads, err := files.uploads(s)
			if err != nil {
				return err
			}
			extras, err := extrasFor(ctx, env.Streams, s, access)
			if err != nil {
				return err
			}
			file, err := env.ReadRecordFile(args[1])
			if err != nil {
				return err
			}
			types, err := s.Repository.Types(ctx)
			if options.MayQueue {
				types, err = s.TypesAfter(ctx, types, err)
			}
			if err != nil {
				return err
			}
			recordType, err := saving.TypeOfSource(types, args[0], file.Source)
			if err != nil {
				return err
			}
			content, err := file.Decode(recordType)
			if err != nil {
				return err
			}
			wanted := ops.FiledRecord{Plan: save.Prepare(recordType, nil, content), Options: client.WriteOptions{ID: id, Suffix: suffix, Extras: extras}, Files: uploads}
			result, err := files.create(ctx, env.Streams, s, wanted, options)
			if err == nil && options.DryRun {
				env.TellDone(true, "created a record of the type "+recordType.Name)
			} else if err == nil {
				env.PrintExact(result.Record.ID)
			}
			return err
		}),
	}
	saving.QueueFlags(command, &options)
	command.Flags().StringVar(&id, "id", "", "Cordra: the `HANDLE` of the new record")
	command.Flags().StringVar(&suffix, "suffix", "", "Cordra: the `END` of the new handle, after the server's prefix")
	command.Flags().StringSliceVar(&access.Readers, "readers", nil, "Cordra: who may read the record from the start, as a comma-separated `LIST`")
	command.Flags().StringSliceVar(&access.Writers, "writers", nil, "Cordra: who may read and change the record, as a comma-separated `LIST`")
	files.addTo(command)
	command.MarkFlagsMutuallyExclusive("id", "suffix")
	return command
}

// extrasFor gives a new record the access lists that were typed, or nil if none were.
func extrasFor(ctx context.Context, console *cli.Streams, s *session.Session, typed client.Access) (*record.Node, error) {
	if typed.Readers == nil && typed.Writers == nil {
		return nil, nil
	}
	keeper, keeps := s.Online().Repository.(client.ExtrasKeeper)
	if !keeps {
		return nil, cli.Usagef("%s has no access lists; leave --readers and --writers out", s.Profile.Name)
	}
	access, err := saving.ResolveAccess(ctx, console, s, typed, client.Access{})
	return keeper.ExtrasOf(access), err
}
