package cordra

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// Limits on one request of a batch.
const (
	maxBatchEntries = 500
	maxBatchBytes   = 8 << 20
)

const objectsHelp = "The file contains full objects, as printed by `cordra show`: a JSON array, a search result ({\"results\": [...]}), or one object per line."

// readObjects reads any of the three forms in which Cordra takes many objects.
func (r cordraRun) readObjects(path string) ([]*record.Node, error) {
	file, err := r.console.ReadRecordFile(path)
	if err != nil {
		return nil, err
	}
	entries, err := parseObjects(file.Source)
	if err != nil {
		return nil, cli.WithCode(cli.ExitInvalid, fmt.Errorf("%s: %w; nothing was sent", file.Name, err))
	}
	seen := map[string]bool{}
	for i, entry := range entries {
		switch id := entry.Member("id").Text(); {
		case entry.Member("type").Kind() != record.String || entry.Member("content") == nil:
			return nil, cli.WithCode(cli.ExitInvalid, fmt.Errorf(`%s: object %d needs a "type" and a "content"; nothing was sent`, file.Name, i+1))
		case id != "" && seen[id]:
			return nil, cli.WithCode(cli.ExitInvalid, fmt.Errorf("%s: object %d has the id %s, as an earlier one does; nothing was sent", file.Name, i+1, id))
		default:
			seen[id] = true
		}
	}
	return entries, nil
}

func parseObjects(source string) (entries []*record.Node, err error) {
	whole, wholeErr := record.Parse(source)
	switch list := cmp.Or(whole.Member("results"), whole); {
	case list.Kind() == record.Array:
		return list.Children(), nil
	case wholeErr == nil:
		return []*record.Node{whole.Bare()}, nil
	}
	for i, line := range strings.Split(source, "\n") {
		if strings.TrimSpace(strings.TrimPrefix(line, "\uFEFF")) == "" {
			continue
		}
		entry, err := record.Parse(line)
		if syntax, isSyntax := errors.AsType[*record.SyntaxError](err); isSyntax && len(entries) > 0 {
			syntax.Line = i + 1
			return nil, syntax
		} else if err != nil {
			return nil, wholeErr
		}
		entries = append(entries, entry.Bare())
	}
	if len(entries) == 0 {
		return nil, errors.New("it is empty")
	}
	return entries, nil
}

// findTaken reads the records that have the entries' ids. The others' places are nil.
func (r cordraRun) findTaken(ctx context.Context, entries []*record.Node) (held []*client.Record, ids []string, err error) {
	held = make([]*client.Record, len(entries))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(4)
	for i, entry := range entries {
		if id := entry.Member("id").Text(); id != "" && ctx.Err() == nil {
			client.Report(ctx, client.Progress{Doing: "Looking for the ids", Done: int64(i), Total: int64(len(entries)), Unit: "records"})
			group.Go(func() error {
				found, err := r.server.Get(ctx, id)
				if err == nil {
					held[i] = &found
				} else if !errors.Is(err, client.ErrNotFound) {
					return err
				}
				return nil
			})
		}
	}
	err = group.Wait()
	for _, found := range held {
		if found != nil {
			ids = append(ids, found.ID)
		}
	}
	return held, ids, err
}

func replacingQuestion(taken []string) string {
	if len(taken) == 0 {
		return ""
	}
	return fmt.Sprintf("Replace %s (%s)? Undo brings back their content, but no files or access lists.", text.Count(len(taken), "record"), text.List(taken, 5))
}

type batchUpload struct {
	cordra.BatchOptions
	ahead  cli.Confirmation
	asJSON bool
}

type batchLine struct {
	Position int    `json:"position"`
	ID       string `json:"id,omitempty"`
	Outcome  string `json:"outcome"`
	Error    string `json:"error,omitempty"`
}

func newCordraBatchCommand(env *cli.Env) *cobra.Command {
	var b batchUpload
	command := &cobra.Command{
		Use: "batch FILE", Short: "Create or replace many records in a few requests (newer servers only)", Args: cli.Takes(1, 1),
		Long: "Create or replace many records in a few requests, and print the result for each.\n" + objectsHelp,
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error { return b.run(ctx, r, args[0]) }),
	}
	command.Flags().BoolVar(&b.InOrder, "in-order", false, "make the server process records one at a time, for records that depend on earlier ones")
	command.Flags().BoolVar(&b.FailFast, "fail-fast", false, "stop at the first failure")
	cli.JSONFlag(command, &b.asJSON)
	b.ahead.AddTo(command)
	return command
}

