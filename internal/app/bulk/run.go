package bulk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Plan stores what a job would do as a run that has not started.
func (e *Engine) Plan(ctx context.Context, run store.Run, proposals Proposals) (*store.Running, error) {
	run.Scope = e.Saver.Journal.Scope
	running, err := e.Saver.Journal.Store.NewRun(ctx, run)
	if err != nil {
		return nil, err
	}
	err = e.SparingUnfinished(run.Summary, proposals)(ctx, func(item store.Item) error { return running.Add(ctx, item) })
	if err = cmp.Or(err, running.Flush(ctx)); err != nil {
		running.Close()
		return nil, err
	}
	running.OnStart, running.IsOrdered = e.OnStart, run.IsOrdered || e.IsOrdered
	return running, nil
}

// Unfinished finds a run that was asked for in the same way and broke off. Its Number is 0 if there is none.
func (e *Engine) Unfinished(ctx context.Context, fingerprint string) (store.Run, error) {
	runs, err := e.Saver.Journal.Store.UnfinishedRuns(ctx, e.Saver.Journal.Scope)
	for _, run := range runs {
		if run.Fingerprint == fingerprint {
			return run, nil
		}
	}
	return store.Run{}, err
}

// SparingUnfinished keeps a job from changing again what an unfinished run of the same steps has changed,
// as when the same search now gives other ids.
func (e *Engine) SparingUnfinished(summary string, proposals Proposals) Proposals {
	return func(ctx context.Context, take func(store.Item) error) error {
		reached, err := e.Saver.Journal.Store.ReachedByUnfinished(ctx, e.Saver.Journal.Scope, summary)
		if err != nil {
			return err
		}
		return e.refusingCycles(proposals)(ctx, func(item store.Item) error {
			earlier, isReached := reached[item.ID]
			if !isReached || item.State != store.Pending {
				return take(item)
			}
			item.Differences = nil
			item.State = store.Unchanged
			item.Note = e.Saver.Wording.Sprintf("run %d, which broke off, has made this change already; %s ends that run", earlier.Run, hint.Command("runs stop %d", earlier.Run))
			if !earlier.IsDone {
				item.State = store.Failed
				item.Note = e.Saver.Wording.Sprintf("run %d may have made this change already; finish that with %s", earlier.Run, hint.Command("runs resume %d", earlier.Run))
			}
			return take(item)
		})
	}
}

// Carry starts a run, or goes on with it. An error is what broke it off; its tally is up to date either way.
func (e *Engine) Carry(ctx context.Context, run *store.Running) error {
	if err := cmp.Or(run.Start(context.WithoutCancel(ctx)), e.Saver.LogGroups(ctx, run), run.Recount(ctx)); err != nil {
		return err
	}
	c := &carrier{Engine: e, run: run, groups: e.Saver.InGroups(run)}
	err := c.carry(ctx)
	countErr := run.Recount(ctx)
	// A run with nothing left has not broken off. If it said so, the same command would make its changes again.
	if countErr == nil && run.Tally.Pending == 0 {
		return nil
	}
	return cmp.Or(err, countErr)
}

// writers is 1 where no server keeps a write waiting, so that new records are numbered in the order of their rows.
func (e *Engine) writers() int {
	if e.Saver.Journal.SettleTime == 0 {
		return 1
	}
	return e.Parallel
}

// carryOne returns only a failure that the next item would meet too, and leaves the item pending then.
func (e *Engine) carryOne(ctx context.Context, run *store.Running, item store.Item) error {
	var result save.Result
	isDone := false
	err := e.pace.do(ctx, func() (err error) {
		if isDone, err = e.settle(ctx, run, &item); isDone || err != nil {
			return err
		}
		writing, done := withGrace(ctx)
		defer done()
		result, err = e.Saver.Do(writing, save.Task{Item: item}, optionsFor(run, item))
		item.Entry = entryOf(err)
		return err
	})
	if isDone && err == nil {
		return nil
	}
	return e.conclude(ctx, run, item, result, err)
}

