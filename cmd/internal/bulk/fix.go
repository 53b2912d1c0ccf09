package bulk

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/jobs"
	"kartotek/cmd/internal/listing"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/recipe"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
)

type fixing struct {
	listing.Selection
	jobs.Options
	typed              recipe.Recipe
	readFrom, saveInto string
	yes                bool
}

func newFixCommand(env *cli.Env) *cobra.Command {
	var f fixing
	command := &cobra.Command{
		Use: "fix [ID]...", Short: "Make the same change to many records (preview unless you add --apply)",
		Long: "Make the same change to many records. Nothing is saved until you add --apply.\n" + listing.SelectionHelp + "\n\n" +
			"Steps run in the order given. --find, --with, --regex, --variant and --if apply to the step before them.\n" +
			"A path to a list without an index means all its items. The path * means every text value in the record.\n" +
			listing.WhereHelp + "\n\n" +
			"If the run is interrupted, run the same command again to resume it. `kartotek undo` reverses the whole run.",
		Example: "  kartotek fix --type Book --replace publication/publisher --find Bonnier --with Bonniers\n" +
			"  kartotek fix --query strindberg --add subjects=Drama --if 'title~=(?i)fröken' --trim '*' --apply\n" +
			"  kartotek search lagerlöf --all --ids | kartotek fix --ids - --recipe tidy.toml --apply",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			return f.fix(ctx, env.Streams, s, args)
		}),
	}
	addStepFlags(command, &f.typed)
	command.Flags().StringArrayVar(&f.typed.Where, "where", nil, "run the steps only if `CONDITION` is true (can be repeated)")
	command.Flags().StringVar(&f.readFrom, "recipe", "", "run the steps in `FILE` before any others")
	command.Flags().StringVar(&f.saveInto, "save-recipe", "", "save the steps to `FILE`")
	f.Selection.AddTo(command)
	f.Options.AddTo(command)
	cli.YesFlag(command, &f.yes)
	command.Flags().SortFlags = false
	return command
}

func (f fixing) recipe(console *cli.Streams, s *session.Session) (whole recipe.Recipe, err error) {
	if f.readFrom != "" {
		input, name, err := console.OpenInput(f.readFrom)
		if err != nil {
			return whole, err
		}
		defer input.Close()
		if whole, err = recipe.Read(input, name); err != nil {
			return whole, cli.WithCode(cli.ExitUsage, err)
		}
	}
	whole.Where, whole.Steps = append(whole.Where, f.typed.Where...), append(whole.Steps, f.typed.Steps...)
	if len(whole.Steps) == 0 {
		return whole, hint.With(cli.Usagef("say what to change, as with --set PATH=VALUE or --replace PATH --find TEXT --with TEXT"),
			"%s has the rest", hint.Command("fix --help"))
	}
	return whole.WithIDs(s.Resolve), nil
}

func (f fixing) fix(ctx context.Context, console *cli.Streams, s *session.Session, ids []string) error {
	whole, err := f.recipe(console, s)
	if err != nil {
		return err
	}
	fix, err := whole.Compile()
	if err != nil {
		return cli.WithCode(cli.ExitUsage, err)
	}
	if f.saveInto != "" {
		if err := f.save(ctx, console, whole.TOML()); err != nil {
			return err
		}
		console.TellDone(f.DryRun, "written the recipe to "+f.saveInto)
	}
	engine, selection, err := f.Open(ctx, console, s, ids)
	if err != nil {
		return err
	}
	// A search gives the same ids in another order once some of the records have changed.
	asked := selection
	asked.IDs, asked.Except = sortedOnce(selection.IDs), sortedOnce(selection.Except)
	fingerprint := jobs.FingerprintOf(struct {
		Recipe    recipe.Recipe
		Selection bulk.Selection
		Force     bool
	}{whole, asked, f.Force})
	return jobs.Run(ctx, console, engine, store.Run{Summary: whole.String(), Fingerprint: fingerprint}, engine.ProposeFix(selection, fix, f.Force), f.Options)
}

