package save

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Saver writes to one repository.
type Saver struct {
	Repository client.Repository
	// ReadOnly says why the profile forbids writing; else it is "".
	ReadOnly string
	// Journal is nil for a file on disk, which has no outbox and no history.
	Journal *Journal
}

// Options adjust a save.
type Options struct {
	// Force sends a record that the local check objects to.
	Force  bool
	DryRun bool
	// Merge keeps both sides of a conflict unless they clash. Without it any conflict is an error.
	Merge bool
	// Draft is the number of the draft that goes when the save is confirmed.
	Draft int64
	// StandIn is what other records have linked to a new record by, if it has been queued before.
	StandIn string
	// Undoes is the number of the change that the save reverses.
	Undoes int64
	// Item is the number of the item of a run that the save carries out. Such a save is never sent unjournalled.
	Item int64
}

// Result is what a save led to.
type Result struct {
	// Record is the repository's reply, and so the base of any further edit.
	Record client.Record
	// Plan is what was sent in the end.
	Plan Plan
	// Unchanged is set when there was nothing to write.
	Unchanged bool
	// Merged lists what others had changed meanwhile, and was kept.
	Merged []schema.Change
	// Altered lists values that the repository stored differently from how they were sent.
	Altered []schema.Change
	// Unlogged says why a write that has happened is not in the history.
	Unlogged error
}

// Operation is a kind of write.
type Operation string

// The operations.
const (
	Create Operation = "create"
	Update Operation = "change"
	Delete Operation = "delete"
)

// Refusal says why an operation is not possible, or gives "". It does no I/O.
func (s Saver) Refusal(operation Operation, facts client.Facts) string {
	_, creates := s.Repository.(client.Creator)
	_, updates := s.Repository.(client.Updater)
	_, deletes := s.Repository.(client.Deleter)
	switch {
	case s.ReadOnly != "":
		return s.ReadOnly
	case facts.ReadOnly != "":
		return facts.ReadOnly
	case !map[Operation]bool{Create: creates, Update: updates, Delete: deletes}[operation]:
		return fmt.Sprintf("%s cannot %s records", facts.Product, operation)
	}
	return ""
}

// Allow is Refusal as an error, for a caller that has no Facts at hand.
func (s Saver) Allow(ctx context.Context, operation Operation) error {
	facts, err := s.Repository.Describe(ctx)
	if err != nil {
		return err
	}
	if reason := s.Refusal(operation, facts); reason != "" {
		return client.Errorf(client.ErrForbidden, "%s", reason)
	}
	return nil
}

// NotYours refuses a change to a record that the repository shows to be read-only.
func NotYours(r client.Record) error {
	return client.Errorf(client.ErrForbidden, "you may read %s, but not change it", r.ID)
}

// Commit carries a plan out. It never overwrites a version that the plan has not seen.
func (s Saver) Commit(ctx context.Context, plan Plan, options Options) (Result, error) {
	a := s.newAttempt(options)
	defer a.close()
	return a.commit(ctx, plan)
}

// maxMerges ends the chase after a record that keeps changing.
const maxMerges = 8

func (a *attempt) commit(ctx context.Context, plan Plan) (result Result, err error) {
	defer func() { err = a.abandon(ctx, err) }()
	if err := a.Allow(ctx, plan.operation()); err != nil {
		return result, err
	}
	if plan, err = a.withRealLinks(ctx, plan); err != nil {
		return result, err
	}
	var merged []schema.Change
	for merges := 0; ; merges++ {
		result, err = a.commitOnce(ctx, plan)
		conflict, isConflict := errors.AsType[*client.ConflictError](err)
		if !isConflict || !a.options.Merge || merges == maxMerges {
			result.Merged = merged
			return result, err
		}
		merge := NewMerge(plan, conflict.Theirs)
		if plan, err = merge.cleanPlan(a.options.Force); err != nil {
			return result, err
		}
		merged = append(merged, merge.TheirChanges()...)
	}
}

