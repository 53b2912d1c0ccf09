package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

func saveFlags(command *cobra.Command, options *save.Options) {
	dryRunFlag(command, &options.DryRun)
	command.Flags().BoolVar(&options.Force, "force", false, "send the record even if it fails the check here")
}

func queueFlags(command *cobra.Command, options *ops.SaveOptions) {
	saveFlags(command, &options.Options)
	command.Flags().BoolVar(&options.MayQueue, "queue", false, "if the server cannot be reached, keep the save in the outbox")
}

func newCreateCommand(env *environment) *cobra.Command {
	var (
		options    ops.SaveOptions
		id, suffix string
		access     client.Access
	)
	command := &cobra.Command{
		Use: "create TYPE FILE", Short: "Make a record from a file, and print its id", Args: takes(2, 2),
		Example: `  echo '{"name": "Lagerlöf, Selma"}' | kartotek create Person -`,
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			if _, chooses := s.Online().Repository.(client.IDChooser); !chooses && id+suffix != "" {
				return usagef("%s gives its records their ids itself; leave --id and --suffix out", s.Profile.Name)
			}
			extras, err := extrasFor(ctx, env.streams, s, access)
			if err != nil {
				return err
			}
			file, err := env.readRecordFile(args[1])
			if err != nil {
				return err
			}
			types, err := s.Repository.Types(ctx)
			if options.MayQueue {
				types, err = s.TypesAfter(ctx, types, err)
			}
			if err != nil {
				return err
			}
			recordType, err := session.FindType(types, args[0])
			if err != nil {
				return err
			}
			content, err := file.decode(recordType)
			if err != nil {
				return err
			}
			result, err := saveAndTell(ctx, env.streams, s, save.Prepare(recordType, nil, content).WithID(id, suffix).WithExtras(extras), options)
			if err == nil && options.DryRun {
				env.tellDone(true, "created a record of the type "+recordType.Name)
			} else if err == nil {
				env.printExact(result.Record.ID)
			}
			return err
		}),
	}
	queueFlags(command, &options)
	command.Flags().StringVar(&id, "id", "", "on Cordra, the `HANDLE` that it is to have")
	command.Flags().StringVar(&suffix, "suffix", "", "on Cordra, the `END` of its handle, after the server's prefix")
	command.Flags().StringSliceVar(&access.Readers, "readers", nil, "on Cordra, who may read it from the start, as a `LIST` with commas")
	command.Flags().StringSliceVar(&access.Writers, "writers", nil, "on Cordra, who may read and change it, as a `LIST` with commas")
	command.MarkFlagsMutuallyExclusive("id", "suffix")
	return command
}

// extrasFor gives a new record the access lists that were typed, or nil if none were.
func extrasFor(ctx context.Context, console *streams, s *session.Session, typed client.Access) (*record.Node, error) {
	if typed.Readers == nil && typed.Writers == nil {
		return nil, nil
	}
	keeper, keeps := s.Online().Repository.(client.ExtrasKeeper)
	if !keeps {
		return nil, usagef("%s has no access lists; leave --readers and --writers out", s.Profile.Name)
	}
	access, err := resolveAccess(ctx, console, s, typed, client.Access{})
	return keeper.ExtrasOf(access), err
}

func resolveAccess(ctx context.Context, console *streams, s *session.Session, typed, old client.Access) (client.Access, error) {
	resolved, err := ops.ResolveAccess(ctx, s, typed, old)
	for _, id := range resolved.Unseen {
		console.tell("warning: %s is no user or group that you can see", id)
	}
	return resolved.Access, err
}

// recordEdit makes new content from a record's present one.
type recordEdit func(*schema.Type, *record.Node) (*record.Node, error)

// recall stands in for reading a record while the server is out of reach.
type recall func(ctx context.Context, id string, unreachable error) (client.Record, *schema.Type, error)

func readToChange(ctx context.Context, s *session.Session, id string, how ops.SaveOptions, offline recall) (client.Record, *schema.Type, error) {
	found, recordType, err := save.Saver{Repository: s.Repository}.Read(ctx, s.Resolve(id))
	if how.MayQueue && errors.Is(err, client.ErrUnreachable) {
		return offline(ctx, s.Resolve(id), err)
	}
	return found, recordType, err
}

// changeRecord reads a record, edits it and saves it.
func changeRecord(ctx context.Context, console *streams, s *session.Session, id string, how ops.SaveOptions, edit recordEdit) (ops.Saved, error) {
	base, recordType, err := readToChange(ctx, s, id, how, s.LastLeft)
	if err != nil {
		return ops.Saved{}, err
	}
	edited, err := edit(recordType, base.Content)
	if err != nil {
		// There is no use in mending a change that may not be made.
		if refusal := s.Saver().Allow(ctx, save.Update); errors.Is(refusal, client.ErrForbidden) {
			err = refusal
		}
		return ops.Saved{}, err
	}
	return saveAndTell(ctx, console, s, save.Prepare(recordType, &base, edited), how)
}

