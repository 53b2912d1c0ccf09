// Package jobs is how a command previews, runs and resumes a change to many records.
package jobs

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// Options is how a command that changes many records goes about it.
type Options struct{ Apply, DryRun, Force, AsJSON bool }

func (how *Options) AddTo(command *cobra.Command) {
	command.Flags().BoolVar(&how.Apply, "apply", false, "save the changes instead of only previewing them")
	command.Flags().BoolVar(&how.Force, "force", false, "also send records that would become invalid")
	cli.DryRunFlag(command, &how.DryRun)
	cli.JSONFlag(command, &how.AsJSON)
}

// FingerprintOf is the same for the same command given again.
func FingerprintOf[T any](asked T) string {
	encoded, err := json.Marshal(asked)
	if err != nil {
		panic(err) // it is only given plain data
	}
	sum := sha256.Sum256(encoded)
	return hex.EncodeToString(sum[:])
}

// Run previews a job, or carries it out. One that was asked for in the same way and broke off goes on where it was.
func Run(ctx context.Context, console *cli.Streams, e *bulk.Engine, run store.Run, proposals bulk.Proposals, how Options) error {
	unfinished, err := e.Unfinished(ctx, run.Fingerprint)
	isPreview := !how.Apply || how.DryRun
	switch {
	case err != nil:
		return err
	case isPreview && unfinished.Number != 0:
		console.Tell("warning: this was started as run %d, which broke off; with --apply that run goes on", unfinished.Number)
		fallthrough
	case isPreview:
		return Preview(ctx, console, e.SparingUnfinished(run.Summary, proposals), how)
	case unfinished.Number != 0:
		return Resume(ctx, console, e, unfinished.Number, how.AsJSON)
	}
	if err := e.Saver.Allow(ctx, save.Update); err != nil {
		return err
	}
	run.Force = how.Force
	planned, err := e.Plan(ctx, run, proposals)
	if err != nil {
		return err
	}
	defer planned.Close()
	return carryRun(ctx, console, e, planned, how.AsJSON)
}

func Resume(ctx context.Context, console *cli.Streams, e *bulk.Engine, number int64, asJSON bool) error {
	run, err := e.Saver.Journal.Store.OpenRun(ctx, e.Saver.Journal.Scope, number)
	if err != nil {
		return err
	}
	defer run.Close()
	if run.Tally.Pending == 0 {
		return hint.With(client.Errorf(store.ErrInUse, "another kartotek has finished run %d meanwhile, so nothing was done here", number),
			"%s lists what it did", hint.Command("runs show %d", number))
	}
	console.Tell("Going on with run %d, which has %s left", number, text.Count(run.Tally.Pending, "record"))
	return carryRun(ctx, console, e, run, asJSON)
}

func Preview(ctx context.Context, console *cli.Streams, proposals bulk.Proposals, how Options) error {
	var preview bulk.Preview
	err := proposals(ctx, func(item store.Item) error {
		preview.Add(item)
		printItem(console, item, how.AsJSON)
		return console.OutputErr
	})
	if err != nil {
		return err
	}
	PrintTally(console, preview.String(), how.AsJSON)
	if preview.Pending > 0 && !how.DryRun {
		console.Tell("Nothing has been saved; add --apply to go ahead")
	}
	switch {
	case preview.Failed > 0:
		return cli.WithCode(cli.ExitInvalid, fmt.Errorf("%s would fail", text.Count(preview.Failed, "record")))
	case preview.Conflict > 0:
		return cli.WithCode(cli.ExitConflict, fmt.Errorf("%s would be in conflict", text.Count(preview.Conflict, "record")))
	}
	return nil
}

// ErrNotAllSaved is a run that has come to its end with failures or conflicts.
var ErrNotAllSaved = errors.New("could not be saved")

