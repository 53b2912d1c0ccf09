package main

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
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

func newFilesCommand(env *environment) *cobra.Command {
	command := newGroupCommand("files", "List, add, download and remove a record's files")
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
		return client.File{}, usagef("%s has %d files named %s; give the id of one, such as %s", id, len(named), name, named[0].ID)
	default:
		return named[0], nil
	}
}

func newFilesListCommand(env *environment) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "list ID", Short: "List a record's files", Args: takes(1, 1),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			files, err := ops.ListFiles(ctx, s, s.Resolve(args[0]))
			var rows [][]string
			for _, file := range files.All {
				if asJSON {
					env.printJSON(fileLine{file.ID, file.Name, file.MediaType, file.Size, file.Checksum})
				} else {
					rows = append(rows, []string{file.Name, strconv.FormatInt(file.Size, 10), file.MediaType, file.ID})
				}
			}
			env.printTable(rows)
			return err
		}),
	}
	jsonFlag(command, &asJSON)
	return command
}

func newFilesGetCommand(env *environment) *cobra.Command {
	var (
		output string
		yes    bool
	)
	command := &cobra.Command{
		Use: "get ID NAME", Short: "Download a file, and check its size and any checksum", Args: takes(2, 2),
		Long: "Download a file, and check its size and any checksum. NAME is the file's name or id.\n" +
			"Where the server can, a download that broke off goes on when the command is run again.",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			_, file, err := findFile(ctx, s, args[0], args[1])
			if err != nil {
				return err
			}
			if output == "-" {
				if isTerminal(env.stdout) {
					return usagef("a file is not written to a terminal; redirect the output, or name a file with -o")
				}
				return s.Repository.(client.FileStore).Download(ctx, file, env)
			}
			// A name that the server chose must not replace anything unseen.
			isServersChoice := output == "" && session.LocalName(file) != args[1]
			output = cmp.Or(output, session.LocalName(file))
			if err = s.Download(ctx, file, output, yes && !isServersChoice); errors.Is(err, fs.ErrExist) {
				if !isTerminal(env.stdin) && isServersChoice {
					return usagef("%s is there already, and it is the server that chose that name; give one with -o", output)
				}
				if err = env.confirm(ctx, "Replace "+output+"?"); err == nil {
					err = s.Download(ctx, file, output, true)
				}
			}
			if err == nil {
				env.tell("Saved %s (%s)", output, text.Size(file.Size))
			}
			return err
		}),
	}
	command.Flags().StringVarP(&output, "output", "o", "", "the `FILE` to write, or - (default: the file's own name, here)")
	yesFlag(command, &yes)
	return command
}

func newFilesRemoveCommand(env *environment) *cobra.Command {
	var (
		options save.Options
		yes     bool
	)
	command := &cobra.Command{
		Use: "rm ID NAME", Short: "Remove a file from a record", Args: takes(2, 2),
		Long: "Remove a file from a record. On Cordra and Alveo it is deleted for good.\n" +
			"On Cora only the link goes: the file stays, as a record that `delete` takes.",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			host, file, err := findFile(ctx, s, args[0], args[1])
			if _, keeps := s.Repository.(client.FileKeeper); keeps && err == nil {
				return deleteFile(ctx, env.streams, s, host, file, goAhead{options.DryRun, yes})
			}
			if err == nil && !yes && !options.DryRun {
				err = env.confirm(ctx, fmt.Sprintf("Detach %s from %s?", file.Name, args[0]))
			}
			if err != nil {
				return err
			}
			return changeAndTell(ctx, env.streams, s, args[0], ops.SaveOptions{Options: options}, func(recordType *schema.Type, content *record.Node) (*record.Node, error) {
				return recordType.Detach(content, file.ID), nil
			})
		}),
	}
	saveFlags(command, &options)
	yesFlag(command, &yes)
	return command
}

func deleteFile(ctx context.Context, console *streams, s *session.Session, host client.Record, file client.File, ahead goAhead) error {
	if host.ReadOnly {
		return save.NotYours(host)
	}
	what := describeFile(file) + " from " + host.ID
	return ahead.do(ctx, console, s, "Delete "+what+"? This cannot be undone.", "deleted "+what, func() error { return ops.RemoveFile(ctx, s, host, file) })
}
