package records

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

func newGetCommand(env *cli.Env) *cobra.Command {
	var path, format, prefix string
	command := &cobra.Command{
		Use: "get ID", Short: "Print a record or one of its values", Args: cli.Takes(1, 1),
		Long:    "Print a record's content. With --path, text is printed without quotes and other values as JSON, one per line.",
		Example: "  kartotek get book/1 > book.json\n  kartotek get book/1 --path 'creators/*/role'\n  kartotek get book/1 --format dc",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			switch {
			case format != "json" && format != "xml" && format != "dc" && format != "raw":
				return cli.Usagef("--format must be json, xml, dc or raw")
			case (format == "dc" || format == "raw") && path != "":
				return cli.Usagef("--format %s is for a whole record; leave --path out", format)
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
				return printDublinCore(ctx, env.Streams, s, found)
			case format == "raw":
				return printRaw(env.Streams, s, found)
			case format == "xml" && path == "" && found.Source != "":
				env.PrintExact(strings.TrimSuffix(found.Source, "\n"))
				return nil
			case path == "" && prefix == "" && cli.IsDevice(env.Stdout):
				s.NoteShown(ctx, found)
			case path == "" && prefix == "":
				s.NoteHandedOut(ctx, found)
			}
			values := found.Content.Find(record.ParsePath(path))
			if len(values) == 0 {
				return explainNoValue(ctx, s, found, record.ParsePath(path))
			}
			for _, value := range values {
				if err := env.PrintValue(value, format, path != "", len(values) > 1); err != nil {
					return err
				}
			}
			return nil
		}),
	}
	command.Flags().StringVar(&path, "path", "", "print only the value at `PATH`")
	command.Flags().StringVar(&format, "format", "json", "the output format: json, dc (Dublin Core), xml (Cora, OAI-PMH and SRU records only) or raw (MARC, a field a line)")
	command.Flags().StringVar(&prefix, "prefix", "", "read an OAI-PMH record in the format with this `PREFIX`")
	return command
}

func getAs(ctx context.Context, s *session.Session, reference, prefix string) (client.Record, error) {
	if prefix == "" {
		return s.Get(ctx, reference)
	}
	reader, hasFormats := s.Repository.(client.FormatReader)
	if !hasFormats {
		return client.Record{}, cli.Usagef("%s has its records in one format only; leave --prefix out", s.Profile.Name)
	}
	return reader.GetAs(ctx, s.Resolve(reference), prefix)
}

// printRaw gives the XML of a record that has no other raw form.
func printRaw(console *cli.Streams, s *session.Session, r client.Record) error {
	_, raw := s.Raw(r)
	if raw = cmp.Or(raw, r.Source); raw == "" {
		return cli.Usagef("%s has no other form than its content; leave --format out", r.ID)
	}
	console.PrintExact(text.VisibleLines(strings.TrimSuffix(raw, "\n")))
	return nil
}

func printDublinCore(ctx context.Context, console *cli.Streams, s *session.Session, r client.Record) error {
	source, err := crosswalk.From(ctx, s.Repository, r)
	if err != nil {
		return err
	}
	xml := source.XML()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	for _, warning := range source.Warnings {
		console.Tell("warning: %s", warning)
	}
	console.PrintExact(xml)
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
