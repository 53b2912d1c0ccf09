package main

import (
	"bytes"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema/cora"
	"kartotek/schema/jsonschema"
)

type typeAddition struct {
	env         *environment
	source      schemaFlags
	pool        string
	dryRun, yes bool
}

func newTypesAddCommand(env *environment) *cobra.Command {
	a := &typeAddition{env: env}
	command := &cobra.Command{
		Use: "add (NAME SCHEMA | --pool FILE)", Short: "Add a JSON Schema or a Cora pool as types, or replace some",
		Example: "  kartotek -p letters types add Letter letter.schema.json\n  kartotek -p practice types add --pool alvin.jsonl.gz",
		Args: func(command *cobra.Command, args []string) error {
			if a.pool != "" {
				return takes(0, 0)(command, args)
			}
			return takes(2, 2)(command, args)
		},
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			if err := s.Saver().Allow(ctx, save.Create); err != nil {
				return err
			}
			if a.pool != "" {
				return a.addPool(ctx, s)
			}
			a.source.path = args[1]
			return a.addSchema(ctx, s, args[0])
		}),
	}
	command.Flags().StringVar(&a.pool, "pool", "", "add the validation types of a Cora pool `FILE`, plain or gzipped")
	a.source.addTo(command)
	dryRunFlag(command, &a.dryRun)
	yesFlag(command, &a.yes)
	return command
}

// confirmReplacing asks if any of the names is that of a type already, and returns them as they are spelt there.
func (a *typeAddition) confirmReplacing(ctx context.Context, s *session.Session, names ...string) (replaced []string, err error) {
	types, err := s.Repository.Types(ctx)
	for _, name := range names {
		if old, exists := types.Find(name); exists {
			replaced = append(replaced, old.Name)
		}
	}
	if err == nil && len(replaced) > 0 && !a.dryRun && !a.yes {
		err = a.env.confirm(ctx, fmt.Sprintf("Replace the definition of %s? Records stay as they are.", text.List(replaced, 5)))
	}
	return replaced, err
}

func (a *typeAddition) addSchema(ctx context.Context, s *session.Session, name string) error {
	store, err := session.Need[client.SchemaStore](s, "take a JSON Schema")
	if err != nil {
		return err
	}
	definition, err := a.source.compile(a.env)
	if err != nil {
		return err
	}
	if len(definition.Type(name).Outline()) == 0 {
		a.env.tell("warning: %s defines no fields, so records will be edited as JSON; check that it is a schema, not a record", a.source.path)
	}
	done := "added the type " + name
	replaced, err := a.confirmReplacing(ctx, s, name)
	if len(replaced) > 0 {
		name, done = replaced[0], "replaced the type "+replaced[0]
	}
	if err == nil && !a.dryRun {
		err = a.putSchema(ctx, s, store, name, definition)
	}
	if err == nil {
		a.env.tellDone(a.dryRun, done)
	}
	return err
}

// putSchema goes by way of the history wherever the repository can take a change of types back.
func (a *typeAddition) putSchema(ctx context.Context, s *session.Session, store client.SchemaStore, name string, definition *jsonschema.Schema) error {
	switch repository := store.(type) {
	case *cordra.Client:
		return schemaPut{}.write(ctx, cordraRun{s, a.env, repository}, name, definition)
	case client.TypeArchive:
		before, after, err := repository.TrySchema(ctx, name, definition)
		if err != nil {
			return err
		}
		return a.setTypes(ctx, s, before, after)
	}
	return store.PutSchema(ctx, name, definition)
}

func (a *typeAddition) putPool(ctx context.Context, s *session.Session, store client.PoolStore, pool []byte) error {
	archive, archives := store.(client.TypeArchive)
	if !archives {
		_, err := store.PutPool(ctx, bytes.NewReader(pool), false)
		return err
	}
	before, after, err := archive.TryPool(ctx, bytes.NewReader(pool))
	if err != nil {
		return err
	}
	return a.setTypes(ctx, s, before, after)
}

func (a *typeAddition) setTypes(ctx context.Context, s *session.Session, before, after *record.Node) error {
	result, err := s.Saver().SetTypes(ctx, before, after)
	if result.Unlogged != nil {
		a.env.tell("warning: %v", result.Unlogged)
	}
	return err
}

func (a *typeAddition) addPool(ctx context.Context, s *session.Session) error {
	store, err := session.Need[client.PoolStore](s, "take a pool, as a local catalogue can")
	if err != nil {
		return err
	}
	input, _, err := a.env.openInput(a.pool)
	if err != nil {
		return err
	}
	defer input.Close()
	// It is read once and put twice: first only to learn its types.
	pool, err := cora.SlimPool(input)
	if err != nil {
		return err
	}
	names, err := store.PutPool(ctx, bytes.NewReader(pool), true)
	if err == nil {
		_, err = a.confirmReplacing(ctx, s, names...)
	}
	if err == nil && !a.dryRun {
		err = a.putPool(ctx, s, store, pool)
	}
	if err == nil {
		a.env.tellDone(a.dryRun, fmt.Sprintf("added %s: %s", text.Count(len(names), "type"), text.List(names, 20)))
	}
	return err
}
