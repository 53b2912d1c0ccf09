package cordra

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

func newCordraSchemasCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("schemas", "Print, add, replace and remove the JSON Schemas of types")
	command.AddCommand(newCordraSchemasPutCommand(env), newCordraSchemasRemoveCommand(env), &cobra.Command{
		Use: "get [TYPE]", Short: "Print a type's schema, or all schemas as one object", Args: cli.Takes(0, 1),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			source, err := r.server.Schema(ctx, strings.Join(args, ""))
			if err != nil {
				return err
			}
			return r.printTree(source)
		}),
	})
	return command
}

type schemaPut struct {
	source  saving.SchemaFlags
	baseURI string
	ahead   cli.Confirmation
}

func newCordraSchemasPutCommand(env *cli.Env) *cobra.Command {
	var p schemaPut
	command := &cobra.Command{
		Use: "put TYPE FILE", Short: "Add a type or replace its schema, first showing which records would become invalid", Args: cli.Takes(2, 2),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			p.source.Path = args[1]
			return p.run(ctx, r, args[0])
		}),
	}
	p.source.AddTo(command)
	command.Flags().StringVar(&p.baseURI, "base-uri", "", "the `URI` that other schemas use to refer to this one (newer servers only)")
	p.ahead.AddTo(command)
	return command
}

func (p schemaPut) run(ctx context.Context, r cordraRun, name string) error {
	if uri, err := url.Parse(p.baseURI); p.baseURI != "" && (err != nil || !uri.IsAbs()) {
		return cli.Usagef("--base-uri must be a whole URI, such as https://example.org/schemas/book")
	}
	// What it refers to may be on the server alone.
	definition, err := p.source.CompileEvenIfBroken(r.console)
	if err != nil {
		return err
	}
	change, err := ops.PlanType(ctx, r.Session, name, definition)
	if err != nil {
		return err
	}
	change.BaseURI = p.baseURI
	r.console.TellWarnings(change.New.Warnings())
	if legacy, _ := r.server.IsLegacy(ctx); legacy && usesCordraKeyword(definition.Source()) {
		r.console.Tell(`warning: Cordra 1.0.7 ignores the keyword "cordra"; write "net.cnri.repository" in its place`)
	}
	saving.TellOfTypeChange(r.console, change, p.source.Path)
	question := ""
	if broken := change.Impact.Broken.Count; broken > 0 {
		question = fmt.Sprintf("Put the schema, although %s could then not be saved until mended?", text.Count(broken, "record"))
	} else if len(change.New.Warnings()) > 0 {
		question = "Put the schema in spite of the warnings? Cordra takes a broken one, and then refuses every record of the type."
	}
	if name != change.Name {
		question = strings.TrimSpace(fmt.Sprintf("There is no type %s. Replace the schema of %s? %s", name, change.Name, question))
	}
	done := "added the type " + name
	if change.Old != nil {
		done = "replaced the schema of " + change.Name
	}
	return p.ahead.Do(ctx, r.console, r.Session, question, done, func() error {
		result, err := ops.PutType(ctx, r.Session, change)
		saving.TellAbout(r.console, result)
		return err
	})
}

// usesCordraKeyword passes over a field that merely has that name.
func usesCordraKeyword(node *record.Node) bool {
	return slices.ContainsFunc(node.Children(), func(member *record.Node) bool {
		if member.Name() == "properties" || member.Name() == "definitions" {
			return slices.ContainsFunc(member.Members(), usesCordraKeyword)
		}
		return member.Name() == "cordra" || usesCordraKeyword(member)
	})
}

func newCordraSchemasRemoveCommand(env *cli.Env) *cobra.Command {
	var ahead cli.Confirmation
	command := &cobra.Command{
		Use: "rm TYPE", Short: "Remove a type; its records remain but can no longer be saved", Args: cli.Takes(1, 1),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			removal, err := ops.PlanTypeRemoval(ctx, r.Session, args[0])
			if err != nil {
				return err
			}
			if removal.Records != 0 {
				env.Tell("The type has %s, which could then be read but not saved", text.Count(removal.Records, "record"))
			}
			return saving.RemoveType(ctx, env.Streams, r.Session, removal, ahead)
		}),
	}
	ahead.AddTo(command)
	return command
}
