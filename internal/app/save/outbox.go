package save

import (
	"context"
	"errors"
	"fmt"
	"time"

	"kartotek/client"
	"kartotek/internal/app/store"
)

// CanWait reports whether a save that failed in this way can be queued.
func CanWait(err error) bool {
	_, isWaiting := errors.AsType[*WaitingError](err)
	_, isNotStored := errors.AsType[*NotStoredError](err)
	return isWaiting || isNotStored || errors.Is(err, client.ErrUnreachable)
}

// Queue puts a save in the outbox, without asking the server anything.
func (s Saver) Queue(ctx context.Context, plan Plan, options Options) (store.Entry, error) {
	if s.ReadOnly != "" {
		return store.Entry{}, client.Errorf(client.ErrForbidden, "%s", s.ReadOnly)
	}
	if err := plan.Objection(options.Force); err != nil {
		return store.Entry{}, err
	}
	if plan.HasNewSecrets() {
		return store.Entry{}, errors.New("a new password is never written to disk, so this save cannot be queued; leave the password out, or save later")
	}
	a := s.newAttempt(options)
	defer a.close()
	a.enter(plan.Edit(), store.Queued)
	err := a.entry.Put(ctx)
	if err == nil && plan.Base == nil && a.entry.StandIn == "" {
		a.giveStandIn()
		err = a.entry.Put(ctx)
	}
	return a.entry.Entry, a.abandon(ctx, err)
}

// ErrArrived is an entry that turned out to be on the server, and so has left the outbox.
var ErrArrived = errors.New("arrived")

// TakeOut turns an entry into a draft, and returns the draft's number. One whose
// outcome is unknown is checked first; anyway takes it although the check is in doubt.
func (s Saver) TakeOut(ctx context.Context, number int64, anyway bool) (int64, error) {
	sending, err := s.Journal.Store.OpenEntry(ctx, s.Journal.Scope, number)
	if err != nil {
		return 0, err
	}
	defer sending.Close()
	if sending.After == nil {
		return 0, errors.New("a delete has nothing to edit; send it, or discard it")
	}
	if sending.Part != store.Content {
		return 0, fmt.Errorf("a change to %s cannot be edited; send it, or discard it", sending.Name())
	}
	found, arrived, err := s.resume(sending).settleEntry(ctx)
	unsettled, _ := errors.AsType[*UnsettledError](err)
	switch {
	case arrived:
		return 0, client.Errorf(ErrArrived, "it had arrived after all, as %s", found.ID)
	case err != nil && (!anyway || !errors.Is(unsettled.Cause, ErrInDoubt)):
		return 0, unsettled.Cause
	}
	if sending.ID, err = s.realID(ctx, sending.ID); err != nil {
		return 0, err
	}
	return sending.ToDraft(ctx)
}

// Settle finds out whether an entry has arrived, and otherwise withdraws it unsent.
func (s Saver) Settle(ctx context.Context, number int64) (arrived bool, err error) {
	err = s.withEntry(ctx, number, func(sending *store.Sending) (err error) {
		if _, arrived, err = s.resume(sending).settleEntry(ctx); arrived || err != nil {
			return err
		}
		return sending.Withdraw(ctx)
	})
	return arrived, err
}

// Doubt puts an item of a restored run in the outbox as one that may have been sent since a time, and returns its number there.
func (s Saver) Doubt(ctx context.Context, item store.Item, since time.Time) (int64, error) {
	a := s.newAttempt(Options{Item: item.Number})
	defer a.close()
	a.enter(item.Edit, store.Unknown)
	a.entry.Queued, a.entry.Attempted, a.entry.IsRestored = since, time.Time{}, true
	err := a.entry.Put(ctx)
	return a.entry.Number, err
}

// Resend says that an entry whose outcome is unknown did not arrive, on the user's word.
func (s Saver) Resend(ctx context.Context, number int64) error {
	return s.withEntry(ctx, number, func(sending *store.Sending) error {
		sending.State, sending.Note = store.Queued, ""
		return sending.Put(ctx)
	})
}

// Discard removes an entry for good.
func (s Saver) Discard(ctx context.Context, number int64) error {
	return s.withEntry(ctx, number, func(sending *store.Sending) error { return sending.Discard(ctx) })
}

func (s Saver) withEntry(ctx context.Context, number int64, work func(*store.Sending) error) error {
	sending, err := s.Journal.Store.OpenEntry(ctx, s.Journal.Scope, number)
	if err != nil {
		return err
	}
	defer sending.Close()
	return work(sending)
}
