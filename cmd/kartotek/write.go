package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/save"
	"kartotek/internal/session"
	"kartotek/internal/text"
	"kartotek/schema"
)

func saveFlags(command *cobra.Command, options *save.Options) {
	dryRunFlag(command, &options.DryRun)
	command.Flags().BoolVar(&options.Force, "force", false, "send the record even if it fails the check here")
}

func newCreateCommand(env *environment) *cobra.Command {
	var options save.Options
	command := &cobra.Command{
		Use: "create TYPE FILE", Short: "Make a record from a file, and print its id", Args: takes(2, 2),
		Example: `  echo '{"name": "Lagerlöf, Selma"}' | kartotek create Person -`,
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			file, err := env.readRecordFile(args[1])
			if err != nil {
				return err
			}
			recordType, err := findType(ctx, s, args[0])
			if err != nil {
				return err
			}
			content, err := file.decode(recordType)
			if err != nil {
				return err
			}
			result, err := env.commit(ctx, s, save.Prepare(recordType, nil, content), options)
			if err == nil && options.DryRun {
				env.tellDone(true, "created a record of the type "+recordType.Name)
			} else if err == nil {
				env.printExact(result.Record.ID)
			}
			return err
		}),
	}
	saveFlags(command, &options)
	return command
}

func newUpdateCommand(env *environment) *cobra.Command {
	var options save.Options
	command := &cobra.Command{
		Use: "update ID FILE", Short: "Replace a record's content with a file's", Args: takes(2, 2),
		Example: "  kartotek get book/1 > book.json && $EDITOR book.json && kartotek update book/1 book.json",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			file, err := env.readRecordFile(args[1])
			if err != nil {
				return err
			}
			return env.changeAndTell(ctx, s, args[0], options, func(recordType *schema.Type, _ *record.Node) (*record.Node, error) {
				return file.decode(recordType)
			})
		}),
	}
	saveFlags(command, &options)
	return command
}

// recordEdit makes new content from a record's present one.
type recordEdit func(*schema.Type, *record.Node) (*record.Node, error)

// change reads a record, edits it and saves it. It returns the plan, which is empty if nothing changed.
func (env *environment) change(ctx context.Context, s *session.Session, id string, options save.Options, edit recordEdit) (save.Plan, error) {
	base, recordType, err := s.Saver().Read(ctx, s.Resolve(id))
	if err != nil {
		return save.Plan{}, err
	}
	edited, err := edit(recordType, base.Content)
	if err != nil {
		return save.Plan{}, err
	}
	plan := save.Prepare(recordType, &base, edited)
	_, err = env.commit(ctx, s, plan, options)
	return plan, err
}

// changeAndTell also prints what changed.
func (env *environment) changeAndTell(ctx context.Context, s *session.Session, id string, options save.Options, edit recordEdit) error {
	plan, err := env.change(ctx, s, id, options, edit)
	switch {
	case err != nil:
		return err
	case plan.IsEmpty():
		env.tell("%s is like that already, so nothing was saved", plan.Base.ID)
		return nil
	}
	for _, change := range plan.Changes() {
		env.print(change.String())
	}
	env.tellDone(options.DryRun, "saved "+plan.Base.ID)
	return nil
}

func (env *environment) commit(ctx context.Context, s *session.Session, plan save.Plan, options save.Options) (save.Result, error) {
	env.tellWarnings(plan.Type.Warnings())
	result, err := s.Saver().Commit(ctx, plan, options)
	if err != nil {
		return result, err
	}
	for _, problem := range plan.Tolerated {
		env.tell("warning: %s", describeProblem(problem))
	}
	env.tellAltered(result.Altered)
	return result, nil
}

func (env *environment) tellAltered(altered []schema.Change) {
	for _, change := range altered {
		env.tell("warning: the server itself changed %s", text.Visible(change.String()))
	}
}

func newDeleteCommand(env *environment) *cobra.Command {
	var (
		options save.Options
		yes     bool
	)
	command := &cobra.Command{
		Use: "delete ID", Short: "Delete a record, or put it in the trash where there is one", Args: takes(1, 1),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			deletion, err := s.Saver().PlanDeletion(ctx, s.Resolve(args[0]))
			if err != nil {
				return err
			}
			name := describeRecord(deletion.Type, deletion.Record)
			if !yes && !options.DryRun {
				if err := env.confirm(ctx, fmt.Sprintf("%s %s? %s", text.Capitalise(deletion.Verb()), name, deletion.Caution())); err != nil {
					return err
				}
			} else if deletion.Referrers > 0 {
				env.tell("warning: it is linked to from %s", text.Count(deletion.Referrers, "other record"))
			}
			if _, err := s.Saver().Delete(ctx, deletion, options); err != nil {
				return err
			}
			if env.tellDone(options.DryRun, deletion.Done(name)); !options.DryRun && !deletion.ToTrash {
				if err := s.Store.ForgetRecord(ctx, s.Profile.Name, deletion.Record.ID); err != nil {
					env.tell("warning: %v", err)
				}
			}
			return nil
		}),
	}
	dryRunFlag(command, &options.DryRun)
	yesFlag(command, &yes)
	return command
}

func describeRecord(recordType *schema.Type, r client.Record) string {
	if title := recordType.Title(r.Content); title != "" {
		return fmt.Sprintf("%s (%s)", r.ID, text.Shorten(title, 80))
	}
	return r.ID
}
