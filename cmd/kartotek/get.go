package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/formats"
	"kartotek/internal/record"
	"kartotek/internal/session"
	"kartotek/internal/text"
)

func newGetCommand(env *environment) *cobra.Command {
	var path, format string
	command := &cobra.Command{
		Use: "get ID", Short: "Print a record, or one of its values", Args: takes(1, 1),
		Long:    "Print a record's content. With --path, text is printed bare and other values as JSON, one to a line.",
		Example: "  kartotek get book/1 > book.json\n  kartotek get book/1 --path 'creators/*/role'",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			if format != "json" && format != "xml" {
				return usagef("--format must be json or xml")
			}
			found, err := s.Get(ctx, args[0])
			if err != nil {
				return err
			}
			if path == "" {
				s.NoteHandedOut(ctx, found)
			}
			values := found.Content.Find(record.ParsePath(path))
			if len(values) == 0 {
				return explainNoValue(ctx, s, found, record.ParsePath(path))
			}
			for _, value := range values {
				if err := env.printValue(value, format, path != "", len(values) > 1); err != nil {
					return err
				}
			}
			return nil
		}),
	}
	command.Flags().StringVar(&path, "path", "", "print only the value at this `PATH`")
	command.Flags().StringVar(&format, "format", "json", "json, or for a Cora record xml")
	return command
}

func (env *environment) printValue(value *record.Node, format string, isPart, isOneOfMany bool) error {
	switch {
	case value.Kind() == record.String && isPart:
		env.printExact(value.Text())
	case format == "xml":
		xml, err := formats.XML(value)
		if errors.Is(err, formats.ErrNoXML) {
			return withCode(exitUsage, err)
		} else if err != nil {
			return err
		}
		env.printExact(xml)
	case isOneOfMany:
		env.printExact(formats.JSON(value).Compact())
	case isTerminal(env.stdout):
		env.printExact(text.VisibleJSON(formats.JSON(value).Indented()))
	default:
		env.printExact(formats.JSON(value).Indented())
	}
	return nil
}

// explainNoValue tells an empty field from a path that is wrong.
func explainNoValue(ctx context.Context, s *session.Session, r client.Record, path record.Path) error {
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return err
	}
	if _, err := r.TypeIn(types).Bind(r.Content).Locate(path); err != nil {
		return err
	}
	return client.Errorf(client.ErrNotFound, "%s has no value at %s", r.ID, path)
}