// carryRun keeps no run that has nothing to write.
func carryRun(ctx context.Context, console *cli.Streams, e *bulk.Engine, run *store.Running, asJSON bool) error {
	hasWork := run.Tally.Pending > 0
	if hasWork {
		if err := e.Carry(ctx, run); err != nil && !run.HasStarted() {
			return err
		} else if err != nil {
			PrintTally(console, fmt.Sprintf("Run %d: %s", run.Number, run.Tally), asJSON)
			if errors.Is(err, context.Canceled) {
				err = errors.New("it was interrupted")
			}
			err = hint.With(fmt.Errorf("run %d broke off (%v)", run.Number, err), //nolint:errorlint // the cause must not decide how it is reported
				"%s goes on with it, and writes no record twice", hint.Command("runs resume %d", run.Number))
			return cli.WithCode(cli.ExitPartly, err)
		}
	}
	if err := PrintItems(context.WithoutCancel(ctx), console, e.Saver.Journal.Store, run.Number, asJSON); err != nil {
		return err
	}
	if !hasWork {
		PrintTally(console, run.Tally.String(), asJSON)
	} else if PrintTally(console, fmt.Sprintf("Run %d: %s", run.Number, run.Tally), asJSON); run.Tally.Changed > 0 {
		console.Tell("%s reverses it", hint.Command("undo --run %d", run.Number))
	}
	if undone := run.Tally.Conflict + run.Tally.Failed; undone > 0 {
		return cli.WithCode(cli.ExitPartly, fmt.Errorf("%d of %s %w", undone, text.Count(run.Tally.Total(), "record"), ErrNotAllSaved))
	}
	return nil
}

func PrintTally(console *cli.Streams, tally string, asJSON bool) {
	if asJSON {
		console.Tell("%s", tally)
	} else {
		console.Print(tally)
	}
}

func PrintItems(ctx context.Context, console *cli.Streams, from *store.Store, run int64, asJSON bool) error {
	return from.EachItem(ctx, run, func(item store.Item) error {
		printItem(console, item, asJSON)
		return console.OutputErr
	})
}

type itemLine struct {
	ID      string             `json:"id"`
	Type    string             `json:"type"`
	Title   string             `json:"title,omitempty"`
	Row     int                `json:"row,omitempty"`
	State   store.ItemState    `json:"state"`
	Notes   []string           `json:"notes,omitempty"`
	Changes []store.Difference `json:"changes,omitempty"`
	Effect  store.Effect       `json:"effect,omitempty"`
	// DuplicateOf is an id, or "row 12".
	DuplicateOf string  `json:"duplicateOf,omitempty"`
	Certainty   float64 `json:"certainty,omitempty"`
}

func printItem(console *cli.Streams, item store.Item, asJSON bool) {
	notes := item.Notes()
	if asJSON {
		line := itemLine{ID: item.RecordID(), Type: item.Type, Title: item.Title, Row: item.Row, State: item.State, Notes: notes, Changes: item.Differences}
		if item.State == store.Pending || item.State == store.Changed {
			line.Effect = item.Does()
		}
		if item.Twin != nil {
			line.DuplicateOf, line.Certainty = item.Twin.Name(), item.Twin.Certainty
		}
		console.PrintJSON(line)
		return
	}
	if item.State == store.Unchanged && len(notes) == 0 {
		return
	}
	heading := strings.TrimSpace(bulk.NameOf(item) + "  " + text.Shorten(item.Title, 60))
	if item.State != store.Pending && item.State != store.Changed {
		heading += "  [" + strings.ReplaceAll(string(item.State), "_", " ") + "]"
	}
	if item.Effect == store.Deletes && item.Undoes == 0 && (item.State == store.Pending || item.State == store.Changed) {
		heading, item.Differences = heading+"  [delete]", nil
	}
	lines := append([]string{heading}, cli.DifferenceLines(console, "    ", item.Edit)...)
	for _, note := range notes {
		lines = append(lines, "    ! "+note)
	}
	console.PrintAtOnce(lines)
}
