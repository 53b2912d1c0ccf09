// Package saving is how a command edits and saves a record, and tells what came of it.
package saving

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

func FindType(ctx context.Context, s *session.Session, name string) (*schema.Type, error) {
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return nil, err
	}
	return session.FindType(types, name)
}

// TellOfTypeChange says what a schema from a file would do.
func TellOfTypeChange(console *cli.Streams, change ops.TypeChange, path string) {
	if len(change.New.Outline()) == 0 {
		console.Tell("warning: %s defines no fields, so records will be edited as JSON; check that it is a schema, not a record", path)
	}
	TellOfImpact(console, change)
}

// TellOfImpact says what a change of type would do to the stored records.
func TellOfImpact(console *cli.Streams, change ops.TypeChange) {
	if change.Impact == nil || change.Old == nil && change.Impact.Stored == 0 {
		return
	}
	for _, line := range change.Impact.Lines(ops.MaxExamples) {
		console.Tell("%s", strings.TrimSpace(line))
	}
}

func Flags(command *cobra.Command, options *save.Options) {
	cli.DryRunFlag(command, &options.DryRun)
	command.Flags().BoolVar(&options.Force, "force", false, "send the record even if it fails local validation")
}

func QueueFlags(command *cobra.Command, options *ops.SaveOptions) {
	Flags(command, &options.Options)
	command.Flags().BoolVar(&options.MayQueue, "queue", false, "if the server cannot be reached, keep the save in the outbox")
}

func ResolveAccess(ctx context.Context, console *cli.Streams, s *session.Session, typed, old client.Access) (client.Access, error) {
	resolved, err := ops.ResolveAccess(ctx, s, typed, old)
	for _, id := range resolved.Unseen {
		console.Tell("warning: %s is no user or group that you can see", id)
	}
	return resolved.Access, err
}

// recordEdit makes new content from a record's present one.
type recordEdit func(*schema.Type, *record.Node) (*record.Node, error)

// recall stands in for reading a record while the server is out of reach.
type recall func(ctx context.Context, id string, unreachable error) (client.Record, *schema.Type, error)

func ReadToChange(ctx context.Context, s *session.Session, id string, how ops.SaveOptions, offline recall) (client.Record, *schema.Type, error) {
	found, recordType, err := save.Saver{Repository: s.Repository}.Read(ctx, s.Resolve(id))
	if how.MayQueue && errors.Is(err, client.ErrUnreachable) {
		return offline(ctx, s.Resolve(id), err)
	}
	return found, recordType, err
}

// Change reads a record, edits it and saves it.
func Change(ctx context.Context, console *cli.Streams, s *session.Session, id string, how ops.SaveOptions, edit recordEdit) (ops.Saved, error) {
	base, recordType, err := ReadToChange(ctx, s, id, how, s.LastLeft)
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
	return Save(ctx, console, s, save.Prepare(recordType, &base, edited), how)
}

// ChangeAndTell also prints what changed.
func ChangeAndTell(ctx context.Context, console *cli.Streams, s *session.Session, id string, how ops.SaveOptions, edit recordEdit) error {
	done, err := Change(ctx, console, s, id, how, edit)
	if err == nil {
		TellChanges(console, done, how.DryRun)
	}
	return err
}

// TellChanges prints what a save changed.
func TellChanges(console *cli.Streams, done ops.Saved, dryRun bool) {
	if done.Unchanged {
		console.Tell("%s is like that already, so nothing was saved", done.Record.ID)
		return
	}
	for _, change := range done.Plan.Changes() {
		console.Print(change.Describe(console.Titles))
	}
	if done.Entry == nil {
		console.TellDone(dryRun, "saved "+done.Plan.Base.ID)
	}
}

func Save(ctx context.Context, console *cli.Streams, s *session.Session, plan save.Plan, how ops.SaveOptions) (ops.Saved, error) {
	console.TellWarnings(plan.Type.Warnings())
	how.Merge = true
	saved, err := ops.Save(ctx, s, plan, how)
	if err != nil {
		return saved, err
	}
	if saved.NotSent != nil {
		console.Tell("Not sent, since %v", saved.NotSent)
	}
	if saved.Entry != nil {
		console.Tell("Queued as entry %d; %s sends it", saved.Entry.Number, hint.Command("push"))
		return saved, nil
	}
	for _, problem := range saved.Plan.Tolerated {
		console.Tell("warning: %s", problem.WithTitles(console.Titles).WithPath())
	}
	TellAbout(console, saved.Result)
	MentionUnsent(ctx, console, s, saved.Record.ID)
	return saved, nil
}

func MentionUnsent(ctx context.Context, console *cli.Streams, s *session.Session, id string) {
	unsent, _ := s.Store.OutboxHeads(ctx, s.Scope()) // only for a warning
	for _, entry := range unsent {
		if entry.ID == id && id != "" {
			console.Tell("warning: an earlier save of %s is still entry %d in the outbox, and %s will send it", entry.ID, entry.Number, hint.Command("push"))
		}
	}
}

// TellAbout says what happened on the way of a save.
func TellAbout(console *cli.Streams, result save.Result) {
	for _, change := range result.Merged {
		console.Tell("merged with a change made meanwhile: %s", text.Visible(change.Describe(console.Titles)))
	}
	TellAltered(console, result.Altered)
	TellUnlogged(console, result.Unlogged)
}

func TellUnlogged(console *cli.Streams, unlogged error) {
	if unlogged != nil {
		console.Tell("warning: %v", unlogged)
	}
}

func TellAltered(console *cli.Streams, altered []schema.Change) {
	for _, change := range altered {
		console.Tell("warning: the server itself changed %s", text.Visible(change.Describe(console.Titles)))
	}
}
