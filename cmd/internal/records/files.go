package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

func newFilesCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("files", "List, add, download and remove a record's files")
	command.AddCommand(newFilesListCommand(env), newFilesPutCommand(env), newFilesGetCommand(env), newFilesRemoveCommand(env))
	return command
}

type fileLine struct {
	ID        string `json:"id"`
	Name      string `json:"name"`
	MediaType string `json:"media_type"`
	Size      int64  `json:"size"`
	Checksum  string `json:"checksum"`
}

func findFile(ctx context.Context, s *session.Session, id, name string) (client.Record, client.File, error) {
	files, err := ops.ListFiles(ctx, s, s.Resolve(id))
	if err != nil {
		return files.Host, client.File{}, err
	}
	file, err := fileNamed(files.All, id, name)
	return files.Host, file, err
}

func fileNamed(all []client.File, id, name string) (client.File, error) {
	if at := slices.IndexFunc(all, func(f client.File) bool { return f.ID == name }); at >= 0 {
		return all[at], nil
	}
	switch named := slices.DeleteFunc(all, func(f client.File) bool { return f.Name != name }); {
	case len(named) == 0:
		return client.File{}, hint.With(client.Errorf(client.ErrNotFound, "%s has no file %s", id, name),
			"%s lists them", hint.Command("files list %s", id))
	case len(named) > 1:
		return client.File{}, cli.Usagef("%s has %d files named %s; give the id of one, such as %s", id, len(named), name, named[0].ID)
	default:
		return named[0], nil
	}
}

func newFilesListCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "list ID", Short: "List a record's files", Args: cli.Takes(1, 1),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			files, err := ops.ListFiles(ctx, s, s.Resolve(args[0]))
			cli.PrintList(env.Streams, asJSON, files.All, func(file client.File) fileLine {
				return fileLine{file.ID, file.Name, file.MediaType, file.Size, file.Checksum}
			}, func(file client.File) []string {
				return []string{file.Name, strconv.FormatInt(file.Size, 10), file.MediaType, file.ID}
			})
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newFilesGetCommand(env *cli.Env) *cobra.Command {
	var (
		output string
		yes    bool
	)
	command := &cobra.Command{
		Use: "get ID NAME", Short: "Download a file, and verify its size and any checksum", Args: cli.Takes(2, 2),
		Long: "Download a file, and verify its size and any checksum. NAME is the file's name or id.\n" +
			"If a download is interrupted, run the command again to resume it, if the server supports that.",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			_, file, err := findFile(ctx, s, args[0], args[1])
			if err != nil {
				return err
			}
			if output == "-" {
				if cli.IsTerminal(env.Stdout) {
					return cli.Usagef("a file is not written to a terminal; redirect the output, or name a file with -o")
				}
				return s.Repository.(client.FileStore).Download(ctx, file, env)
			}
			// A name that the server chose must not replace anything unseen.
			isServersChoice := output == "" && session.LocalName(file) != args[1]
			output = cmp.Or(output, session.LocalName(file))
			if err = s.Download(ctx, file, output, yes && !isServersChoice); errors.Is(err, fs.ErrExist) {
				if !cli.IsTerminal(env.Stdin) && isServersChoice {
					return cli.Usagef("%s is there already, and it is the server that chose that name; give one with -o", output)
				}
				if err = env.Confirm(ctx, "Replace "+output+"?"); err == nil {
					err = s.Download(ctx, file, output, true)
				}
			}
			if err == nil {
				env.Tell("Saved %s (%s)", output, text.Size(file.Size))
			}
			return err
		}),
	}
	command.Flags().StringVarP(&output, "output", "o", "", "write to `FILE`, or - for standard output (default: the file's name, in the current directory)")
	cli.YesFlag(command, &yes)
	return command
}

func newFilesRemoveCommand(env *cli.Env) *cobra.Command {
	var (
		options save.Options
		yes     bool
	)
	command := &cobra.Command{
		Use: "rm ID NAME", Short: "Remove a file from a record", Args: cli.Takes(2, 2),
		Long: "Remove a file from a record. On Cordra and Alveo the file is deleted permanently.\n" +
			"A local catalogue holds on to its content until `history prune`.\n" +
			"On Cora only the link is removed. The file remains as a record, which you can remove with `delete`.",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			host, file, err := findFile(ctx, s, args[0], args[1])
			if _, keeps := s.Repository.(client.FileKeeper); keeps && err == nil {
				return deleteFile(ctx, env.Streams, s, host, file, cli.Confirmation{DryRun: options.DryRun, Yes: yes})
			}
			if err == nil && !yes && !options.DryRun {
				err = env.Confirm(ctx, fmt.Sprintf("Detach %s from %s?", file.Name, args[0]))
			}
			if err != nil {
				return err
			}
			return saving.ChangeAndTell(ctx, env.Streams, s, args[0], ops.SaveOptions{Options: options}, func(recordType *schema.Type, content *record.Node) (*record.Node, error) {
				return recordType.Detach(content, file.ID), nil
			})
		}),
	}
	saving.Flags(command, &options)
	cli.YesFlag(command, &yes)
	return command
}

func deleteFile(ctx context.Context, console *cli.Streams, s *session.Session, host client.Record, file client.File, ahead cli.Confirmation) error {
	if host.ReadOnly {
		return save.NotYours(host)
	}
	what := describeFile(file) + " from " + host.ID
	return ahead.Do(ctx, console, s, "Delete "+what+"? "+ops.FileCaution(s), "deleted "+what, func() error { return ops.RemoveFile(ctx, s, host, file) })
}