// entryOf is the number in the outbox of a failed write that is still there, or 0.
func entryOf(err error) int64 {
	if unsettled, is := errors.AsType[*save.UnsettledError](err); is {
		return unsettled.Entry
	}
	if left, is := errors.AsType[*save.LeftInOutboxError](err); is {
		return left.Entry
	}
	return 0
}

func optionsFor(run *store.Running, item store.Item) save.Options {
	return save.Options{Force: run.Force, Merge: true, Item: item.Number}
}

// withGrace lets a write that has begun get its reply after the run is cancelled, so that its outcome is known.
func withGrace(ctx context.Context) (context.Context, func()) {
	const grace = 3 * time.Second
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return longer, func() {
		stop()
		cancel()
	}
}

func (e *Engine) conclude(ctx context.Context, run *store.Running, item store.Item, result save.Result, err error) error {
	if save.StopsAll(err) {
		return err
	}
	if result.Unlogged != nil {
		return result.Unlogged
	}
	item = e.concluded(ctx, item, result, err)
	if item.State == store.Changed && item.Note == "" {
		return nil // the save path has marked it, in one step with the history
	}
	return run.Conclude(ctx, item)
}

// settle deals with a write of the item that was on its way when the run broke off. It reports whether that leaves nothing to do.
func (e *Engine) settle(ctx context.Context, run *store.Running, item *store.Item) (isDone bool, err error) {
	// An undo looks by itself whether it has been made.
	if item.IsRestored && item.Entry == 0 && item.Undoes == 0 {
		if item.Entry, err = e.Saver.Doubt(ctx, *item, run.At); err != nil {
			return false, err
		}
	}
	item.IsRestored = false
	if item.Entry == 0 {
		return false, nil
	}
	if isDone, err = e.Saver.Settle(ctx, item.Entry); !errors.Is(err, client.ErrNotFound) {
		if err == nil {
			item.Entry = 0
		}
		return isDone, err
	}
	now, err := run.Reread(ctx, *item)
	if err == nil && now.State == store.Pending && now.Entry != 0 {
		err = errors.New("its save was taken out of the outbox, so it was not sent again")
	}
	return now.State != store.Pending, err
}

func (e *Engine) concluded(ctx context.Context, item store.Item, result save.Result, err error) store.Item {
	_, isConflict := errors.AsType[*client.ConflictError](err)
	_, isDeleted := errors.AsType[*save.DeletedError](err)
	_, isWaiting := errors.AsType[*save.WaitingError](err)
	switch {
	case isWaiting:
		item.State, item.Note = store.Failed, "it needs a new record that this run has not been able to create"
	case isConflict && item.Part == store.Types:
		item.State, item.Note = store.Conflict, "the type has been changed since; undo that first"
	case isConflict || isDeleted:
		item.State, item.Note = store.Conflict, e.Saver.Wording.Error(err)+theirValues(err, e.titles(ctx))
	case err != nil:
		item.State, item.Note = store.Failed, e.noteOf(ctx, err)
	case result.Unchanged:
		item.State, item.Note = store.Unchanged, ""
	default:
		notes := newWarnings(result.Plan)
		for _, change := range result.Altered {
			notes = append(notes, fmt.Sprintf("the server itself changed %s", change.Describe(e.titles(ctx))))
		}
		item.State, item.Note = store.Changed, strings.Join(notes, "\n")
	}
	return item
}

// theirValues has a line for what the others have made of each value that clashes.
func theirValues(err error, titles schema.Titles) (lines string) {
	if clash, isClash := errors.AsType[*save.ClashError](err); isClash {
		for _, c := range clash.Merge.Clashes {
			lines += fmt.Sprintf("\n%s is now %s", c.Slot().Path(), cmp.Or(text.Shorten(c.Theirs.Spelt(titles), 200), "empty"))
		}
	}
	return lines
}
