package records

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/jobs"
	"kartotek/cmd/internal/saving"
	"kartotek/cmd/internal/workbench"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
	"kartotek/internal/app/typeedit"
	"kartotek/internal/hint"
	"kartotek/tui"
)

type typeEditing struct {
	jobs.Options
	steps      []typeedit.Step
	isNew, yes bool
}

func newTypesEditCommand(env *cli.Env) *cobra.Command {
	var t typeEditing
	command := &cobra.Command{
		Use: "edit TYPE", Short: "Change a type's fields in a form, or with flags (preview unless you add --apply)", Args: cli.Takes(1, 1),
		Long: "Change a type's fields. Without a flag that changes one, this opens them in the workbench.\n" +
			"With such flags, nothing is saved until you add --apply. A PATH has the names from before any --rename.\n" +
			"The records' values follow their fields in the same run, and `kartotek undo` reverses it all.",
		Example: "  kartotek types edit Book\n  kartotek types edit Book --rename subtitle=otherTitle --apply\n" +
			"  kartotek types edit Letter --new --add sent=date --required sent --apply",
	}
	command.RunE = func(command *cobra.Command, args []string) error {
		switch {
		case len(t.steps) > 0:
			return env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
				return t.edit(ctx, env.Streams, s, args[0])
			})(command, args)
		case t.Options != jobs.Options{}:
			return hint.With(cli.Usagef("say what to change, as with --rename OLD=NEW"), "%s has the rest", hint.Command("types edit --help"))
		}
		return env.Action(func(ctx context.Context, args []string) error {
			return workbench.Run(ctx, env, tui.Start{Type: args[0], IsNewType: t.isNew})
		})(command, args)
	}
	flags := command.Flags()
	step := func(do typeedit.Verb, usage string) {
		flags.Func(string(do), usage, func(written string) error {
			t.steps = append(t.steps, typeedit.ParseStep(do, written))
			return nil
		})
	}
	step(typeedit.Rename, "rename a field and move its values, as `PATH=NAME`")
	step(typeedit.Relabel, "change what a field is shown as, as `PATH=LABEL`")
	step(typeedit.Add, "add a field, as `PATH[=KIND]`: text, long text, whole number, number, date, yes or no, link or group")
	step(typeedit.Remove, "remove the field at `PATH`; its values stay in the records")
	step(typeedit.Require, "make a field required, or not, as `PATH[=no]`")
	step(typeedit.Repeat, "make a field repeatable, or not, as `PATH[=no]`")
	step(typeedit.MakeUnique, "make a field unique, or not, as `PATH[=no]`")
	flags.BoolVar(&t.isNew, "new", false, "start a new type, which has a title")
	flags.BoolVar(&t.Apply, "apply", false, "save the changes instead of only previewing them")
	cli.DryRunFlag(command, &t.DryRun)
	cli.JSONFlag(command, &t.AsJSON)
	cli.YesFlag(command, &t.yes)
	flags.SortFlags = false
	return command
}

func (t *typeEditing) edit(ctx context.Context, console *cli.Streams, s *session.Session, name string) error {
	engine, err := bulk.New(ctx, s, bulk.DefaultParallel)
	if err != nil {
		return err
	}
	fingerprint := jobs.FingerprintOf(struct {
		Type  string
		Steps []typeedit.Step
	}{name, t.steps})
	// A run that broke off may have changed the type, so that the steps no longer fit it.
	switch unfinished, err := engine.Unfinished(ctx, fingerprint); {
	case err != nil:
		return err
	case unfinished.Number != 0 && t.Apply && !t.DryRun:
		return jobs.Resume(ctx, console, engine, unfinished.Number, t.AsJSON)
	case unfinished.Number != 0:
		console.Tell("This was started as run %d, which broke off; with --apply that run goes on", unfinished.Number)
		return nil
	}
	edit, err := t.read(ctx, s, name)
	if err != nil {
		return err
	}
	if len(edit.Changes()) == 0 {
		console.Tell("%s is like that already, so nothing was saved", edit.Type)
		return nil
	}
	plan, err := edit.Plan(ctx, s)
	if err == nil {
		err = t.confirm(ctx, console, s, edit, plan)
	}
	if err != nil {
		return err
	}
	run := edit.Run()
	run.Fingerprint, t.Force = fingerprint, run.Force
	return jobs.Run(ctx, console, engine, run, plan.Propose(engine), t.Options)
}

func (t *typeEditing) read(ctx context.Context, s *session.Session, name string) (edit typeedit.Edit, err error) {
	if edit, err = typeedit.Begin(ctx, s, name, t.isNew); err != nil {
		return edit, err
	}
	for _, step := range t.steps {
		if edit.After, err = step.Apply(edit.After); err != nil {
			return edit, hint.With(cli.Usagef("--%s: %v", step.Do, err), "%s lists the fields", hint.Command("types show %s", edit.Type))
		}
	}
	if err := edit.After.Check(edit.Before); err != nil {
		return edit, cli.WithCode(cli.ExitUsage, err)
	}
	return edit, nil
}

// confirm tells what the edit would do, and asks only if that harms records.
func (t *typeEditing) confirm(ctx context.Context, console *cli.Streams, s *session.Session, edit typeedit.Edit, plan typeedit.Plan) error {
	for _, change := range edit.Changes() {
		console.Tell("%s: %s", edit.Type, change)
	}
	saving.TellOfImpact(console, plan.TypeChange)
	console.TellWarnings(plan.Notes)
	if !t.Apply || plan.Impact.IsHarmless() {
		return nil
	}
	return cli.Confirmation{DryRun: t.DryRun, Yes: t.yes}.Ask(ctx, console, s, "Change the type "+edit.Type+" all the same?")
}
