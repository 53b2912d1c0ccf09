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
		Use: "create TYPE FILE", Short: "Make a record from a JSON file, and print its id", Args: takes(2, 2),
		Example: `  echo '{"name": "Lagerlöf, Selma"}' | kartotek create Person -`,
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			content, err := env.readRecord(args[1])
			if err != nil {
				return err
			}
			recordType, err := findType(ctx, s, args[0])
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
		Use: "update ID FILE", Short: "Replace a record's content with a JSON file", Args: takes(2, 2),
		Example: "  kartotek get book/1 > book.json && $EDITOR book.json && kartotek update book/1 book.json",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			content, err := env.readRecord(args[1])
			if err != nil {
				return err
			}
			return env.change(ctx, s, args[0], options, func(*schema.Type, *record.Node) (*record.Node, error) { return content, nil })
		}),
	}
	saveFlags(command, &options)
	return command
}

// change reads a record, edits it, saves it and prints what changed.
func (env *environment) change(ctx context.Context, s *session.Session, id string, options save.Options,
	edit func(*schema.Type, *record.Node) (*record.Node, error),
) error {
	base, err := s.Get(ctx, id)
	if err != nil {
		return err
	}
	recordType, err := typeOf(ctx, s, base)
	if err != nil {
		return err
	}
	edited, err := edit(recordType, base.Content)
	if err != nil {
		return err
	}
	plan := save.Prepare(recordType, &base, edited)
	result, err := env.commit(ctx, s, plan, options)
	if err != nil {
		return err
	}
	if result.Unchanged {
		env.tell("%s is like that already, so nothing was saved", base.ID)
		return nil
	}
	for _, change := range plan.Changes() {
		env.print(change.String())
	}
	env.tellDone(options.DryRun, "saved "+base.ID)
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
		Use: "delete ID", Short: "Delete a record", Args: takes(1, 1),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			deletion, err := s.Saver().PlanDeletion(ctx, s.Resolve(args[0]))
			if err != nil {
				return err
			}
			name := describeRecord(ctx, s, deletion.Record)
			if !yes && !options.DryRun {
				if err := env.confirm(ctx, fmt.Sprintf("Delete %s? %s", name, deletion.Caution())); err != nil {
					return err
				}
			} else if deletion.Referrers > 0 {
				env.tell("warning: it is linked to from %s", text.Count(deletion.Referrers, "other record"))
			}
			if err := s.Saver().Delete(ctx, deletion.Record, options); err != nil {
				return err
			}
			if env.tellDone(options.DryRun, "deleted "+name); !options.DryRun {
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

func describeRecord(ctx context.Context, s *session.Session, r client.Record) string {
	if recordType, err := typeOf(ctx, s, r); err == nil && recordType.Title(r.Content) != "" {
		return fmt.Sprintf("%s (%s)", r.ID, text.Shorten(recordType.Title(r.Content), 80))
	}
	return r.ID
}
