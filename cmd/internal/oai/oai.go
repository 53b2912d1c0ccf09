// Package oai has the commands for what only an OAI-PMH provider has.
package oai

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/oai"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/session"
)

func NewCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("oai", "OAI-PMH commands: provider details, formats, sets, identifiers")
	command.Long = "Show information about an OAI-PMH provider. To read its records, use get, search, export and pull."
	command.AddCommand(newOAIIdentifyCommand(env), newOAIFormatsCommand(env), newOAISetsCommand(env), newOAIIdentifiersCommand(env))
	return command
}

// withProvider is inSession for a command that asks a provider itself.
func withProvider(env *cli.Env, run func(ctx context.Context, provider *oai.Provider, args []string) error) func(*cobra.Command, []string) error {
	return env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
		provider, err := session.Need[*oai.Provider](s, "answer in OAI-PMH")
		if err != nil {
			return err
		}
		return run(ctx, provider, args)
	})
}

// listed keeps an empty list from being null in JSON.
func listed(items []string) []string { return append([]string{}, items...) }

type identityLine struct {
	Name              string   `json:"name"`
	BaseURL           string   `json:"base_url"`
	ProtocolVersion   string   `json:"protocol_version"`
	AdminEmails       []string `json:"admin_emails"`
	EarliestDatestamp string   `json:"earliest_datestamp"`
	DeletedRecord     string   `json:"deleted_record"`
	Granularity       string   `json:"granularity"`
	Compression       []string `json:"compression"`
	Descriptions      []string `json:"descriptions"`
}

func newOAIIdentifyCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "identify", Short: "Show the provider's description of itself", Args: cli.Takes(0, 0),
		RunE: withProvider(env, func(ctx context.Context, provider *oai.Provider, _ []string) error {
			if asJSON {
				i, err := provider.Identify(ctx)
				if err == nil {
					env.PrintJSON(identityLine{
						i.Name, i.BaseURL, i.ProtocolVersion, listed(i.AdminEmails), i.EarliestDatestamp, i.DeletedRecord, i.Granularity,
						listed(i.Compression), listed(i.Descriptions),
					})
				}
				return err
			}
			facts, err := provider.Introduce(ctx)
			var rows [][]string
			for _, fact := range facts {
				rows = append(rows, []string{fact.Label, fact.Value})
			}
			env.PrintTable(rows)
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

type formatLine struct {
	Prefix    string `json:"prefix"`
	Schema    string `json:"schema"`
	Namespace string `json:"namespace"`
}

func newOAIFormatsCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "formats [ID]", Short: "List the metadata formats of the provider or of one record", Args: cli.Takes(0, 1),
		RunE: withProvider(env, func(ctx context.Context, provider *oai.Provider, args []string) error {
			formats, err := provider.Formats(ctx, provider.ResolveID(strings.Join(args, "")))
			cli.PrintList(env.Streams, asJSON, formats, func(format client.Format) formatLine {
				return formatLine(format)
			}, func(format client.Format) []string {
				return []string{format.Prefix, format.Namespace, format.Schema}
			})
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

type setLine struct {
	Spec        string `json:"spec"`
	Name        string `json:"name"`
	Description string `json:"description"`
}

func newOAISetsCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "sets", Short: "List the sets that you can use with --set", Args: cli.Takes(0, 0),
		RunE: withProvider(env, func(ctx context.Context, provider *oai.Provider, _ []string) error {
			sets, err := provider.Sets(ctx)
			cli.PrintList(env.Streams, asJSON, sets, func(set client.Set) setLine {
				return setLine(set)
			}, func(set client.Set) []string {
				return []string{set.Spec, set.Name}
			})
			if len(sets) == 0 && err == nil && cli.IsTerminal(env.Stdout) {
				env.Tell("The provider has no sets")
			}
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

type headerLine struct {
	ID        string   `json:"id"`
	Datestamp string   `json:"datestamp"`
	Sets      []string `json:"sets"`
	Deleted   bool     `json:"deleted"`
}

func newOAIIdentifiersCommand(env *cli.Env) *cobra.Command {
	var (
		slice  client.Slice
		prefix string
		asJSON bool
	)
	command := &cobra.Command{
		Use: "identifiers", Short: "List record identifiers, datestamps and sets, including deleted records", Args: cli.Takes(0, 0),
		Example: "  kartotek oai identifiers --set 3 --from 2026-01-01 --json",
		RunE: withProvider(env, func(ctx context.Context, provider *oai.Provider, _ []string) error {
			query, count := client.Query{Slice: slice, Types: strings.Fields(prefix)}, 0
			err := provider.Headers(ctx, query, func(header oai.Header) error {
				count++
				printHeader(env.Streams, header, asJSON)
				return env.OutputErr
			})
			if count == 0 && err == nil && cli.IsTerminal(env.Stdout) {
				env.Tell("Nothing matches")
			}
			return err
		}),
	}
	cli.SliceFlags(command, &slice)
	command.Flags().StringVar(&prefix, "prefix", "", "list only records available in the format with this `PREFIX` (default: the profile's, otherwise oai_dc)")
	cli.JSONFlag(command, &asJSON)
	return command
}

func printHeader(console *cli.Streams, header oai.Header, asJSON bool) {
	if asJSON {
		console.PrintJSON(headerLine{header.ID, header.Datestamp, listed(header.Sets), header.Deleted})
		return
	}
	row := []string{header.ID, header.Datestamp, strings.Join(header.Sets, " ")}
	if header.Deleted {
		row = append(row, "deleted")
	}
	console.PrintTable([][]string{row})
}