// changeAndTell also prints what changed.
func changeAndTell(ctx context.Context, console *streams, s *session.Session, id string, how ops.SaveOptions, edit recordEdit) error {
	done, err := changeRecord(ctx, console, s, id, how, edit)
	if err == nil {
		tellChanges(console, done, how.DryRun)
	}
	return err
}

// tellChanges prints what a save changed.
func tellChanges(console *streams, done ops.Saved, dryRun bool) {
	if done.Unchanged {
		console.tell("%s is like that already, so nothing was saved", done.Record.ID)
		return
	}
	for _, change := range done.Plan.Changes() {
		console.print(change.String())
	}
	if done.Entry == nil {
		console.tellDone(dryRun, "saved "+done.Plan.Base.ID)
	}
}

func saveAndTell(ctx context.Context, console *streams, s *session.Session, plan save.Plan, how ops.SaveOptions) (ops.Saved, error) {
	console.tellWarnings(plan.Type.Warnings())
	how.Merge = true
	saved, err := ops.Save(ctx, s, plan, how)
	if err != nil {
		return saved, err
	}
	if saved.NotSent != nil {
		console.tell("Not sent, since %v", saved.NotSent)
	}
	if saved.Entry != nil {
		console.tell("Queued as entry %d; %s sends it", saved.Entry.Number, hint.Command("push"))
		return saved, nil
	}
	for _, problem := range saved.Plan.Tolerated {
		console.tell("warning: %s", problem.WithPath())
	}
	tellAbout(console, saved.Result)
	mentionUnsent(ctx, console, s, saved.Record.ID)
	return saved, nil
}

func mentionUnsent(ctx context.Context, console *streams, s *session.Session, id string) {
	unsent, _ := s.Store.OutboxHeads(ctx, s.Scope()) // only for a warning
	for _, entry := range unsent {
		if entry.ID == id && id != "" {
			console.tell("warning: an earlier save of %s is still entry %d in the outbox, and %s will send it", entry.ID, entry.Number, hint.Command("push"))
		}
	}
}

// tellAbout says what happened on the way of a save.
func tellAbout(console *streams, result save.Result) {
	for _, change := range result.Merged {
		console.tell("merged with a change made meanwhile: %s", text.Visible(change.String()))
	}
	tellAltered(console, result.Altered)
	tellUnlogged(console, result.Unlogged)
}

func tellUnlogged(console *streams, unlogged error) {
	if unlogged != nil {
		console.tell("warning: %v", unlogged)
	}
}

func tellAltered(console *streams, altered []schema.Change) {
	for _, change := range altered {
		console.tell("warning: the server itself changed %s", text.Visible(change.String()))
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
			name := describeRecord(deletion.Type, deletion.Record) + deletion.WithFiles()
			switch {
			case !yes && !options.DryRun:
				if err := env.confirm(ctx, fmt.Sprintf("%s %s? %s", text.Capitalise(deletion.Verb()), name, deletion.Caution())); err != nil {
					return err
				}
			case deletion.LosesMore():
				env.tell("warning: %s", deletion.Caution())
			case deletion.Referrers > 0:
				env.tell("warning: it is linked to from %s", text.Count(deletion.Referrers, "other record"))
			}
			result, err := deleteRecord(ctx, env.streams, s, deletion, options, yes)
			if err != nil {
				return err
			}
			tellAbout(env.streams, result)
			env.tellDone(options.DryRun, deletion.Done(name))
			return nil
		}),
	}
	dryRunFlag(command, &options.DryRun)
	yesFlag(command, &yes)
	command.Flags().BoolVar(&options.WithoutCopy, "force", false, "delete it even if no copy can be kept for an undo")
	return command
}

// deleteRecord asks anew if the store fails, since the first yes was to a delete that could be undone.
func deleteRecord(ctx context.Context, console *streams, s *session.Session, deletion save.Deletion, options save.Options, yes bool) (save.Result, error) {
	result, err := ops.Delete(ctx, s, deletion, options)
	if !isA[*save.NoCopyError](err) {
		return result, err
	}
	if yes || !isTerminal(console.stdin) {
		return result, hint.With(usagef("nothing was deleted, because %v", err), "put that right (%s helps), or add --force to delete it for good", hint.Command("doctor"))
	}
	if err := console.confirm(ctx, text.Capitalise(err.Error())+". Delete it for good?"); err != nil {
		return result, err
	}
	options.WithoutCopy = true
	return ops.Delete(ctx, s, deletion, options)
}

func describeRecord(recordType *schema.Type, r client.Record) string {
	if title := recordType.Title(r.Content); title != "" {
		return fmt.Sprintf("%s (%s)", r.ID, text.Shorten(title, 80))
	}
	return r.ID
}
