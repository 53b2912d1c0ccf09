package save

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Saver writes to one repository.
type Saver struct {
	Repository client.Repository
	// Wording is for the reasons that are stored, or given as text.
	Wording hint.Wording
	// ReadOnly says why the profile forbids writing; else it is "".
	ReadOnly string
	// Journal is nil for a file on disk, which has no outbox and no history.
	Journal *Journal
	// ConfirmErasing asks the user about a client.ErrMayErase, and gives nil to go ahead. Where it is nil, the save fails.
	ConfirmErasing func(ctx context.Context, danger error) error

	// part is what Repository stands for, where that is not the records' content.
	part store.Part
	// group is set while the saves are part of one, whose receipt stands in for their entries in the outbox.
	group *group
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
	// MayErase sends a write that may erase what the repository hides from this user.
	MayErase bool
	// AlsoUndone is for a dry run of an undo among others, which would take away those records' links and files first. It may be nil.
	AlsoUndone map[string]bool
	// WithoutCopy deletes a record although the store cannot keep it for an undo.
	WithoutCopy bool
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
	unlock, err := a.lock(ctx, plan.recordID())
	if err != nil {
		return result, err
	}
	defer unlock()
	var merged []schema.Change
	for merges := 0; ; merges++ {
		result, err = a.commitOnce(ctx, plan)
		if errors.Is(err, client.ErrMayErase) && a.ConfirmErasing != nil && !a.options.MayErase {
			if err := a.confirmErasing(ctx, err); err != nil {
				return result, err
			}
			continue
		}
		conflict, isConflict := errors.AsType[*client.ConflictError](err)
		if !isConflict || !a.options.Merge || merges >= maxMerges {
			result.Merged = append(merged, result.Merged...)
			return result, err
		}
		merge := NewMerge(plan, conflict.Theirs)
		if plan, err = merge.cleanPlan(a.options.Force); err != nil {
			return result, err
		}
		merged = append(merged, merge.TheirChanges()...)
	}
}

func (a *attempt) confirmErasing(ctx context.Context, danger error) error {
	if !a.options.DryRun {
		if err := a.ConfirmErasing(ctx, danger); err != nil {
			return err
		}
	}
	a.options.MayErase = true
	return nil
}

func (a *attempt) commitOnce(ctx context.Context, plan Plan) (Result, error) {
	if plan.IsEmpty() {
		return Result{Record: *plan.Base, Plan: plan, Unchanged: true, Unlogged: a.drop(ctx)}, nil
	}
	if err := plan.Objection(a.options.Force); err != nil {
		return Result{}, err
	}
	if err := a.checkUnique(ctx, plan); err != nil {
		return Result{}, err
	}
	release, err := a.guardHierarchy(ctx, plan)
	if err != nil {
		return Result{}, err
	}
	defer release()
	// All else is done first, so that nothing stands between the last look at the record and the write.
	if err := a.lookAhead(ctx, plan); err != nil {
		return Result{}, err
	}
	if err := a.note(ctx, plan.Edit(), a.group == nil && plan.HasNewSecrets()); err != nil {
		return Result{}, err
	}
	if plan.Base == nil {
		stored, err := a.create(ctx, plan)
		return a.adopt(ctx, plan, stored, err)
	}
	current, content, err := a.lastLook(ctx, plan)
	switch {
	case err != nil:
		return Result{}, err
	case content == nil:
		return Result{Record: current, Plan: plan, Unchanged: true, Unlogged: a.drop(ctx)}, nil
	}
	options := a.writeOptions()
	if plan.Type.Name != plan.Base.Type {
		options.Type = plan.Type.Name
	}
	stored, err := a.Repository.(client.Updater).Update(ctx, current, content, options)
	return a.adopt(ctx, plan, stored, err)
}

// lookAhead finds out what a write, or the check after it, will have to know.
func (a *attempt) lookAhead(ctx context.Context, plan Plan) (err error) {
	if plan.Base == nil {
		return a.takeBaseline(ctx, plan)
	}
	if hider, hides := a.Repository.(client.Hider); hides {
		_, err = hider.MayHide(ctx, plan.Base.Type)
	}
	return err
}

