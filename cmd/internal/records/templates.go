package records

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/session"
	"kartotek/internal/app/template"
)

type templateLine struct {
	Name string `json:"name"`
	Type string `json:"type"`
	// Counters gives each counter's next value, by path.
	Counters map[string]string `json:"counters"`
}

func newTemplatesCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "templates", Short: "List, add or remove templates for `new --template`", Args: cli.NoSubcommand,
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) error {
			templates, err := s.Store.Templates(ctx, s.Profile.Name)
			var rows [][]string
			for _, t := range templates {
				line, counters := templateLine{t.Name, t.Type, map[string]string{}}, []string(nil)
				for _, path := range t.Counters {
					line.Counters[path.String()] = t.Content.At(path).Text()
					counters = append(counters, path.String()+"="+t.Content.At(path).Text())
				}
				if asJSON {
					env.PrintJSON(line)
				} else {
					rows = append(rows, []string{t.Name, t.Type, strings.Join(counters, " ")})
				}
			}
			env.PrintTable(rows)
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	command.AddCommand(newTemplatesAddCommand(env), newTemplatesRemoveCommand(env))
	return command
}

func newTemplatesAddCommand(env *cli.Env) *cobra.Command {
	var (
		counters, asked []string
		dryRun          bool
	)
	command := &cobra.Command{
		Use: "add NAME ID", Short: "Save a record as a template, replacing any template with that name", Args: cli.Takes(2, 2),
		Example: "  kartotek templates add letters letter/3 --ask title --ask date --counter shelfMark",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			found, recordType, err := s.Saver().Read(ctx, s.Resolve(args[1]))
			if err != nil {
				return err
			}
			for _, path := range cli.ParsePaths(append(counters, asked...)) {
				if _, err := recordType.Bind(found.Content).Locate(path); err != nil {
					return err
				}
			}
			made, err := template.New(args[0], recordType, found.Content, cli.ParsePaths(counters), cli.ParsePaths(asked))
			if err != nil {
				return cli.WithCode(cli.ExitUsage, err)
			}
			if !dryRun {
				err = s.Store.PutTemplate(ctx, s.Profile.Name, made.Advanced())
			}
			if err == nil {
				env.TellDone(dryRun, "kept the template "+made.Name)
			}
			return err
		}),
	}
	command.Flags().StringArrayVar(&counters, "counter", nil, "increment the number at `PATH` for each new record")
	command.Flags().StringArrayVar(&asked, "ask", nil, "leave `PATH` empty, and stop at it in the editor")
	cli.DryRunFlag(command, &dryRun)
	return command
}

func newTemplatesRemoveCommand(env *cli.Env) *cobra.Command {
	var dryRun, yes bool
	command := &cobra.Command{
		Use: "remove NAME", Short: "Remove a template", Args: cli.Takes(1, 1),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			found, err := s.Store.Template(ctx, s.Profile.Name, args[0])
			if err == nil && !dryRun && !yes {
				err = env.Confirm(ctx, "Remove the template "+found.Name+"?")
			}
			if err == nil && !dryRun {
				err = s.Store.RemoveTemplate(ctx, s.Profile.Name, found.Name)
			}
			if err == nil {
				env.TellDone(dryRun, "removed the template "+found.Name)
			}
			return err
		}),
	}
	cli.DryRunFlag(command, &dryRun)
	cli.YesFlag(command, &yes)
	return command
}