func (a *attempt) commitOnce(ctx context.Context, plan Plan) (Result, error) {
	if plan.IsEmpty() {
		return Result{Record: *plan.Base, Plan: plan, Unchanged: true, Unlogged: a.drop(ctx)}, nil
	}
	if err := plan.Objection(a.options.Force); err != nil {
		return Result{}, err
	}
	// The journal is written first, so that no disk stands between the last look at the record and the write.
	if err := a.note(ctx, plan.Edit(), plan.HasNewSecrets()); err != nil {
		return Result{}, err
	}
	stored, err := a.write(ctx, plan)
	if errors.Is(err, errHeldAlready) {
		return Result{Record: stored, Plan: plan, Unchanged: true, Unlogged: a.drop(ctx)}, nil
	}
	return a.adopt(ctx, plan, stored, err)
}

// adopt takes the repository's answer to a write.
func (a *attempt) adopt(ctx context.Context, plan Plan, stored client.Record, err error) (Result, error) {
	if refusal, is := errors.AsType[*client.InvalidError](err); is {
		return Result{}, &client.InvalidError{Problems: schema.Place(plan.Form().Bind(plan.Content), refusal.Problems)}
	}
	if stored, err = a.conclude(ctx, plan.Type, stored, err); err != nil {
		return Result{}, err
	}
	altered := alterations(cmp.Or(stored.Definition, plan.Type), plan.Content, stored.Content)
	if plan.Base == nil {
		// What the repository adds to a new record's control data is its own business.
		altered = slices.DeleteFunc(altered, func(c schema.Change) bool { return c.Op == record.Added && c.After.IsHidden() })
	}
	return Result{Record: stored, Plan: plan, Altered: altered, Unlogged: a.unlogged}, nil
}

// DeletedError is a record that went after it was opened. The edits can still become a new record.
type DeletedError struct{ ID string }

func (e *DeletedError) Error() string {
	return e.ID + " was deleted after you opened it, so nothing was saved"
}

func (e *DeletedError) Unwrap() error { return client.ErrNotFound }

var errHeldAlready = errors.New("the record holds the change already")

func (a *attempt) write(ctx context.Context, plan Plan) (client.Record, error) {
	options := client.WriteOptions{DryRun: a.options.DryRun, Suffix: plan.suffix}
	switch {
	case plan.Base == nil && plan.id != "":
		return a.Repository.(client.Recreator).Recreate(ctx, client.Record{ID: plan.id, Type: plan.Type.Name, Content: plan.Content}, options)
	case plan.Base == nil:
		return a.Repository.(client.Creator).Create(ctx, plan.Type.Name, plan.Content, options)
	}
	current, err := a.Repository.Get(ctx, plan.Base.ID)
	switch {
	case errors.Is(err, client.ErrNotFound):
		return current, &DeletedError{plan.Base.ID}
	case err != nil:
		return current, err
	case current.Type == plan.Base.Type && len(alterations(plan.Type, plan.Base.Content, current.Content)) == 0:
		// At most its access list, files or generated fields have changed, and those are not overwritten.
	case current.Type == plan.Type.Name && holdsPlan(current, plan):
		return current, errHeldAlready
	default:
		return current, &client.ConflictError{Base: *plan.Base, Theirs: current}
	}
	if plan.Type.Name != plan.Base.Type {
		options.Type = plan.Type.Name
	}
	return a.Repository.(client.Updater).Update(ctx, current, plan.Content, options)
}

func holdsPlan(current client.Record, plan Plan) bool {
	// A new secret reads back as "", so nothing shows whether it arrived.
	return record.Equal(plan.Type.WithoutSecrets(plan.Content), plan.Content) &&
		len(alterations(plan.Type, plan.Content, current.Content)) == 0
}

// AreAlike reports whether two contents differ at most in what the repository fills in.
func AreAlike(recordType *schema.Type, a, b *record.Node) bool {
	return len(alterations(recordType, a, b)) == 0
}

// alterations lists the differences that are not the repository's own business.
func alterations(recordType *schema.Type, sent, stored *record.Node) []schema.Change {
	return slices.DeleteFunc(recordType.Changes(sent, stored), func(change schema.Change) bool { return managed(change.Slot()) })
}

func managed(slot *schema.Slot) bool {
	return slot != nil && (slot.Field.IsGenerated() || slot.Field.Secret || managed(slot.Parent))
}
