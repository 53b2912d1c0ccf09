package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/internal/app/session"
	"kartotek/internal/app/template"
	"kartotek/internal/record"
)

type templateLine struct {
	Name string `json:"name"`
	Type string `json:"type"`
	// Counters gives each counter's next value, by path.
	Counters map[string]string `json:"counters"`
}

func newTemplatesCommand(env *environment) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "templates", Short: "List the templates for `new --template`; add or remove one", Args: noSubcommand,
		RunE: env.inSession(func(ctx context.Context, s *session.Session, _ []string) error {
			templates, err := s.Store.Templates(ctx, s.Profile.Name)
			var rows [][]string
			for _, t := range templates {
				line, counters := templateLine{t.Name, t.Type, map[string]string{}}, []string(nil)
				for _, path := range t.Counters {
					line.Counters[path.String()] = t.Content.At(path).Text()
					counters = append(counters, path.String()+"="+t.Content.At(path).Text())
				}
				if asJSON {
					env.printJSON(line)
				} else {
					rows = append(rows, []string{t.Name, t.Type, strings.Join(counters, " ")})
				}
			}
			env.printTable(rows)
			return err
		}),
	}
	jsonFlag(command, &asJSON)
	command.AddCommand(newTemplatesAddCommand(env), newTemplatesRemoveCommand(env))
	return command
}

func parsePaths(written []string) []record.Path {
	paths := make([]record.Path, len(written))
	for i, path := range written {
		paths[i] = record.ParsePath(path)
	}
	return paths
}

func newTemplatesAddCommand(env *environment) *cobra.Command {
	var (
		counters, asked []string
		dryRun          bool
	)
	command := &cobra.Command{
		Use: "add NAME ID", Short: "Keep a record as a template, in place of any of that name", Args: takes(2, 2),
		Example: "  kartotek templates add letters letter/3 --ask title --ask date --counter shelfMark",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			found, recordType, err := s.Saver().Read(ctx, s.Resolve(args[1]))
			if err != nil {
				return err
			}
			for _, path := range parsePaths(append(counters, asked...)) {
				if _, err := recordType.Bind(found.Content).Locate(path); err != nil {
					return err
				}
			}
			made, err := template.New(args[0], recordType, found.Content, parsePaths(counters), parsePaths(asked))
			if err != nil {
				return withCode(exitUsage, err)
			}
			if !dryRun {
				err = s.Store.PutTemplate(ctx, s.Profile.Name, made.Advanced())
			}
			if err == nil {
				env.tellDone(dryRun, "kept the template "+made.Name)
			}
			return err
		}),
	}
	command.Flags().StringArrayVar(&counters, "counter", nil, "count the number in this `PATH` up for each record")
	command.Flags().StringArrayVar(&asked, "ask", nil, "leave this `PATH` empty, and step through it in the editor")
	dryRunFlag(command, &dryRun)
	return command
}

func newTemplatesRemoveCommand(env *environment) *cobra.Command {
	var dryRun, yes bool
	command := &cobra.Command{
		Use: "remove NAME", Short: "Remove a template", Args: takes(1, 1),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			found, err := s.Store.Template(ctx, s.Profile.Name, args[0])
			if err == nil && !dryRun && !yes {
				err = env.confirm(ctx, "Remove the template "+found.Name+"?")
			}
			if err == nil && !dryRun {
				err = s.Store.RemoveTemplate(ctx, s.Profile.Name, found.Name)
			}
			if err == nil {
				env.tellDone(dryRun, "removed the template "+found.Name)
			}
			return err
		}),
	}
	dryRunFlag(command, &dryRun)
	yesFlag(command, &yes)
	return command
}
