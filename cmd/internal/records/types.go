package records

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/schema"
)

type typeLine struct {
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	Label       string `json:"label"`
	RecordType  string `json:"record_type,omitempty"`
}

func newTypesCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "types", Short: "List, show, add, edit or remove record types", Args: cli.NoSubcommand,
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) error {
			types, err := s.Repository.Types(ctx)
			if err != nil {
				return err
			}
			var rows [][]string
			for _, t := range types {
				switch {
				case asJSON:
					env.PrintJSON(typeLine{t.Name, t.Help, t.Label, t.Family.Name})
				case t.Family.Name != "":
					rows = append(rows, []string{t.Name, t.Label + " (" + t.Family.Name + ")"})
				default:
					rows = append(rows, []string{t.Name, text.Shorten(t.Help, 100)})
				}
			}
			env.PrintTable(rows)
			if len(types) == 0 {
				env.Tell("There are no types yet; make one of a spreadsheet with %s, or see %s",
					hint.Command("import FILE --new-type NAME"), hint.Command("types --help"))
			}
			return nil
		}),
	}
	cli.JSONFlag(command, &asJSON)
	command.AddCommand(cli.WorksOffline(newTypesShowCommand(env)), newTypesAddCommand(env))
	command.AddCommand(cli.WorksOffline(newTypesInferCommand(env)), newTypesStartCommand(env), newTypesEditCommand(env), newTypesRemoveCommand(env))
	return command
}

type fieldLine struct {
	Path     string   `json:"path"`
	Label    string   `json:"label"`
	Kind     string   `json:"kind"`
	Required bool     `json:"required"`
	Rules    []string `json:"rules,omitempty"`
	Pattern  string   `json:"pattern,omitempty"`
	Choices  []string `json:"choices,omitempty"`
	Help     string   `json:"help,omitempty"`
}

func newTypesShowCommand(env *cli.Env) *cobra.Command {
	var asJSON, isNew bool
	command := &cobra.Command{
		Use: "show TYPE", Short: "List a type's fields, with their paths and rules", Args: cli.Takes(1, 1),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			recordType, err := saving.FindType(ctx, s, args[0])
			if err != nil {
				return err
			}
			if isNew {
				recordType = recordType.Creating()
			}
			var rows [][]string
			outline := recordType.Outline()
			for _, entry := range outline {
				if line := describeField(entry); asJSON {
					env.PrintJSON(line)
				} else {
					rows = append(rows, []string{line.Path, line.Label, line.Kind, line.summary()})
				}
			}
			env.PrintTable(rows)
			if len(outline) >= schema.MaxOutlineEntries {
				env.Tell("warning: only the first %d fields are listed", len(outline))
			}
			env.TellWarnings(recordType.Warnings())
			return nil
		}),
	}
	command.Flags().BoolVar(&isNew, "new", false, "show the fields for a record that has not been created yet")
	cli.JSONFlag(command, &asJSON)
	return command
}

func describeField(entry schema.Entry) fieldLine {
	field := entry.Field
	line := fieldLine{Path: entry.Path.String(), Label: field.Label, Kind: field.Kind.String(), Required: field.Required, Help: field.Help}
	if field.Pattern != nil {
		line.Pattern = field.Pattern.Source
	}
	note := func(applies bool, rule string) {
		if applies {
			line.Rules = append(line.Rules, rule)
		}
	}
	note(len(entry.Branches) > 0, "only in "+text.List(entry.Branches, 4))
	kinds := []schema.Kind{field.Kind}
	for _, form := range entry.Forms {
		note(!slices.Contains(kinds, form.Kind), "or "+form.Kind.String())
		kinds = append(kinds, form.Kind)
	}
	note(field.IsGenerated(), "filled in by the repository")
	note(field.Element && field.Hidden && !field.IsGenerated(), "filled in by kartotek")
	note(field.MaxItems > 0 && field.Element, fmt.Sprintf("at most %d", field.MaxItems))
	note(field.ReadOnly, "read-only")
	note(field.Secret, "never read back")
	note(field.Integer, "whole")
	note(entry.Recursive, "has the same fields as a group above it")
	if field.Link != nil {
		note(len(field.Link.Types) > 0, "to "+strings.Join(field.Link.Types, " or "))
		note(len(field.Link.Excluded) > 0, "not to "+strings.Join(field.Link.Excluded, " or "))
	}
	for _, rule := range field.Rules {
		note(true, "must "+rule)
	}
	for _, option := range field.Choices {
		line.Choices = append(line.Choices, option.Value.Text())
	}
	return line
}

func (f fieldLine) summary() string {
	var parts []string
	if f.Required {
		parts = append(parts, "required")
	}
	parts = append(parts, f.Rules...)
	if len(f.Choices) > 0 && f.Kind == schema.Choice.String() {
		parts = append(parts, "one of "+text.List(f.Choices, 12))
	} else if len(f.Choices) > 0 {
		parts = append(parts, "such as "+text.List(f.Choices, 6))
	}
	return strings.Join(parts, "; ")
}
