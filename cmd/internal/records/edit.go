package records

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/cmd/internal/workbench"
	"kartotek/internal/app/session"
	"kartotek/tui"
)

func newEditCommand(env *cli.Env) *cobra.Command {
	var source saving.SchemaFlags
	command := &cobra.Command{
		Use: "edit ID", Short: "Open a record in the editor", Args: cli.Takes(1, 1),
		Long:    "Open a record in the editor. ID can also be the record's URL or handle. With --schema, ID is a JSON file on disk.",
		Example: "  kartotek edit book/1\n  kartotek edit --schema dataset.schema.json dataset.json",
		RunE: env.Action(func(ctx context.Context, args []string) (err error) {
			start := tui.Start{Edit: args[0]}
			if start.Edit == "" {
				return cli.Usagef("the id is empty")
			}
			if source.Path != "" {
				if start.Session, err = openFile(env, source, args[0]); err != nil {
					return err
				}
			}
			return workbench.Run(ctx, env, start)
		}),
	}
	command.Flags().StringVar(&source.Path, "schema", "", "edit a file on disk using this JSON `SCHEMA`")
	source.AddTo(command)
	return command
}

func openFile(env *cli.Env, source saving.SchemaFlags, path string) (*session.Session, error) {
	definition, err := source.CompileEvenIfBroken(env.Streams)
	if err != nil {
		return nil, err
	}
	name := strings.TrimSuffix(strings.TrimSuffix(filepath.Base(source.Path), ".json"), ".schema")
	recordType := definition.Type(name)
	edited, err := env.ReadRecordFile(path)
	if err == nil {
		_, err = edited.Decode(recordType)
	}
	if err != nil {
		return nil, err
	}
	return env.Workspace.OpenFile(path, recordType)
}
