package save

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/store"
	"kartotek/internal/text"
)

// LastChange is the latest change by this profile and this user of the repository.
func (s Saver) LastChange(ctx context.Context) (store.Change, error) {
	user, err := s.User(ctx)
	if err != nil {
		return store.Change{}, err
	}
	return s.Journal.Store.LastChange(ctx, s.Journal.Profile, user)
}

// CannotUndo says why a change cannot be reversed in this repository, or gives "". It does no I/O.
func (s Saver) CannotUndo(change store.Change) string {
	if _, recreates := s.Repository.(client.Recreator); change.Did == store.Deleted && !recreates {
		return fmt.Sprintf("this repository cannot bring back a deleted record; `kartotek history show %d --before` prints it for `kartotek create`", change.Number)
	}
	return ""
}

// Undo reverses a change on the server, and keeps later edits to other fields.
// It is a change itself, and so can be undone. The result's record has no content if it is gone.
func (s Saver) Undo(ctx context.Context, change store.Change, options Options) (Result, error) {
	if reason := s.CannotUndo(change); reason != "" {
		return Result{}, client.Errorf(client.ErrForbidden, "%s", reason)
	}
	options.Merge, options.Undoes = true, change.Number
	current, recordType, err := s.Read(ctx, change.ID)
	switch isGone := errors.Is(err, client.ErrNotFound); {
	case isGone && change.Did == store.Deleted:
		return s.undoDelete(ctx, change, options)
	case isGone && change.Did == store.Created, err == nil && change.Did == store.Created && recordType.Status(current.Content).Trashed:
		return Result{Record: client.Record{ID: change.ID}, Unchanged: true}, nil
	case isGone:
		return Result{}, client.Errorf(client.ErrNotFound, "%s has been deleted since; undo that first, if `kartotek history %[1]s` has it", change.ID)
	case err != nil:
		return Result{}, err
	case change.Did == store.Deleted:
		return Result{Record: current, Unchanged: true}, nil
	}
	made := client.Record{ID: change.ID, Type: change.Type, Content: change.After}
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
	plan, err := NewMerge(Plan{Type: recordType, Base: &made, Content: change.Before}, current).cleanPlan(options.Force)
	if err != nil {
		return Result{}, err
	}
	// A record that was never in the trash has no value to go back to.
	if before := recordType.Status(change.Before); before.Trashed != recordType.Status(change.After).Trashed {
		plan = Prepare(plan.Type, plan.Base, plan.Type.Conventions.WithStatus(plan.Content, before))
	}
	return s.Commit(ctx, plan, options)
}

func (s Saver) undoDelete(ctx context.Context, change store.Change, options Options) (Result, error) {
	recordType, err := s.typeNamed(ctx, change.Type)
	if err != nil {
		return Result{}, err
	}
	plan := Prepare(recordType, nil, change.Before)
	plan.id, options.Force = change.ID, true
	return s.Commit(ctx, plan, options)
}

// undoCreate asks nobody, and so must take nothing with it but what the create made.
func (s Saver) undoCreate(ctx context.Context, made client.Record, options Options) (Result, error) {
	deletion, err := s.PlanDeletion(ctx, made.ID)
	if err != nil {
		return Result{}, err
	}
	if deletion.Referrers > 0 {
		return Result{}, s.stillLinked(ctx, deletion)
	}
	var paths []string
	for _, later := range alterations(deletion.Type, made.Content, deletion.Type.WithoutSecrets(deletion.Record.Content)) {
		if !later.Slot().IsHidden() {
			paths = append(paths, cmp.Or(later.Path().String(), "/"))
		}
	}
	if len(paths) > 0 {
		return Result{}, client.Errorf(&client.ConflictError{Base: made, Theirs: deletion.Record},
			"%s has been edited since it was created, at %s; undo those edits first, or delete it", made.ID, text.List(paths, 10))
	}
	// The content is as it was created, and so are the files that it lists. Any other may have come later.
	if slices.ContainsFunc(deletion.Files, func(file client.File) bool { return !file.IsInContent }) {
		return Result{}, client.Errorf(&client.ConflictError{Base: made, Theirs: deletion.Record},
			"%s would go%s, which no undo brings back; delete it if that is meant", made.ID, deletion.WithFiles())
	}
	return s.Delete(ctx, deletion, options)
}