// sortedOnce leaves nil and an empty list apart.
func sortedOnce(ids []string) []string {
	sorted := slices.Clone(ids)
	slices.Sort(sorted)
	return slices.Compact(sorted)
}

func (f fixing) save(ctx context.Context, console *cli.Streams, recipe []byte) error {
	if f.DryRun {
		return nil
	}
	if old, err := os.ReadFile(f.saveInto); err == nil && len(old) > 0 && !bytes.Equal(old, recipe) && !f.yes {
		if err := console.Confirm(ctx, "Replace "+f.saveInto+"?"); err != nil {
			return err
		}
	}
	return fsutil.Replace(f.saveInto, recipe)
}

// addStepFlags has each flag add to the recipe as it is read, since their order counts.
func addStepFlags(command *cobra.Command, into *recipe.Recipe) {
	flags := command.Flags()
	step := func(name, usage string, build func(left, right string) recipe.Step, isPair bool) {
		flags.Func(name, usage, func(written string) (err error) {
			left, right := written, ""
			if isPair {
				left, right, err = saving.SplitAssignment(written)
			}
			into.Steps = append(into.Steps, build(left, right))
			return err
		})
	}
	of := func(do recipe.Verb) func(path, value string) recipe.Step {
		return func(path, value string) recipe.Step { return recipe.Step{Do: do, Path: path, Value: value} }
	}
	to := func(do recipe.Verb) func(path, to string) recipe.Step {
		return func(path, to string) recipe.Step { return recipe.Step{Do: do, Path: path, To: to} }
	}
	last := func(name string, change func(*recipe.Step, string)) func(string) error {
		return func(written string) error {
			if len(into.Steps) == 0 {
				return fmt.Errorf("--%s belongs to a step, and has to come after it", name)
			}
			change(&into.Steps[len(into.Steps)-1], written)
			return nil
		}
	}
	step("set", "set a value, as `PATH=VALUE`", of(recipe.Set), true)
	step("add", "add an item to a list unless it is already there, as `PATH=VALUE`", of(recipe.Add), true)
	step("unset", "remove the value at `PATH`", of(recipe.Unset), false)
	step("replace", "replace text in the values at `PATH`", of(recipe.Replace), false)
	flags.Func("find", "the `TEXT` to replace, anywhere in a value", last("find", func(s *recipe.Step, text string) { s.Find = text }))
	flags.Func("variant", "a whole `VALUE` to replace (can be repeated)", last("variant", func(s *recipe.Step, text string) { s.Variants = append(s.Variants, text) }))
	flags.Func("with", "the replacement `TEXT`; with --regex, ${1} is the first group", last("with", func(s *recipe.Step, text string) { s.With = &text }))
	flags.BoolFunc("regex", "treat --find as a regular expression", last("regex", func(s *recipe.Step, on string) { s.IsRegex = on != "false" }))
	step("move", "move a value to another field, as `FROM=TO`", to(recipe.Move), true)
	step("copy", "copy a value to another field, as `FROM=TO`", to(recipe.Copy), true)
	step("trim", "remove leading and trailing whitespace from the values at `PATH`", of(recipe.Trim), false)
	step("normalise", "normalise accented characters at `PATH` (Unicode NFC)", of(recipe.Normalise), false)
	step("normalize", "", of(recipe.Normalise), false)
	step("relink", "redirect links from one record to another, as `OLD=NEW`", func(from, to string) recipe.Step { return recipe.Step{Do: recipe.Relink, From: from, To: to} }, true)
	flags.Func("if", "run the step only where `CONDITION` is true (can be repeated)", func(condition string) error {
		if len(into.Steps) == 0 {
			return errors.New("--if belongs to a step, and has to come after it; for a condition on all the steps, use --where")
		}
		return last("if", func(s *recipe.Step, _ string) { s.If = append(s.If, condition) })(condition)
	})
	flags.Lookup("normalize").Hidden = true
}
