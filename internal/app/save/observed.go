package save

import (
	"context"
	"errors"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

// Some writes are made by the repository in a way of its own, such as by a method or a batch.
// They are journalled and logged like any other, but only their own command can send them.

// Announced is such a write, which is in the outbox as in doubt until one of its methods says what became of it.
type Announced struct {
	attempt *attempt
	plan    Plan
}

// Announce journals a write before it is sent. A plan that changes nothing stands for a change that cannot be foreseen.
func (s Saver) Announce(ctx context.Context, plan Plan) (*Announced, error) {
	w := &Announced{s.newAttempt(Options{}), plan}
	if w.attempt.entry == nil {
		return w, nil
	}
	w.attempt.entry.IsForeign = true
	var err error
	if plan.Base == nil {
		err = w.attempt.takeBaseline(ctx, plan)
	}
	if err == nil {
		err = w.attempt.note(ctx, plan.Edit(), false)
	}
	if err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

// Close lets other processes at the entry.
func (w *Announced) Close() { w.attempt.close() }

// Made logs the record as the write left it, without content if it is gone. An error is one of logging.
func (w *Announced) Made(ctx context.Context, stored client.Record) error {
	ctx = context.WithoutCancel(ctx)
	a, base := w.attempt, w.plan.Base
	switch {
	case a.entry == nil:
		return nil
	case base != nil && base.Type == stored.Type && record.Equal(base.Content, stored.Content):
		return a.drop(ctx)
	case stored.Content == nil:
		a.entry.After, a.entry.Extras = nil, base.Extras
	}
	// The type may have come with the same request.
	recordType := w.plan.Type
	if types, err := a.Repository.Types(ctx); err == nil {
		recordType = stored.TypeIn(types)
	}
	a.confirm(ctx, recordType, stored)
	return a.unlogged
}

// Refused is for a write that was surely not made. It gives the error to tell of.
func (w *Announced) Refused(ctx context.Context, cause error) error {
	return w.attempt.abandon(context.WithoutCancel(ctx), cause)
}

// Unsettled leaves the write in doubt, for a push to look into. It gives the error to tell of.
func (w *Announced) Unsettled(ctx context.Context, cause error) error {
	if entry := w.attempt.entry; entry == nil || entry.Number == 0 {
		return cause
	}
	return w.attempt.abandon(context.WithoutCancel(ctx), &UnsettledError{Entry: w.attempt.entry.Number, Cause: cause})
}

// Conclude is Made, Refused or Unsettled, as the reply has it.
func (w *Announced) Conclude(ctx context.Context, stored client.Record, err error) (unlogged, failure error) {
	if _, isLost := errors.AsType[*client.UnknownOutcomeError](err); isLost {
		return nil, w.Unsettled(ctx, err)
	}
	if err != nil {
		return nil, w.Refused(ctx, err)
	}
	return w.Made(ctx, stored), nil
}

// AnnouncedAll are the writes of one request.
type AnnouncedAll []*Announced

// AnnounceAll journals all or none.
func (s Saver) AnnounceAll(ctx context.Context, plans []Plan) (all AnnouncedAll, err error) {
	for _, plan := range plans {
		write, err := s.Announce(ctx, plan)
		if err != nil {
			defer all.Close()
			return nil, all.Fail(ctx, err)
		}
		all = append(all, write)
	}
	return all, nil
}

// Fail concludes them all by the request's failure, and gives the error to tell of.
func (all AnnouncedAll) Fail(ctx context.Context, cause error) error {
	for _, write := range all {
		_, _ = write.Conclude(ctx, client.Record{}, cause) // each has the same to say
	}
	if _, isLost := errors.AsType[*client.UnknownOutcomeError](cause); isLost {
		return hint.With(cause, "they are in the outbox, and %s looks for each", hint.Command("push"))
	}
	return cause
}

// Close closes them all.
func (all AnnouncedAll) Close() {
	for _, write := range all {
		write.Close()
	}
}

// isUnforeseen is true of the entry for a method.
func (a *attempt) isUnforeseen() bool {
	return a.entry.IsForeign && a.entry.Type == a.entry.OldType && record.Equal(a.entry.Before, a.entry.After)
}

// skipForeign deals with such a write that has been seen not to be on the server.
func (a *attempt) skipForeign(ctx context.Context) (Result, error) {
	if a.isUnforeseen() {
		return Result{Record: client.Record{ID: a.entry.ID}, Unchanged: true}, a.drop(ctx)
	}
	return Result{}, a.abandon(ctx, hint.With(errors.New("it did not arrive, and only the command that it was part of can send it"),
		"give that again, and then %s", hint.Command("outbox discard %d", a.entry.Number)))
}

// LogObserved logs a change that could not be announced. base is nil for a new record, and stored has no content after a delete.
func (s Saver) LogObserved(ctx context.Context, base *client.Record, stored client.Record) error {
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return err
	}
	w := &Announced{s.newAttempt(Options{}), Plan{Type: stored.TypeIn(types), Base: base}}
	defer w.Close()
	w.attempt.hold(Describe(w.plan.Type, base, stored.Content))
	return w.Made(ctx, stored)
}
