package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/internal/app/session"
	"kartotek/tui"
)

func newEditCommand(env *environment) *cobra.Command {
	var source schemaFlags
	command := &cobra.Command{
		Use: "edit ID", Short: "Open a record in the editor", Args: takes(1, 1),
		Long:    "Open a record in the editor. ID may be the record's URL or handle. With --schema, it is a JSON file on disk.",
		Example: "  kartotek edit book/1\n  kartotek edit --schema dataset.schema.json dataset.json",
		RunE: env.action(func(ctx context.Context, args []string) (err error) {
			start := tui.Start{Edit: args[0]}
			if start.Edit == "" {
				return usagef("the id is empty")
			}
			if source.path != "" {
				if start.Session, err = openFile(env, source, args[0]); err != nil {
					return err
				}
			}
			return runWorkbench(ctx, env, start)
		}),
	}
	command.Flags().StringVar(&source.path, "schema", "", "edit a file on disk by this JSON `SCHEMA`")
	source.addTo(command)
	return command
}

func openFile(env *environment, source schemaFlags, path string) (*session.Session, error) {
	definition, err := source.compileEvenIfBroken(env.streams)
	if err != nil {
		return nil, err
	}
	name := strings.TrimSuffix(strings.TrimSuffix(filepath.Base(source.path), ".json"), ".schema")
	recordType := definition.Type(name)
	edited, err := env.readRecordFile(path)
	if err == nil {
		_, err = edited.decode(recordType)
	}
	if err != nil {
		return nil, err
	}
	return env.workspace.OpenFile(path, recordType)
}

func newNewCommand(env *environment) *cobra.Command {
	start := tui.Start{New: true}
	var from copyFlags
	var dryRun bool
	command := &cobra.Command{
		Use: "new [TYPE]", Short: "Open the editor on a new record, and print its id once it is saved", Args: takes(0, 1),
		Example: "  kartotek new Book\n  kartotek new Book --from alvin-record/1 --from-profile alvin --dry-run",
	}
	command.RunE = env.action(func(ctx context.Context, args []string) error {
		switch start.NewType = strings.Join(args, ""); {
		case start.NewType != "" && start.Template != "":
			return usagef("a template has a type of its own; give either, not both")
		case from.id != "" && start.Template != "":
			return usagef("a record starts from a template or from another record; give either, not both")
		case from.id == "" && (from != copyFlags{} || command.Flags().Changed("from")):
			return usagef("say which record to copy, with --from ID")
		}
		return asUsage(startNew(ctx, env, start, from, dryRun))
	})
	command.Flags().StringVar(&start.Template, "template", "", "start from the template of this `NAME`")
	command.Flags().BoolVar(&dryRun, "dry-run", false, "print what the form would start with, and open no editor")
	from.addTo(command)
	return command
}

func startNew(ctx context.Context, env *environment, start tui.Start, from copyFlags, dryRun bool) (err error) {
	// The session that the workbench gets must not ask on the terminal; that of the source may.
	env.inWorkbench = !dryRun
	start.Session, err = env.open(ctx)
	if env.inWorkbench = false; err != nil {
		return err
	}
	if from.id != "" {
		start.Copy, err = readCopy(ctx, env, from, start.Session)
	}
	if err == nil && !dryRun {
		return runWorkbench(ctx, env, start)
	}
	defer start.Session.Repository.Close()
	if err != nil {
		return err
	}
	return previewNew(ctx, env.streams, start)
}

func runWorkbench(ctx context.Context, env *environment, start tui.Start) error {
	settings, err := env.workspace.Config()
	if err != nil {
		return err
	}
	env.inWorkbench, start.Theme, start.Keys = true, settings.Theme(), settings.Keys()
	if start.Session == nil {
		if start.Session, err = env.open(ctx); err != nil {
			return err
		}
	}
	if !isTerminal(env.stdin) || !isTerminal(env.stdout) || os.Getenv("TERM") == "dumb" {
		_ = start.Session.Repository.Close() // nothing was written
		return usagef("the workbench needs a terminal (with ssh, add -t); for scripts there are search, get, set and create")
	}
	env.mustFinish.Store(true)
	outcome, err := tui.Run(ctx, env.workspace, start)
	env.inWorkbench = false
	tellAltered(env.streams, outcome.Altered)
	for _, note := range outcome.Notes {
		env.tell("%s", note)
	}
	for _, saved := range outcome.Saved {
		if env.tell("Saved %s", saved.ID); start.New {
			env.printExact(saved.ID)
		}
	}
	return err
}
