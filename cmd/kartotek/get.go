package main

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/session"
	"kartotek/internal/text"
	"kartotek/schema"
)

func newGetCommand(env *environment) *cobra.Command {
	var path, format string
	command := &cobra.Command{
		Use: "get ID", Short: "Print a record, or one of its values", Args: takes(1, 1),
		Long:    "Print a record's content. With --path, text is printed bare and other values as JSON, one to a line.",
		Example: "  kartotek get book/1 > book.json\n  kartotek get book/1 --path 'creators/*/role'",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			if format != "json" {
				return usagef("the records of %s are JSON, so --format must be json", s.Profile.Name)
			}
			found, err := s.Get(ctx, args[0])
			if err != nil {
				return err
			}
			values := found.Content.Find(record.ParsePath(path))
			if len(values) == 0 {
				return explainNoValue(ctx, s, found, record.ParsePath(path))
			}
			for _, value := range values {
				switch {
				case value.Kind() == record.String && path != "":
					env.printExact(value.Text())
				case len(values) > 1:
					env.printExact(value.Compact())
				case isTerminal(env.stdout):
					env.printExact(text.VisibleJSON(value.Indented()))
				default:
					env.printExact(value.Indented())
				}
			}
			return nil
		}),
	}
	command.Flags().StringVar(&path, "path", "", "print only the value at this `PATH`")
	command.Flags().StringVar(&format, "format", "json", "the format to print")
	return command
}

func typeOf(ctx context.Context, s *session.Session, r client.Record) (*schema.Type, error) {
	types, err := s.Repository.Types(ctx)
	return types.Of(r.Type), err
}

// explainNoValue tells an empty field from a path that is wrong.
func explainNoValue(ctx context.Context, s *session.Session, r client.Record, path record.Path) error {
	recordType, err := typeOf(ctx, s, r)
	if err != nil {
		return err
	}
	if _, err := recordType.Bind(r.Content).Locate(path); err != nil {
		return err
	}
	return client.Errorf(client.ErrNotFound, "%s has no value at %s", r.ID, path)
}
