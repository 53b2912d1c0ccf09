package cordra

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

func newCordraLoadCommand(env *cli.Env) *cobra.Command {
	var (
		deleteCurrent bool
		ahead         cli.Confirmation
	)
	command := &cobra.Command{
		Use: "load FILE", Short: "Load objects with their existing ids, as admin", Args: cli.Takes(1, 1),
		Long: "Load objects with their existing ids, as admin. The design and the types are loaded first, then the rest in file order.\n" +
			"The server stops at the first failure, so a link's target must come before the link.\n" + objectsHelp,
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			entries, err := r.readObjects(args[0])
			if err != nil {
				return err
			}
			return r.load(ctx, entries, deleteCurrent, ahead)
		}),
	}
	command.Flags().BoolVar(&deleteCurrent, "delete-current", false, "first delete every record, user and type on the server")
	ahead.AddTo(command)
	return command
}

func (r cordraRun) load(ctx context.Context, entries []*record.Node, deleteCurrent bool, ahead cli.Confirmation) (err error) {
	inFile := entries
	entries = slices.SortedStableFunc(slices.Values(inFile), func(a, b *record.Node) int { return loadingRank(a) - loadingRank(b) })
	held, taken := make([]*client.Record, len(entries)), []string(nil)
	if !deleteCurrent {
		if held, taken, err = r.findTaken(ctx, entries); err != nil {
			return err
		}
	}
	if err := r.server.CheckUpload(ctx, inFile, taken, deleteCurrent); err != nil {
		return fmt.Errorf("nothing was loaded: %w", err)
	}
	question := replacingQuestion(slices.DeleteFunc(taken, func(id string) bool { return id == cordra.DesignID }))
	done := "loaded " + text.Count(len(entries), "object")
	if deleteCurrent {
		total, err := r.server.CountAll(ctx)
		if err != nil {
			return err
		}
		everything := fmt.Sprintf("all %s on %s, with their files and versions, users and types included", text.Count(total, "object"), r.Profile.URL)
		question, done = "Delete "+everything+"? This cannot be undone.", "deleted "+everything+", and "+done
	}
	if len(entries) > 0 && cordra.IsDesign(entries[0]) {
		if held[0], err = r.showLoadedDesign(ctx, entries[0]); err != nil {
			return err
		}
		question = strings.TrimSpace("Replace the design? " + question)
	}
	return ahead.Do(ctx, r.console, r.Session, question, done, func() error {
		for start := 0; start < len(entries); {
			end := min(start+maxBatchEntries, len(entries))
			missing, err := r.loadSome(ctx, entries[start:end], held[start:end], deleteCurrent && start == 0)
			if len(missing) > 0 || err != nil && start > 0 {
				for _, entry := range entries[end:] {
					missing = append(missing, entry.Member("id").Text())
				}
				return cli.WithCode(cli.ExitPartly, stoppedLoad(missing, len(entries), err))
			}
			if err != nil {
				return err
			}
			start = end
		}
		return nil
	})
}

func stoppedLoad(missing []string, total int, cause error) error {
	if cause != nil && !cli.IsA[*client.UnknownOutcomeError](cause) {
		return fmt.Errorf("only some of the %d objects are loaded: %w", total, cause)
	}
	return fmt.Errorf("the server stopped without saying why, and %d of %d objects are not loaded: %s; check those against their types and links",
		len(missing), total, text.List(missing, 5))
}

// loadSome finds out what a load has done, which its reply does not tell. It gives the ids that were not written.
func (r cordraRun) loadSome(ctx context.Context, entries []*record.Node, before []*client.Record, deleteCurrent bool) (missing []string, err error) {
	writes, err := r.announce(ctx, entries, before)
	if err != nil {
		return nil, err
	}
	defer writes.Close()
	loadErr := r.server.UploadObjects(ctx, entries, deleteCurrent)
	if loadErr != nil && !cli.IsA[*client.UnknownOutcomeError](loadErr) {
		return nil, writes.Fail(ctx, loadErr)
	}
	after, _, err := r.findTaken(ctx, entries)
	if err != nil {
		return nil, writes.Fail(ctx, &client.UnknownOutcomeError{Cause: err})
	}
	for i, stored := range after {
		if stored == nil || before[i] != nil && before[i].Version == stored.Version {
			missing = append(missing, entries[i].Member("id").Text())
			_ = writes[i].Refused(ctx, client.ErrNotFound) // they are told of together
		} else {
			saving.TellUnlogged(r.console, writes[i].Made(ctx, *stored))
		}
	}
	return missing, loadErr
}

// loadingRank puts first what the rest may depend on.
func loadingRank(entry *record.Node) int {
	switch {
	case cordra.IsDesign(entry):
		return 0
	case entry.Member("type").Text() == cordra.SchemaType:
		return 1
	}
	return 2
}

// showLoadedDesign prints what would change, and gives the design as it is. Deleting all objects leaves that one.
func (r cordraRun) showLoadedDesign(ctx context.Context, entry *record.Node) (*client.Record, error) {
	current, recordType, err := r.Saver().Read(ctx, cordra.DesignID)
	if err != nil {
		return nil, err
	}
	r.console.Tell("The file holds the design, which replaces the server's settings, its default access lists among them")
	for _, change := range recordType.Changes(current.Content, entry.Member("content")) {
		r.console.Print(change.String())
	}
	return &current, nil
}
