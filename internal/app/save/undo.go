package save

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// LastChange is the latest change by this profile and this user of the repository.
func (s Saver) LastChange(ctx context.Context) (store.Change, error) {
	user, err := s.User(ctx)
	if err != nil {
		return store.Change{}, err
	}
	return s.Journal.Store.LastChange(ctx, s.Journal.Scope, user)
}

// CannotUndo says why a change cannot be reversed in this repository, or gives "". It does no I/O.
func (s Saver) CannotUndo(change store.Change) string {
	if _, recreates := s.Repository.(client.Recreator); change.Did == store.Deleted && !recreates {
		return s.Wording.Sprintf("this repository cannot bring back a deleted record; %s prints it for %s",
			hint.Command("history show %d --before", change.Number), hint.Command("create"))
	}
	// The differences leave out nothing else that a user can change.
	if change.Did == store.Updated && len(change.Differences) == 0 && change.Type == change.OldType && change.Part == store.Content {
		return fmt.Sprintf("change %d touched nothing but a password or secret, and the old one is kept nowhere; set it again to go back", change.Number)
	}
	return ""
}

// UndoCaution says what an undo of a change will leave different, or gives "".
func UndoCaution(change store.Change) string {
	if len(change.Unkept) == 0 {
		return ""
	}
	return "undo cannot put back " + strings.Join(change.Unkept, ", nor ")
}

// Undo reverses a change on the server, and keeps later edits to other fields.
// It is a change itself, and so can be undone. The result's record has no content if it is gone.
func (s Saver) Undo(ctx context.Context, change store.Change, options Options) (Result, error) {
	return s.undo(ctx, change, nil, options)
}

// planOfExactUndo is for a plain record that is still as the change left it, and so needs no merge. It is nil for any other change.
func planOfExactUndo(recordType *schema.Type, change store.Change) *Plan {
	if change.Did != store.Updated || change.Part != store.Content || change.Type != change.OldType || recordType.Conventions != nil {
		return nil
	}
	made := client.Record{ID: change.ID, Type: change.Type, Content: change.After, Version: change.NewVersion}
	before, _ := recordType.AwaitingSecrets(change.Before, change.After)
	plan := Prepare(recordType, &made, record.Prune(before))
	plan.described = new(plan.Edit())
	return &plan
}

// undo takes the planOfExactUndo, if that has been made.
func (s Saver) undo(ctx context.Context, change store.Change, exact *Plan, options Options) (Result, error) {
	if reason := s.CannotUndo(change); reason != "" {
		return Result{}, client.Errorf(client.ErrForbidden, "%s", reason)
	}
	s = s.on(change.Edit)
	options.Merge, options.Undoes = true, change.Number
	current, recordType, err := s.Read(ctx, change.ID)
	switch isGone := errors.Is(err, client.ErrNotFound); {
	case isGone && change.Did == store.Deleted:
		return s.undoDelete(ctx, change, options)
	case isGone && change.Did == store.Created, err == nil && change.Did == store.Created && recordType.Status(current.Content).Trashed:
		return Result{Record: client.Record{ID: change.ID}, Unchanged: true}, nil
	case isGone:
		return Result{}, hint.With(client.Errorf(client.ErrNotFound, "%s has been deleted since", change.ID),
			"undo that first, if %s has it", hint.Command("history %s", change.ID))
	case err != nil:
		return Result{}, err
	case change.Did == store.Deleted:
		return Result{Record: current, Unchanged: true}, nil
	}
	made := client.Record{ID: change.ID, Type: change.Type, Content: change.After, Version: change.NewVersion}
	if change.Did == store.Created {
		return s.undoCreate(ctx, made, options)
	}
	if change.OldType != change.Type {
		if recordType, err = s.typeNamed(ctx, change.OldType); err != nil {
			return Result{}, err
		}
	}
	// The old value was there before, so it goes back even if it breaks a rule. Conventions guard against more than that.
	options.Force = options.Force || recordType.Conventions == nil
	if exact != nil && current.Version == change.NewVersion {
		return s.Commit(ctx, *exact, options)
	}
	// A secret that was removed must not come back as an empty one.
	before, _ := recordType.AwaitingSecrets(change.Before, change.After)
	plan, err := NewMerge(Plan{Type: recordType, Base: &made, Content: record.Prune(before)}, current).cleanPlan(options.Force)
	if err != nil {
		return Result{}, err
	}
	// A record that was never in the trash has no value to go back to.
	if status := recordType.Status(change.Before); status.Trashed != recordType.Status(change.After).Trashed {
		plan = Prepare(plan.Type, plan.Base, plan.Type.Conventions.WithStatus(plan.Content, status))
	}
	return s.Commit(ctx, plan, options)
}

