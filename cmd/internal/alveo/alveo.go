// Package alveo has the commands for what only Alveo has.
package alveo

import (
	"context"
	"encoding/json"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/alveo"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

func NewCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("alveo", "Alveo commands: item lists, downloads, texts, annotations, SPARQL")
	command.AddCommand(
		newAlveoListsCommand(env), newAlveoDownloadCommand(env), newAlveoTextCommand(env), newAlveoAnnotationsCommand(env), newAlveoSPARQLCommand(env),
		newAlveoCreateItemCommand(env), newAlveoAddDocumentCommand(env), newAlveoReplaceCommand(env),
		newAlveoLicencesCommand(env), newAlveoVersionCommand(env), newAlveoContextCommand(env), newAlveoDisplayCommand(env),
	)
	return command
}

// alveoSession is a session whose repository is an Alveo.
type alveoSession struct {
	*session.Session
	server *alveo.Client
}

func inAlveo(env *cli.Env, run func(ctx context.Context, s alveoSession, args []string) error) func(*cobra.Command, []string) error {
	return env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
		server, err := session.Need[*alveo.Client](s, "do what only Alveo does")
		if err != nil {
			return err
		}
		return run(ctx, alveoSession{s, server}, args)
	})
}

// printReply prints JSON from the server as `get` prints a record.
func printReply(console *cli.Streams, reply json.RawMessage) error {
	content, err := record.Parse(string(reply))
	if err != nil {
		return err
	}
	return console.PrintValue(content.Bare(), "json", false, false)
}

func newAlveoVersionCommand(env *cli.Env) *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the server's API version", Args: cli.Takes(0, 0),
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, _ []string) error {
			version, err := s.server.Version(ctx)
			if err == nil {
				env.Print(version)
			}
			return err
		}),
	}
}

func newAlveoContextCommand(env *cli.Env) *cobra.Command {
	return &cobra.Command{
		Use: "context", Short: "Print the JSON-LD context of items and annotations", Args: cli.Takes(0, 0),
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, _ []string) error {
			reply, err := s.server.Context(ctx)
			if err != nil {
				return err
			}
			return printReply(env.Streams, reply)
		}),
	}
}

func newAlveoDisplayCommand(env *cli.Env) *cobra.Command {
	return &cobra.Command{
		Use: "display ID", Short: "Print a collection or an item exactly as the server displays it", Args: cli.Takes(1, 1),
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
			reply, err := s.server.Display(ctx, s.Resolve(args[0]))
			if err != nil {
				return err
			}
			return printReply(env.Streams, reply)
		}),
	}
}

func newAlveoLicencesCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "licences", Aliases: []string{"licenses"}, Short: "List the licences available for collections", Args: cli.Takes(0, 0),
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, _ []string) error {
			licences, err := s.server.Licences(ctx)
			cli.PrintLines(env.Streams, asJSON, licences, func(l alveo.Licence) []string { return []string{strconv.Itoa(l.ID), l.Name} })
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newAlveoTextCommand(env *cli.Env) *cobra.Command {
	return &cobra.Command{
		Use: "text ITEM", Short: "Print an item's primary text", Args: cli.Takes(1, 1),
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
			primary, err := s.server.PrimaryText(ctx, s.Resolve(args[0]))
			switch {
			case err != nil:
			case primary == "":
				err = hint.With(client.Errorf(client.ErrNotFound, "%s has no primary text", args[0]),
					"%s lists its documents", hint.Command("files list %s", args[0]))
			case cli.IsTerminal(env.Stdout):
				env.PrintExact(strings.TrimSuffix(primary, "\n"))
			default:
				// Annotations count characters, so not one is added.
				_, err = env.Write([]byte(primary))
			}
			return err
		}),
	}
}

func newAlveoSPARQLCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "sparql COLLECTION QUERY", Short: "Query a collection's metadata and annotations, and print a table", Args: cli.Takes(2, 2),
		Long:    "Query a collection's metadata and annotations with SELECT or ASK. The first row lists the variables. If QUERY is -, it is read from standard input.",
		Example: "  kartotek alveo sparql cooee 'SELECT * WHERE { ?item <http://purl.org/dc/terms/created> ?year } LIMIT 10'",
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) (err error) {
			query := cli.RecordFile{Source: args[1]}
			if query.Source == "-" {
				if query, err = env.ReadRecordFile("-"); err != nil {
					return err
				}
			}
			table, err := s.server.SPARQL(ctx, s.Resolve(args[0]), query.Source)
			if err != nil {
				return err
			}
			if !asJSON {
				env.PrintTable(append([][]string{table.Columns}, table.Rows...))
				return nil
			}
			for _, row := range table.Rows {
				cells := make([]*record.Node, len(row))
				for i, value := range row {
					cells[i] = record.NewString(value).Named(table.Columns[i])
				}
				env.PrintJSON(record.NewObject(cells...))
			}
			return nil
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}
