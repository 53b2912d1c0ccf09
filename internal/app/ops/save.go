// Package ops is what a command and a screen both do. They only ask and show.
package ops

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
)

// SaveOptions adjust a save.
type SaveOptions struct {
	save.Options
	// MayQueue puts the save in the outbox if the server cannot be reached. Offline it goes there in any case.
	MayQueue bool
}

// Saved is a save that was made or queued. A queued new record has its stand-in for an id.
type Saved struct {
	save.Result
	// Entry is nil unless the save is in the outbox.
	Entry *store.Entry
	// NotSent is why it was queued, if it was tried first.
	NotSent error
}

// Save sends a plan, or queues it.
func Save(ctx context.Context, s *session.Session, plan save.Plan, options SaveOptions) (Saved, error) {
	if s.IsOffline() {
		if err := plan.CheckCycle(ctx, save.AncestorsIn(s.Repository, s.Repository.Get)); err != nil {
			return Saved{}, err
		}
		return Queue(ctx, s, plan, options.Options)
	}
	result, err := s.Saver().Commit(ctx, plan, options.Options)
	_, isInOutbox := errors.AsType[*save.LeftInOutboxError](err)
	if !options.MayQueue || options.DryRun || !save.CanWait(err) || isInOutbox {
		return Saved{Result: result}, err
	}
	if plan.IsEmpty() {
		return Saved{}, fmt.Errorf("%w. Nothing was queued, since %s was like that already when it was last seen", err, plan.Base.ID)
	}
	queued, queueErr := Queue(ctx, s, plan, options.Options)
	queued.NotSent = err
	return queued, queueErr
}

// Queue puts a plan in the outbox, unless it is plain already that the server would not take it.
func Queue(ctx context.Context, s *session.Session, plan save.Plan, options save.Options) (Saved, error) {
	saver := s.Saver()
	switch {
	case saver.ReadOnly != "":
		return Saved{}, client.Errorf(client.ErrForbidden, "%s", saver.ReadOnly)
	case plan.IsEmpty():
		return Saved{Result: save.Result{Record: *plan.Base, Plan: plan, Unchanged: true}}, nil
	case plan.Base != nil && plan.Base.ReadOnly && !options.Force:
		return Saved{}, save.NotYours(*plan.Base)
	case options.DryRun:
		return Saved{Result: save.Result{Plan: plan}}, plan.Objection(options.Force)
	}
	entry, err := saver.Queue(ctx, plan, options)
	if err != nil {
		return Saved{}, err
	}
	queued := client.Record{ID: cmp.Or(entry.ID, plan.IDMeanwhile(entry.StandIn)), Type: plan.Type.Name, Content: plan.Content}
	return Saved{Result: save.Result{Plan: plan, Record: queued}, Entry: &entry}, nil
}

// Delete also takes a record that is gone for good off this machine's lists of recent ones.
func Delete(ctx context.Context, s *session.Session, deletion save.Deletion, options save.Options) (save.Result, error) {
	result, err := s.Saver().Delete(ctx, deletion, options)
	if err == nil && !options.DryRun && !deletion.ToTrash {
		_ = s.Store.ForgetRecord(ctx, s.Scope(), deletion.Record.ID) // one that stays is only found to be missing when it is picked
	}
	return result, err
}

// Reindex has the server index a record again. A dry run only makes sure that the record is there.
func Reindex(ctx context.Context, s *session.Session, id string, dryRun bool) error {
	reindexer, err := session.Need[client.Reindexer](s, "index a record again")
	if err != nil {
		return err
	}
	if err := s.Saver().Allow(ctx, save.Update); err != nil {
		return err
	}
	if dryRun {
		_, err := s.Repository.Get(ctx, id)
		return err
	}
	return reindexer.Reindex(ctx, id)
}
