package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

func newCordraLoadCommand(env *environment) *cobra.Command {
	var (
		deleteCurrent bool
		ahead         goAhead
	)
	command := &cobra.Command{
		Use: "load FILE", Short: "Load objects under their own ids, as admin", Args: takes(1, 1),
		Long: "Load objects under their own ids, as admin: types first, then the rest in the file's order. The server stops\n" +
			"at the first that fails, so a link's target must come before it.\n" + objectsHelp,
		RunE: env.onCordra(func(ctx context.Context, r cordraRun, args []string) error {
			entries, err := r.readObjects(args[0])
			if err != nil {
				return err
			}
			return r.load(ctx, entries, deleteCurrent, ahead)
		}),
	}
	command.Flags().BoolVar(&deleteCurrent, "delete-current", false, "first delete every record, user and type on the server")
	ahead.addTo(command)
	return command
}

func (r cordraRun) load(ctx context.Context, entries []*record.Node, deleteCurrent bool, ahead goAhead) (err error) {
	isType := func(entry *record.Node) bool { return entry.Member("type").Text() == cordra.SchemaType }
	inFile := entries
	entries = append(slices.DeleteFunc(slices.Clone(inFile), func(e *record.Node) bool { return !isType(e) }), slices.DeleteFunc(slices.Clone(inFile), isType)...)
	held, taken := make([]*client.Record, len(entries)), []string(nil)
	if !deleteCurrent {
		if held, taken, err = r.findTaken(ctx, entries); err != nil {
			return err
		}
	}
	if err := r.server.CheckUpload(ctx, inFile, taken, deleteCurrent); err != nil {
		return fmt.Errorf("nothing was loaded: %w", err)
	}
	question, done := replacingQuestion(taken), "loaded "+text.Count(len(entries), "object")
	if deleteCurrent {
		total, err := r.server.CountAll(ctx)
		if err != nil {
			return err
		}
		everything := fmt.Sprintf("all %s on %s, with their files and versions, users and types included", text.Count(total, "object"), r.Profile.URL)
		question, done = "Delete "+everything+"? This cannot be undone.", "deleted "+everything+", and "+done
	}
	return ahead.do(ctx, r.env, r.Session, question, done, func() error {
		err := r.server.UploadObjects(ctx, entries, deleteCurrent)
		if err != nil && !isA[*client.UnknownOutcomeError](err) {
			return err
		}
		if missing := r.observeLoaded(ctx, entries, held); len(missing) > 0 {
			return withCode(exitPartly, fmt.Errorf("the server stopped without saying why, and %d of %d objects are not loaded: %s; check those against their types and links",
				len(missing), len(entries), text.List(missing, 5)))
		}
		return err
	})
}

// observeLoaded finds out what a load has done, which its reply does not tell. It gives the ids that were not written.
func (r cordraRun) observeLoaded(ctx context.Context, entries []*record.Node, before []*client.Record) (missing []string) {
	after, _, err := r.findTaken(ctx, entries)
	if err != nil {
		r.env.tell("warning: what was loaded could not be read back, and cannot be undone: %v", err)
		return nil
	}
	for i, stored := range after {
		if stored == nil || before[i] != nil && before[i].Version == stored.Version {
			missing = append(missing, entries[i].Member("id").Text())
		} else {
			r.observe(ctx, before[i], *stored)
		}
	}
	return missing
}
