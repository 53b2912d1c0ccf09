package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"mime"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/save"
	"kartotek/internal/session"
	"kartotek/internal/text"
	"kartotek/schema"
)

func newFilesCommand(env *environment) *cobra.Command {
	command := newGroupCommand("files", "List, attach, download and detach a record's files")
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

func filesOf(ctx context.Context, s *session.Session, id string) ([]client.File, error) {
	store, err := s.FileStore()
	if err != nil {
		return nil, err
	}
	host, err := s.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	return store.Files(ctx, host)
}

func findFile(ctx context.Context, s *session.Session, id, name string) (client.File, error) {
	all, err := filesOf(ctx, s, id)
	if err != nil {
		return client.File{}, err
	}
	switch named := slices.DeleteFunc(all, func(f client.File) bool { return f.Name != name && f.ID != name }); {
	case len(named) == 0:
		return client.File{}, client.Errorf(client.ErrNotFound, "%s has no file %s; `kartotek files list %[1]s` lists them", id, name)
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
			all, err := filesOf(ctx, s, args[0])
			var rows [][]string
			for _, file := range all {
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
		Use: "get ID NAME", Short: "Download a file, and check its checksum", Args: takes(2, 2),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			file, err := findFile(ctx, s, args[0], args[1])
			if err != nil {
				return err
			}
			if output == "-" {
				if isTerminal(env.stdout) {
					return usagef("a file is not written to a terminal; redirect the output, or name a file with -o")
				}
				return s.Repository.(client.FileStore).Download(ctx, file, env)
			}
			if output == "" {
				output = session.LocalName(file)
			}
			if err = s.Download(ctx, file, output, yes); errors.Is(err, fs.ErrExist) {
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

type attachment struct {
	name     string
	settings []string
	options  save.Options
}

func newFilesPutCommand(env *environment) *cobra.Command {
	var a attachment
	command := &cobra.Command{
		Use: "put ID FILE", Short: "Upload a file, link it from the record, and print its id", Args: takes(2, 2),
		Long: "Upload a file, link it from the record, and print its id.\n\n" +
			"If the record then needs more, such as the rights in its files, nothing is uploaded until that is given with --set.",
		Example: "  kartotek files put alvin-record/12 scan.tif --set fileSection/rights=cc0",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			return a.run(ctx, env, s, args[0], args[1])
		}),
	}
	command.Flags().StringVar(&a.name, "name", "", "the name to store it under (default: the file's own)")
	command.Flags().StringArrayVar(&a.settings, "set", nil, "also set a field of the record, as `PATH=VALUE`")
	saveFlags(command, &a.options)
	return command
}

func (a attachment) run(ctx context.Context, env *environment, s *session.Session, id, path string) error {
	if _, err := s.FileStore(); err != nil {
		return err
	}
	if err := s.Saver().Allow(ctx, save.Update); err != nil {
		return err
	}
	content, err := session.OpenUpload(path)
	if err != nil {
		return err
	}
	content.Close()
	host, recordType, err := s.Saver().Read(ctx, s.Resolve(id))
	if err != nil {
		return err
	}
	mediaType, _, _ := strings.Cut(mime.TypeByExtension(filepath.Ext(path)), ";")
	link := func(fileID string) func(*schema.Type, *record.Node) (*record.Node, error) {
		return func(recordType *schema.Type, content *record.Node) (*record.Node, error) {
			linked, _, err := recordType.Attach(content, fileID, mediaType)
			if err != nil {
				return nil, err
			}
			return assignEach(linked, a.settings, recordType.Assign)
		}
	}
	// Tried with a made-up id first, so that no file is uploaded which could not then be linked.
	trial, err := link("pending")(recordType, host.Content)
	if err != nil {
		return err
	}
	if plan := save.Prepare(recordType, &host, trial); len(plan.Blocking) > 0 && !a.options.Force {
		return withCode(exitInvalid, missingSettings(plan))
	}
	if a.options.DryRun {
		env.tellDone(true, "attached "+path+" to "+host.ID)
		return nil
	}
	file, err := s.Upload(ctx, host, path, a.name)
	if err != nil {
		return err
	}
	if _, err := env.change(ctx, s, host.ID, saving{Options: a.options}, link(file.ID)); err != nil {
		env.tell("The file is uploaded as %s, but is not linked from %s.", file.ID, host.ID)
		return err
	}
	env.tell("Attached %s (%s) to %s; its checksum is %s", file.Name, text.Size(file.Size), host.ID, file.Checksum)
	env.printExact(file.ID)
	return nil
}

func missingSettings(plan save.Plan) error {
	var lines strings.Builder
	for _, problem := range plan.Blocking {
		if problem.Message != schema.RequiredMessage {
			fmt.Fprintf(&lines, "\n  %s", describeProblem(problem))
			continue
		}
		var values []string
		for _, option := range plan.Type.Bind(plan.Content).Nearest(problem.Path).Field.Choices {
			values = append(values, option.Value.Text())
		}
		fmt.Fprintf(&lines, "\n  --set '%s=…'  %s", problem.Path, text.List(values, 12))
	}
	return fmt.Errorf("nothing was uploaded, because with a file the record also needs:%s", &lines)
}

func newFilesRemoveCommand(env *environment) *cobra.Command {
	var (
		options save.Options
		yes     bool
	)
	command := &cobra.Command{
		Use: "rm ID NAME", Short: "Remove a record's link to a file", Args: takes(2, 2),
		Long: "Remove a record's link to a file. The file itself stays on the server, as a record that `delete` takes.",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			file, err := findFile(ctx, s, args[0], args[1])
			if err == nil && !yes && !options.DryRun {
				err = env.confirm(ctx, fmt.Sprintf("Detach %s from %s?", file.Name, args[0]))
			}
			if err != nil {
				return err
			}
			return env.changeAndTell(ctx, s, args[0], saving{Options: options}, func(recordType *schema.Type, content *record.Node) (*record.Node, error) {
				return recordType.Detach(content, file.ID), nil
			})
		}),
	}
	saveFlags(command, &options)
	yesFlag(command, &yes)
	return command
}
