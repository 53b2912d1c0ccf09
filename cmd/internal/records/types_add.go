package records

import (
	"bytes"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
	"kartotek/schema/cora"
)

type typeAddition struct {
	env         *cli.Env
	source      saving.SchemaFlags
	pool        string
	dryRun, yes bool
}

func newTypesAddCommand(env *cli.Env) *cobra.Command {
	a := &typeAddition{env: env}
	command := &cobra.Command{
		Use: "add (NAME SCHEMA | --pool FILE)", Short: "Add or replace types from a JSON Schema or a Cora pool",
		Example: "  kartotek -p letters types add Letter letter.schema.json\n  kartotek -p practice types add --pool alvin.jsonl.gz",
		Args: func(command *cobra.Command, args []string) error {
			if a.pool != "" {
				return cli.Takes(0, 0)(command, args)
			}
			return cli.Takes(2, 2)(command, args)
		},
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			if err := s.Saver().Allow(ctx, save.Create); err != nil {
				return err
			}
			if a.pool != "" {
				return a.addPool(ctx, s)
			}
			a.source.Path = args[1]
			return a.addSchema(ctx, s, args[0])
		}),
	}
	command.Flags().StringVar(&a.pool, "pool", "", "add the validation types of a Cora pool `FILE`, plain or gzipped")
	a.source.AddTo(command)
	cli.DryRunFlag(command, &a.dryRun)
	cli.YesFlag(command, &a.yes)
	return command
}

// confirmReplacing asks if the pool would replace any type, and first says what that would do to its records.
func (a *typeAddition) confirmReplacing(ctx context.Context, s *session.Session, pool []byte) error {
	var replaced []string
	changes, err := ops.PlanPool(ctx, s, pool)
	for _, change := range changes {
		replaced = append(replaced, change.Name)
		if change.Impact.Stored > 0 {
			a.env.Tell("%s:", change.Name)
			saving.TellOfImpact(a.env.Streams, change)
		}
	}
	if err == nil && len(replaced) > 0 && !a.dryRun && !a.yes {
		err = a.env.Confirm(ctx, fmt.Sprintf("Replace the definition of %s? Records stay as they are.", text.List(replaced, 5)))
	}
	return err
}

func (a *typeAddition) addSchema(ctx context.Context, s *session.Session, name string) error {
	definition, err := a.source.Compile(a.env.Streams)
	if err != nil {
		return err
	}
	change, err := ops.PlanType(ctx, s, name, definition)
	if err != nil {
		return err
	}
	saving.TellOfTypeChange(a.env.Streams, change, a.source.Path)
	question, done := "", "added the type "+name
	if change.Old != nil {
		question, done = "Replace the definition of "+change.Name+"? Records stay as they are.", "replaced the type "+change.Name
	}
	return cli.Confirmation{DryRun: a.dryRun, Yes: a.yes}.Do(ctx, a.env.Streams, s, question, done, func() error {
		result, err := ops.PutType(ctx, s, change)
		saving.TellAbout(a.env.Streams, result)
		return err
	})
}

func (a *typeAddition) addPool(ctx context.Context, s *session.Session) error {
	store, err := session.Need[client.PoolStore](s, "take a pool, as a local catalogue can")
	if err != nil {
		return err
	}
	input, _, err := a.env.OpenInput(a.pool)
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
		err = a.confirmReplacing(ctx, s, pool)
	}
	if err == nil && !a.dryRun {
		var result save.Result
		result, err = ops.PutPool(ctx, s, store, pool)
		saving.TellAbout(a.env.Streams, result)
	}
	if err == nil {
		a.env.TellDone(a.dryRun, fmt.Sprintf("added %s: %s", text.Count(len(names), "type"), text.List(names, 20)))
	}
	return err
}
