package save

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/schema"
)

// Pushed is what became of one entry.
type Pushed struct {
	Entry  store.Entry
	Result Result
	// Err is nil if the entry has left the outbox.
	Err error
	// HadArrived is set when an earlier try turned out to have got through.
	HadArrived bool
}

// Why says what kept the entry in the outbox.
func (p Pushed) Why(wording hint.Wording) string {
	unsettled, isUnsettled := errors.AsType[*UnsettledError](p.Err)
	switch {
	case isUnsettled && errors.Is(unsettled.Cause, ErrInDoubt):
		return wording.Sprintf("its outcome is unknown: %s; %s", unsettled.Reason(), lookAndDecide(p.Entry.Number))
	case isUnsettled:
		return "its outcome is unknown: " + wording.Error(unsettled.Cause)
	}
	return reasonOf(p.Err, wording)
}

// reasonOf spells out the problems that an error only counts.
func reasonOf(err error, wording hint.Wording) string {
	invalid, isInvalid := errors.AsType[*client.InvalidError](err)
	if !isInvalid {
		return wording.Error(err)
	}
	problems := make([]string, len(invalid.Problems))
	for i, problem := range invalid.Problems {
		problems[i] = problem.String()
	}
	return strings.Join(problems, "; ")
}

// errGone is an entry that another process has sent or discarded since it was listed.
var errGone = errors.New("gone")

// StopsAll reports whether the next write would meet the same failure.
func StopsAll(err error) bool {
	if unsettled, is := errors.AsType[*UnsettledError](err); is {
		err = unsettled.Cause
	}
	return errors.Is(err, client.ErrUnreachable) || errors.Is(err, client.ErrSignIn) || errors.Is(err, context.Canceled) || errors.Is(err, store.ErrInUse)
}

// Push sends the outbox in order. An entry that fails stays, and holds back only
// those for the same record and those that link to it.
func (s Saver) Push(ctx context.Context, dryRun bool) ([]Pushed, error) {
	var pushed []Pushed
	isTried := map[int64]bool{}
	// failed has the first entry of each record that stays for good.
	failed := map[string]Pushed{}
	for {
		entries, err := s.Journal.Store.OutboxHeads(ctx, s.Journal.Scope)
		if err != nil {
			return pushed, err
		}
		var waiting []Pushed
		ahead, triedBefore := maps.Clone(failed), len(pushed)
		for _, entry := range entries {
			if isTried[entry.Number] {
				continue
			}
			outcome := s.pushUnlessBehind(ctx, entry, ahead[entry.Name()], dryRun)
			if errors.Is(outcome.Err, errGone) {
				continue
			}
			isFirstToStay := outcome.Err != nil && entry.ID != "" && ahead[entry.Name()].Err == nil
			if isFirstToStay {
				ahead[entry.Name()] = outcome
			}
			if _, waits := errors.AsType[*WaitingError](outcome.Err); waits {
				waiting = append(waiting, outcome)
				continue
			}
			if isFirstToStay {
				failed[entry.Name()] = outcome
			}
			pushed, isTried[entry.Number] = append(pushed, outcome), true
			if StopsAll(outcome.Err) {
				return append(pushed, waiting...), nil
			}
		}
		if len(waiting) == 0 || dryRun || len(pushed) == triedBefore && !s.breakCircle(ctx, waiting) {
			return append(pushed, waiting...), nil
		}
	}
}

// pushUnlessBehind keeps no more of an entry than is needed to tell of it.
func (s Saver) pushUnlessBehind(ctx context.Context, entry store.Entry, ahead Pushed, dryRun bool) Pushed {
	if ahead.Err != nil && ahead.Entry.Number < entry.Number {
		return Pushed{Entry: entry, Err: fmt.Errorf("entry %d, for the same record, has to go first: %w", ahead.Entry.Number, ahead.Err)}
	}
	pushed := s.PushOne(ctx, entry.Number, dryRun)
	pushed.Entry, pushed.Result.Plan = entry, Plan{}
	return pushed
}

// resume is another try at an entry of the outbox.
func (s Saver) resume(sending *store.Sending) *attempt {
	options := Options{Force: sending.Force, Merge: true, Undoes: sending.Undoes}
	return &attempt{Saver: s.on(sending.Edit), options: options, entry: sending, isPush: true}
}

// PushOne sends one entry, after checking the server if it may have arrived already.
func (s Saver) PushOne(ctx context.Context, number int64, dryRun bool) Pushed {
	sending, err := s.Journal.Store.OpenEntry(ctx, s.Journal.Scope, number)
	if errors.Is(err, client.ErrNotFound) {
		err = client.Errorf(errGone, "%w", err)
	}
	if err != nil {
		return Pushed{Entry: store.Entry{Edit: store.Edit{Number: number}}, Err: err}
	}
	defer sending.Close()
	pushed := Pushed{Entry: sending.Entry}
	a := s.resume(sending)
	a.options.DryRun = dryRun
	if dryRun && sending.State == store.Unknown {
		pushed.Err = errors.New("its outcome is unknown, so the server would be checked first")
		return pushed
	}
	pushed.Result.Record, pushed.HadArrived, pushed.Err = a.settleEntry(ctx)
	if pushed.Err != nil || pushed.HadArrived {
		pushed.Result.Unlogged = a.unlogged
		return pushed
	}
	if sending.IsForeign && !dryRun {
		pushed.Result, pushed.Err = a.skipForeign(ctx)
		return pushed
	}
	if dryRun {
		a.entry = nil
	}
	pushed.Result, pushed.Err = a.send(ctx, sending.Entry)
	return pushed
}

// settleEntry leaves an entry either in the history or safe to send.
func (a *attempt) settleEntry(ctx context.Context) (found client.Record, arrived bool, err error) {
	if a.entry.State != store.Unknown {
		return found, false, nil
	}
	recordType, err := a.typeNamed(ctx, a.entry.Type)
	if err == nil {
		found, arrived, err = a.settle(ctx, recordType)
	}
	if err != nil {
		return found, false, a.abandon(ctx, &UnsettledError{Entry: a.entry.Number, Cause: err})
	}
	return found, arrived, nil
}

func (s Saver) typeNamed(ctx context.Context, name string) (*schema.Type, error) {
	types, err := s.Repository.Types(ctx)
	return types.Of(name), err
}

func (a *attempt) send(ctx context.Context, entry store.Entry) (Result, error) {
	plan, err := a.planOf(ctx, entry)
	switch {
	case err != nil:
		return Result{}, a.abandon(ctx, err)
	case entry.After == nil:
		return a.delete(ctx, Deletion{Record: *plan.Base, Type: plan.Type, unkept: entry.Unkept})
	}
	return a.commit(ctx, plan)
}

func (s Saver) planOf(ctx context.Context, entry store.Entry) (Plan, error) {
	if entry.LacksSecret {
		return Plan{}, errors.New("it held a new password, which is never written to disk; open it and type that again")
	}
	return s.PlanOf(ctx, entry.Edit)
}
