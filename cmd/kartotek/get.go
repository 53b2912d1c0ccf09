package main

import (
	"context"
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/session"
	"kartotek/internal/formats"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

func newGetCommand(env *environment) *cobra.Command {
	var path, format, prefix string
	command := &cobra.Command{
		Use: "get ID", Short: "Print a record, or one of its values", Args: takes(1, 1),
		Long:    "Print a record's content. With --path, text is printed bare and other values as JSON, one to a line.",
		Example: "  kartotek get book/1 > book.json\n  kartotek get book/1 --path 'creators/*/role'\n  kartotek get book/1 --format dc",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			switch {
			case format != "json" && format != "xml" && format != "dc":
				return usagef("--format must be json, xml or dc")
			case format == "dc" && path != "":
				return usagef("--format dc is for a whole record; leave --path out")
			}
			// Dublin Core is in English whatever the profile's language. The profile itself does not change.
			if translator, translates := s.Repository.(client.Translator); translates && format == "dc" {
				translator.SetLanguage("en")
			}
			found, err := getAs(ctx, s, args[0], prefix)
			switch {
			case err != nil:
				return err
			case format == "dc":
				return printDublinCore(ctx, env.streams, s, found)
			case format == "xml" && path == "" && found.Source != "":
				env.printExact(strings.TrimSuffix(found.Source, "\n"))
				return nil
			case path == "" && prefix == "" && isDevice(env.stdout):
				s.NoteShown(ctx, found)
			case path == "" && prefix == "":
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
	command.Flags().StringVar(&format, "format", "json", "json, dc for Dublin Core, or for a Cora or OAI-PMH record xml")
	command.Flags().StringVar(&prefix, "prefix", "", "read an OAI-PMH record in the format with this `PREFIX`")
	return command
}

// isDevice is true of a terminal and of /dev/null.
func isDevice(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

func getAs(ctx context.Context, s *session.Session, reference, prefix string) (client.Record, error) {
	if prefix == "" {
		return s.Get(ctx, reference)
	}
	reader, hasFormats := s.Repository.(client.FormatReader)
	if !hasFormats {
		return client.Record{}, usagef("%s has its records in one format only; leave --prefix out", s.Profile.Name)
	}
	return reader.GetAs(ctx, s.Resolve(reference), prefix)
}

func printDublinCore(ctx context.Context, console *streams, s *session.Session, r client.Record) error {
	source, err := crosswalk.From(ctx, s.Repository, r)
	if err != nil {
		return err
	}
	xml := source.XML()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	for _, warning := range source.Warnings {
		console.tell("warning: %s", warning)
	}
	console.printExact(xml)
	return nil
}

func (s *streams) printValue(value *record.Node, format string, isPart, isOneOfMany bool) error {
	switch {
	case value.Kind() == record.String && isPart:
		s.printExact(value.Text())
	case format == "xml":
		xml, err := formats.XML(value)
		if errors.Is(err, formats.ErrNoXML) {
			return withCode(exitUsage, err)
		} else if err != nil {
			return err
		}
		s.printExact(xml)
	case isOneOfMany:
		s.printExact(formats.JSON(value).Compact())
	case isTerminal(s.stdout):
		s.printExact(text.VisibleJSON(formats.JSON(value).Indented()))
	default:
		s.printExact(formats.JSON(value).Indented())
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