// adopt takes the repository's answer to a write.
func (a *attempt) adopt(ctx context.Context, plan Plan, stored client.Record, err error) (Result, error) {
	if refusal, is := errors.AsType[*client.InvalidError](err); is {
		return Result{}, &client.InvalidError{Problems: schema.Place(plan.Form().Bind(plan.Content), refusal.Problems)}
	}
	if stored, err = a.conclude(ctx, plan.Type, stored, err); err != nil {
		return Result{}, err
	}
	result := Result{Record: stored, Plan: plan, Unlogged: a.unlogged}
	storedType, written := cmp.Or(stored.Definition, plan.Type), stored.Content
	if stored.AsWritten != nil && !stored.IsScripted {
		written = stored.AsWritten
		result.Merged = alterations(storedType, written, stored.Content)
	}
	result.Altered = alterations(storedType, cmp.Or(a.sent, plan.Content), written)
	if plan.Base == nil {
		// What the repository adds to a new record's control data is its own business.
		result.Altered = slices.DeleteFunc(result.Altered, func(c schema.Change) bool { return c.Op == record.Added && c.After.IsHidden() })
	}
	return result, nil
}

// DeletedError is a record that went after it was opened. The edits can still become a new record.
type DeletedError struct{ ID string }

func (e *DeletedError) Error() string {
	return e.ID + " was deleted after you opened it, so nothing was saved"
}

func (e *DeletedError) Unwrap() error { return client.ErrNotFound }

func (a *attempt) writeOptions() client.WriteOptions {
	return client.WriteOptions{DryRun: a.options.DryRun, Restores: a.options.Undoes != 0, MayErase: a.options.MayErase}
}

func (a *attempt) create(ctx context.Context, plan Plan) (client.Record, error) {
	options := a.writeOptions()
	options.Suffix, options.Extras = plan.suffix, plan.extras
	if plan.id != "" {
		return a.Repository.(client.Recreator).Recreate(ctx, client.Record{ID: plan.id, Type: plan.Type.Name, Content: plan.Content}, options)
	}
	return a.Repository.(client.Creator).Create(ctx, plan.Type.Name, plan.Content, options)
}

// lastLook reads the record that is to be updated, and gives the content to send: nil if it holds the change already.
func (a *attempt) lastLook(ctx context.Context, plan Plan) (current client.Record, content *record.Node, err error) {
	base := *plan.Base
	current, err = a.Repository.Get(ctx, base.ID)
	switch {
	case errors.Is(err, client.ErrNotFound):
		return current, nil, &DeletedError{base.ID}
	case err != nil:
		return current, nil, err
	case current.Type == base.Type && AreAlike(plan.Type, base.Content, current.Content):
		// At most its access list, files or generated fields have changed, and those are not overwritten.
		return current, plan.Content, nil
	case current.Type == plan.Type.Name && holdsPlan(current, plan):
		return current, nil, nil
	}
	// Nobody has saved it, so it is the repository that shows something else at each read.
	if _, hides := a.Repository.(client.Hider); hides && current.Version == base.Version {
		merged, clashes := plan.Type.Merge(base.Content, plan.Content, current.Content, nil)
		if len(clashes) == 0 && !record.Equal(merged, current.Content) {
			a.sent = merged
			a.hold(Plan{Type: plan.Type, Base: &current, Content: merged}.Edit())
			return current, merged, nil
		}
	}
	return current, nil, &client.ConflictError{Base: base, Theirs: current}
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
	if sent != nil && record.Equal(sent, stored) {
		return nil
	}
	return slices.DeleteFunc(recordType.Changes(sent, stored), func(change schema.Change) bool { return managed(change.Slot()) })
}

func managed(slot *schema.Slot) bool {
	return slot != nil && (slot.Field.IsGenerated() || slot.Field.Secret || managed(slot.Parent))
}
