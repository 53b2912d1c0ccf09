package main

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

func newCordraSchemasCommand(env *environment) *cobra.Command {
	command := newGroupCommand("schemas", "Print, put and remove the types' JSON Schemas")
	command.AddCommand(newCordraSchemasPutCommand(env), newCordraSchemasRemoveCommand(env), &cobra.Command{
		Use: "get [TYPE]", Short: "Print a type's schema, or an object of them all", Args: takes(0, 1),
		RunE: env.onCordra(func(ctx context.Context, r cordraRun, args []string) error {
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
	source  schemaFlags
	baseURI string
	ahead   goAhead
}

func newCordraSchemasPutCommand(env *environment) *cobra.Command {
	var p schemaPut
	command := &cobra.Command{
		Use: "put TYPE FILE", Short: "Add a type or replace its schema, saying first which records would turn invalid", Args: takes(2, 2),
		RunE: env.onCordra(func(ctx context.Context, r cordraRun, args []string) error {
			p.source.path = args[1]
			return p.run(ctx, r, args[0])
		}),
	}
	p.source.addTo(command)
	command.Flags().StringVar(&p.baseURI, "base-uri", "", "the `URI` by which other schemas refer to this one, on later servers")
	p.ahead.addTo(command)
	return command
}

func (p schemaPut) run(ctx context.Context, r cordraRun, name string) error {
	if uri, err := url.Parse(p.baseURI); p.baseURI != "" && (err != nil || !uri.IsAbs()) {
		return usagef("--base-uri must be a whole URI, such as https://example.org/schemas/book")
	}
	// What it refers to may be on the server alone.
	definition, err := p.source.compileEvenIfBroken(r.env)
	if err != nil {
		return err
	}
	types, err := r.server.Types(ctx)
	if err != nil {
		return err
	}
	done, typed := "added the type ", name
	old, exists := types.Find(name)
	if exists {
		name, done = old.Name, "replaced the schema of "
	}
	judge, err := r.server.Judging(ctx, name, definition)
	if err != nil {
		return err
	}
	if r.env.tellWarnings(judge.Warnings()); len(judge.Outline()) == 0 {
		r.env.tell("warning: %s defines no fields, so records will be edited as JSON; check that it is a schema, not a record", p.source.path)
	}
	if legacy, _ := r.server.IsLegacy(ctx); legacy && usesCordraKeyword(definition.Source()) {
		r.env.tell(`warning: Cordra 1.0.7 ignores the keyword "cordra"; write "net.cnri.repository" in its place`)
	}
	broken, err := r.tellBroken(ctx, old, judge)
	if err != nil {
		return err
	}
	question := ""
	if broken > 0 {
		question = fmt.Sprintf("Put the schema, although %s could then not be saved until mended?", text.Count(broken, "record"))
	} else if len(judge.Warnings()) > 0 {
		question = "Put the schema in spite of the warnings? Cordra takes a broken one, and then refuses every record of the type."
	}
	if typed != name {
		question = strings.TrimSpace(fmt.Sprintf("There is no type %s. Replace the schema of %s? %s", typed, name, question))
	}
	return p.ahead.do(ctx, r.env, r.Session, question, done+name, func() error { return p.write(ctx, r, name, definition) })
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

// write changes a type that is there as the record that it is, so that the rest of that stays and undo works.
func (p schemaPut) write(ctx context.Context, r cordraRun, name string, definition *jsonschema.Schema) error {
	held, exists, err := r.server.SchemaRecord(ctx, name)
	if err == nil && !exists {
		if err = r.server.PutSchema(ctx, name, definition); err != nil {
			return err
		}
		if held, exists, err = r.server.SchemaRecord(ctx, name); exists {
			r.observe(ctx, nil, held)
		}
		exists = exists && p.baseURI != ""
	}
	if err != nil || !exists {
		return err
	}
	_, err = r.env.change(ctx, r.Session, held.ID, saving{}, func(_ *schema.Type, content *record.Node) (*record.Node, error) {
		if p.baseURI != "" {
			content = content.WithMember("baseUri", record.NewString(p.baseURI))
		}
		return content.WithMember("schema", definition.Source()), nil
	})
	return err
}

const maxBrokenShown = 10

// tellBroken counts the stored records that pass the old type, which may be nil, but would fail the new.
func (r cordraRun) tellBroken(ctx context.Context, old, judge *schema.Type) (broken int, err error) {
	total := 0
	err = client.List(ctx, r.server, client.Harvest{Query: client.Query{Types: []string{judge.Name}}}, func(batch client.Batch) (err error) {
		for _, stored := range batch.Records {
			if stored.Partial {
				if stored, err = r.server.Get(ctx, stored.ID); err != nil {
					return err
				}
			}
			if stored.Type != judge.Name { // the search ignores case
				continue
			}
			total++
			if problems := schemaFaults(judge, stored.Content); len(problems) > 0 && (old == nil || len(schemaFaults(old, stored.Content)) == 0) {
				if broken++; broken <= maxBrokenShown {
					r.env.tell("%s: %s", stored.ID, problems[0].WithPath())
				}
			}
		}
		client.Report(ctx, client.Progress{Doing: "Checking", Done: int64(total), Total: int64(max(batch.Total, 0)), Unit: "records"})
		return nil
	})
	if err == nil && (old != nil || total > 0) {
		r.env.tell("%d of the %s would turn invalid", broken, text.Count(total, "stored record"))
	}
	return broken, err
}

func schemaFaults(recordType *schema.Type, content *record.Node) []schema.Problem {
	return slices.DeleteFunc(recordType.Check(content), func(p schema.Problem) bool { return p.Severity == schema.Warning })
}

func newCordraSchemasRemoveCommand(env *environment) *cobra.Command {
	var ahead goAhead
	command := &cobra.Command{
		Use: "rm TYPE", Short: "Remove a type; its records stay, but can no longer be saved", Args: takes(1, 1),
		RunE: env.onCordra(func(ctx context.Context, r cordraRun, args []string) error {
			doomed, err := findType(ctx, r.Session, args[0])
			if err != nil {
				return err
			}
			held, exists, err := r.server.SchemaRecord(ctx, doomed.Name)
			if err != nil || !exists {
				return cmp.Or(err, client.Errorf(client.ErrForbidden, "%s is built in, and cannot be removed", doomed.Name))
			}
			if held.Extras, err = r.server.Extras(ctx, held); err != nil {
				return err
			}
			page, err := r.server.Search(ctx, client.Query{Types: []string{doomed.Name}, Limit: 1})
			if err != nil {
				return err
			}
			if page.Total != 0 {
				env.tell("The type has %s, which could then be read but not saved", text.Count(page.Total, "record"))
			}
			return ahead.do(ctx, env, r.Session, "Remove the type "+doomed.Name+", with its schema and scripts?", "removed the type "+doomed.Name, func() error {
				err := r.server.DeleteSchema(ctx, doomed.Name)
				if err == nil {
					r.observe(ctx, &held, client.Record{ID: held.ID, Type: held.Type})
				}
				return err
			})
		}),
	}
	ahead.addTo(command)
	return command
}