func (s Saver) undoDelete(ctx context.Context, change store.Change, options Options) (Result, error) {
	recordType, err := s.typeNamed(ctx, change.Type)
	if err != nil {
		return Result{}, err
	}
	extras, err := s.extrasToRestore(ctx, change, options.Force)
	if err != nil {
		return Result{}, err
	}
	// Cordra would take an empty secret for the secret itself.
	content, hadSecrets := recordType.AwaitingSecrets(change.Before, nil)
	options.Force = true
	result, err := s.Commit(ctx, Prepare(recordType, nil, content).WithID(change.ID, "").WithExtras(extras), options)
	invalid, isInvalid := errors.AsType[*client.InvalidError](err)
	if isInvalid {
		// Another undo may have taken the id in the meantime.
		if current, err := s.Repository.Get(ctx, change.ID); err == nil {
			return Result{Record: current, Unchanged: true}, nil
		}
	}
	if isInvalid && hadSecrets {
		refusal := client.Errorf(client.ErrForbidden, "%s cannot come back without its password or secret, which no history keeps (%s)", change.ID, reasonOf(invalid, s.Wording))
		return result, hint.With(refusal, "write it to a file with %s, fill that in, and run %s%s",
			hint.Command("history show %d --before", change.Number), hint.Command("create %s FILE --id %s", change.Type, change.ID), accessAdvice(extras))
	}
	return result, err
}

func accessAdvice(extras *record.Node) string {
	if extras.Len() == 0 {
		return ""
	}
	return " with --readers and --writers, since it had " + extras.Compact()
}

// extrasToRestore refuses, unless forced, to bring a record back more open than it may have been.
func (s Saver) extrasToRestore(ctx context.Context, change store.Change, force bool) (*record.Node, error) {
	keeper, keeps := s.Repository.(client.ExtrasKeeper)
	if !keeps {
		return nil, nil
	}
	obstacle := errors.New("it was deleted by an older kartotek, which kept no access list")
	if change.Extras != nil {
		obstacle = keeper.CheckExtras(ctx, change.Extras)
	}
	switch {
	case obstacle == nil:
		return change.Extras, nil
	case StopsAll(obstacle):
		return nil, obstacle
	case force:
		return nil, nil
	case change.Extras != nil:
		obstacle = fmt.Errorf("it had %s, and %w", change.Extras.Compact(), obstacle)
	}
	return nil, hint.With(client.Errorf(client.ErrForbidden, "%s was not brought back, since it might then be open to all: %v", change.ID, obstacle),
		"%s brings it back with its type's default access", hint.Command("undo %d --force", change.Number))
}

// undoCreate asks nobody, and so must take nothing with it but what the create made.
func (s Saver) undoCreate(ctx context.Context, made client.Record, options Options) (Result, error) {
	deletion, err := s.PlanDeletion(ctx, made.ID)
	if deletion.Referrers > 0 && s.areAllUndone(ctx, made.ID, options.AlsoUndone) {
		deletion.Referrers, err = 0, nil
	}
	if err != nil {
		return Result{}, err
	}
	if options.AlsoUndone[FilesOf(made.ID)] {
		return Result{}, nil
	}
	if deletion.Referrers > 0 {
		return Result{}, s.stillLinked(ctx, deletion)
	}
	// A hook may show something else in a version that nobody has touched.
	isUntouched := deletion.mayHide && made.Version != "" && made.Version == deletion.Record.Version
	var paths []string
	for _, later := range alterations(deletion.Type, made.Content, deletion.Type.WithoutSecrets(deletion.Record.Content)) {
		if !later.Slot().IsHidden() && !isUntouched {
			paths = append(paths, cmp.Or(later.Path().String(), "/"))
		}
	}
	if len(paths) > 0 {
		return Result{}, client.Errorf(&client.ConflictError{Base: made, Theirs: deletion.Record},
			"%s has been edited since it was created, at %s; undo those edits first, or delete it", made.ID, text.List(paths, 10))
	}
	// The content is as it was created, and so are the files that it lists. Any other may have come later.
	// A run has taken its own files off by now, and nobody reads its summary for what else has gone.
	if s.restoresFiles() && len(deletion.Files) > 0 && (options.Item != 0 || options.AlsoUndone != nil) {
		return Result{}, client.Errorf(&client.ConflictError{Base: made, Theirs: deletion.Record},
			"%s would go%s, which came later; undo that first, or delete it", made.ID, deletion.WithFiles())
	}
	if !s.restoresFiles() && slices.ContainsFunc(deletion.Files, func(file client.File) bool { return !file.IsInContent }) {
		return Result{}, client.Errorf(&client.ConflictError{Base: made, Theirs: deletion.Record},
			"%s would go%s, which no undo brings back; delete it if that is meant", made.ID, deletion.WithFiles())
	}
	return s.Delete(ctx, deletion, options)
}

// FilesOf is the key in Options.AlsoUndone for a record's files.
func FilesOf(id string) string { return string(store.Files) + " of " + id }

func (s Saver) areAllUndone(ctx context.Context, id string, alsoUndone map[string]bool) bool {
	lister, lists := s.Repository.(client.ReferrerLister)
	if !lists || alsoUndone == nil {
		return false
	}
	referrers, err := lister.Referrers(ctx, id)
	return err == nil && !slices.ContainsFunc(referrers, func(referrer string) bool { return !alsoUndone[referrer] })
}