func (b batchUpload) run(ctx context.Context, r cordraRun, path string) error {
	entries, err := r.readObjects(path)
	if err != nil {
		return err
	}
	if err := r.Saver().Allow(ctx, save.Create); err != nil {
		return err
	}
	if err := r.server.CheckBatches(ctx); err != nil {
		return err
	}
	held, taken, err := r.findTaken(ctx, entries)
	if err != nil {
		return err
	}
	done := fmt.Sprintf("created %s and replaced %d", text.Count(len(entries)-len(taken), "record"), len(taken))
	return b.ahead.Do(ctx, r.console, r.Session, replacingQuestion(taken), done, func() error {
		stored, err := b.send(ctx, r, entries, held)
		if err == nil && stored < len(entries) {
			err = errors.New("the output says what kept the others")
		}
		if err != nil {
			err = fmt.Errorf("%d of %d records were stored; %w", stored, len(entries), err)
		}
		if err != nil && stored > 0 {
			return cli.WithCode(cli.ExitPartly, err)
		}
		return err
	})
}

func (b batchUpload) send(ctx context.Context, r cordraRun, entries []*record.Node, held []*client.Record) (stored int, err error) {
	for start := 0; start < len(entries) && (stored == start || !b.FailFast); {
		end := endOfRequest(entries, start)
		lines, err := b.sendOne(ctx, r, entries[start:end], held[start:end])
		if err != nil {
			return stored, fmt.Errorf("at objects %d to %d: %w", start+1, end, err)
		}
		for i := range lines {
			lines[i].Position = start + i + 1
			if lines[i].Error == "" {
				stored++
			}
		}
		cli.PrintLines(r.console, b.asJSON, lines, func(l batchLine) []string { return []string{strconv.Itoa(l.Position), l.Outcome, l.ID, l.Error} })
		client.Report(ctx, client.Progress{Doing: "Uploading", Done: int64(end), Total: int64(len(entries)), Unit: "records"})
		start = end
	}
	return stored, nil
}

func endOfRequest(entries []*record.Node, start int) (end int) {
	size := 0
	for end = start; end < min(len(entries), start+maxBatchEntries) && size < maxBatchBytes; end++ {
		size += len(entries[end].JSON())
	}
	return end
}

func (b batchUpload) sendOne(ctx context.Context, r cordraRun, entries []*record.Node, held []*client.Record) ([]batchLine, error) {
	writes, err := r.announce(ctx, entries, held)
	if err != nil {
		return nil, err
	}
	defer writes.Close()
	outcomes, err := r.server.UploadBatch(ctx, entries, b.BatchOptions)
	if err != nil {
		return nil, writes.Fail(ctx, err)
	}
	lines := make([]batchLine, len(outcomes))
	for i, result := range outcomes {
		lines[i] = batchLine{ID: cmp.Or(result.Record.ID, entries[i].Member("id").Text()), Outcome: outcomeWord(result.Err, held[i])}
		unlogged, failure := writes[i].Conclude(ctx, result.Record, result.Err)
		saving.TellUnlogged(r.console, unlogged)
		if failure != nil {
			lines[i].Error = r.Wording.Error(failure)
		}
	}
	return lines, nil
}

// announce journals full objects. held has the record that each replaces, or nil.
func (r cordraRun) announce(ctx context.Context, entries []*record.Node, held []*client.Record) (save.AnnouncedAll, error) {
	types, err := r.server.Types(ctx)
	if err != nil {
		return nil, err
	}
	plans := make([]save.Plan, len(entries))
	for i, entry := range entries {
		plans[i] = save.Plan{Type: types.Of(entry.Member("type").Text()), Base: held[i], Content: entry.Member("content").Bare()}
		if held[i] == nil {
			plans[i] = plans[i].WithID(entry.Member("id").Text(), "")
		}
	}
	return r.Saver().AnnounceAll(ctx, plans)
}

func outcomeWord(err error, before *client.Record) string {
	switch {
	case cli.IsA[*client.UnknownOutcomeError](err):
		return "unknown"
	case err != nil:
		return "failed"
	case before != nil:
		return "replaced"
	}
	return "created"
}
