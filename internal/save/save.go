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
}

// Options adjust a save.
type Options struct {
	// Force sends a record that the local check objects to.
	Force  bool
	DryRun bool
}

// Result is what a save led to.
type Result struct {
	// Record is the repository's reply, and so the base of any further edit.
	Record client.Record
	// Unchanged is set when there was nothing to write.
	Unchanged bool
	// Altered lists values that the repository stored differently from how they were sent.
	Altered []schema.Change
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

// Commit carries a plan out. It never overwrites a version that the plan has not seen.
func (s Saver) Commit(ctx context.Context, plan Plan, options Options) (Result, error) {
	operation, write := Update, s.update
	if plan.Base == nil {
		operation, write = Create, s.create
	}
	if err := s.Allow(ctx, operation); err != nil {
		return Result{}, err
	}
	if plan.IsEmpty() {
		return Result{Record: *plan.Base, Unchanged: true}, nil
	}
	if len(plan.Blocking) > 0 && (!options.Force || !plan.CanForce()) {
		return Result{}, &client.InvalidError{Problems: plan.Blocking, Local: true}
	}
	stored, err := write(ctx, plan, client.WriteOptions{DryRun: options.DryRun})
	if refusal := (*client.InvalidError)(nil); errors.As(err, &refusal) {
		return Result{}, &client.InvalidError{Problems: schema.Place(plan.Form().Bind(plan.Content), refusal.Problems)}
	}
	if err != nil {
		return Result{}, err
	}
	altered := alterations(cmp.Or(stored.Definition, plan.Type), plan.Content, stored.Content)
	if plan.Base == nil {
		// What the repository adds to a new record's control data is its own business.
		altered = slices.DeleteFunc(altered, func(c schema.Change) bool { return c.Op == record.Added && c.After.IsHidden() })
	}
	return Result{Record: stored, Altered: altered}, nil
}

func (s Saver) create(ctx context.Context, plan Plan, options client.WriteOptions) (client.Record, error) {
	return s.Repository.(client.Creator).Create(ctx, plan.Type.Name, plan.Content, options)
}

func (s Saver) update(ctx context.Context, plan Plan, options client.WriteOptions) (client.Record, error) {
	current, err := s.Repository.Get(ctx, plan.Base.ID)
	switch {
	case errors.Is(err, client.ErrNotFound):
		return current, client.Errorf(client.ErrNotFound, "%s was deleted after you opened it, so nothing was saved", plan.Base.ID)
	case err != nil:
		return current, err
	case current.Type == plan.Base.Type && len(alterations(plan.Type, plan.Base.Content, current.Content)) == 0:
		// At most its access list, files or generated fields have changed, and those are not overwritten.
	case current.Type == plan.Base.Type && holdsPlan(current, plan):
		// An earlier try got through, although its reply did not.
		return current, nil
	default:
		return current, &client.ConflictError{Base: *plan.Base, Theirs: current}
	}
	if plan.Type.Name != plan.Base.Type {
		options.Type = plan.Type.Name
	}
	return s.Repository.(client.Updater).Update(ctx, current, plan.Content, options)
}

func holdsPlan(current client.Record, plan Plan) bool {
	// A new secret reads back as "", so nothing shows whether it arrived.
	return record.Equal(plan.Type.WithoutSecrets(plan.Content), plan.Content) &&
		len(alterations(plan.Type, plan.Content, current.Content)) == 0
}

// alterations lists the differences that are not the repository's own business.
func alterations(recordType *schema.Type, sent, stored *record.Node) []schema.Change {
	var altered []schema.Change
	for _, change := range recordType.Changes(sent, stored) {
		if !managed(change.Slot()) {
			altered = append(altered, change)
		}
	}
	return altered
}

func managed(slot *schema.Slot) bool {
	return slot != nil && (slot.Field.IsGenerated() || slot.Field.Secret || managed(slot.Parent))
}
