package bulk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// Deed is what an undo reverses: a whole run if that has a Number, and else one change.
type Deed struct {
	Change store.Change
	Run    store.Run
}

// IsBrokenUndo reports whether the deed is itself an undo that broke off. Asked for again, it is to be finished and not reversed.
func (d Deed) IsBrokenUndo() bool { return d.Run.Undoes != 0 && d.Run.Tally.Pending > 0 }

// Latest is the user's last change, or the run that it was part of.
// A run that broke off later counts even if it has logged nothing, since its first writes may have arrived.
func Latest(ctx context.Context, saver save.Saver) (latest Deed, err error) {
	unfinished, err := saver.Journal.Store.UnfinishedRuns(ctx, saver.Journal.Scope)
	if err != nil {
		return latest, err
	}
	latest.Change, err = saver.LastChange(ctx)
	// The order is the store's own, since a clock can be set back.
	brokenOff := slices.IndexFunc(unfinished, func(run store.Run) bool { return run.AfterChange >= latest.Change.Number })
	switch {
	case brokenOff >= 0 && (err == nil || errors.Is(err, client.ErrNotFound)):
		return Deed{Run: unfinished[brokenOff]}, nil
	case err == nil && latest.Change.Run != 0:
		latest.Run, err = saver.Journal.Store.Run(ctx, saver.Journal.Scope, latest.Change.Run)
	}
	return latest, err
}

// Undoing is the run that reverses another.
func Undoing(run store.Run) store.Run {
	return store.Run{
		Summary: fmt.Sprintf("undo run %d (%s)", run.Number, run.Summary), Fingerprint: fmt.Sprintf("undo %d", run.Number), Undoes: run.Number, IsOrdered: run.IsOrdered,
	}
}

// Stop gives up what a run has left to do. It first finds out which of the writes that were on their way have arrived.
func (e *Engine) Stop(ctx context.Context, number int64) error {
	run, err := e.Saver.Journal.Store.OpenRun(ctx, e.Saver.Journal.Scope, number)
	if err != nil {
		return err
	}
	defer run.Close()
	if err := e.Saver.LogGroups(ctx, run); err != nil {
		return err
	}
	err = InOrder(ctx, e.Parallel, run.EachPending, func(ctx context.Context, item store.Item) (store.Item, error) {
		return item, e.pace.do(ctx, func() error {
			if _, err := e.settle(ctx, run, &item); save.StopsAll(err) {
				return err
			} else if err != nil {
				return run.Conclude(ctx, e.concluded(ctx, item, save.Result{}, err))
			}
			return nil
		})
	}, func(store.Item) error { return nil })
	if err != nil {
		return err
	}
	return run.GiveUp(ctx, "it was not sent, since the run was stopped")
}

// ProposeUndo stops a run, and has an item for each change that it has made, the latest first. Clashes show only when it is carried out.
func (e *Engine) ProposeUndo(number int64) Proposals {
	return func(ctx context.Context, take func(store.Item) error) error {
		if err := e.Stop(ctx, number); err != nil {
			return err
		}
		if err := e.reversals(number)(ctx, take); err != nil {
			return err
		}
		return e.Saver.Journal.Store.EachItem(ctx, number, func(item store.Item) error {
			if item.Entry == 0 {
				return nil
			}
			if _, err := e.Saver.Journal.Store.Entry(ctx, e.Saver.Journal.Scope, item.Entry); errors.Is(err, client.ErrNotFound) {
				return nil
			}
			note := e.Saver.Wording.Sprintf("it is not known whether the run made this change, so it was not undone; see entry %d in %s", item.Entry, hint.Command("outbox"))
			return take(store.Item{Edit: item.Edit, Row: item.Row, State: store.Failed, Note: note})
		})
	}
}

// reversals puts back a replaced type first, since a server takes the old values only then. A new type goes last, when it has no records.
func (e *Engine) reversals(number int64) Proposals {
	return func(ctx context.Context, take func(store.Item) error) error {
		journal := e.Saver.Journal.Store
		ofTypes, err := journal.TypeChangesOf(ctx, number)
		if err != nil {
			return err
		}
		replaced := slices.DeleteFunc(slices.Clone(ofTypes), func(change store.Change) bool { return !replacesType(change) })
		reverse := func(change store.Change) error {
			item := change.Reversal()
			if slices.ContainsFunc(ofTypes, change.Is) {
				item.Effect = store.ChangesTypes
			}
			return take(item)
		}
		for _, change := range replaced {
			if err := reverse(change); err != nil {
				return err
			}
		}
		return journal.EachChangeOf(ctx, number, func(change store.Change) error {
			if slices.ContainsFunc(replaced, change.Is) {
				return nil
			}
			return reverse(change)
		})
	}
}

func replacesType(change store.Change) bool {
	isAddedOrRemoved := func(d store.Difference) bool { return d.Old == "" || d.New == "" }
	return change.Did == store.Updated && (change.Part != store.Types || !slices.ContainsFunc(change.Differences, isAddedOrRemoved))
}

// TryUndo is a dry run of each reversal, so that it shows the clashes.
func (e *Engine) TryUndo(number int64) Proposals {
	return func(ctx context.Context, take func(store.Item) error) error {
		options := save.Options{DryRun: true, AlsoUndone: map[string]bool{}}
		err := e.Saver.Journal.Store.EachChangeOf(ctx, number, func(change store.Change) error {
			options.AlsoUndone[cmp.Or(text.If(change.Part == store.Files, save.FilesOf(change.ID)), change.ID)] = true
			return nil
		})
		if err != nil {
			return err
		}
		return InOrder(ctx, e.Parallel, e.reversals(number), func(ctx context.Context, item store.Item) (store.Item, error) {
			var result save.Result
			err := e.pace.do(ctx, func() (err error) {
				result, err = e.Saver.Do(ctx, save.Task{Item: item}, options)
				return err
			})
			if save.StopsAll(err) {
				return item, err
			}
			item = e.concluded(ctx, item, result, err)
			if item.State == store.Changed {
				item.State = store.Pending
			}
			return item, nil
		}, take)
	}
}
