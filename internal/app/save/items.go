package save

import (
	"context"
	"errors"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Task is an item of a run, with what could be worked out before its turn.
type Task struct {
	store.Item
	// plan is nil unless it has been made ahead, and undone unless it has been read ahead.
	plan   *Plan
	undone *store.Change
}

// PlanAhead does what it can for some items while earlier ones are written. No change of types may come between.
func (s Saver) PlanAhead(ctx context.Context, items []store.Item) ([]Task, error) {
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return nil, err
	}
	tasks := make([]Task, len(items))
	var undone []int64
	for i, item := range items {
		tasks[i].Item = item
		if item.Undoes != 0 {
			undone = append(undone, item.Undoes)
		} else {
			tasks[i].plan = new(planBy(types.Of(item.Type), item.Edit))
		}
	}
	if len(undone) == 0 {
		return tasks, nil
	}
	changes, err := s.Journal.Store.Changes(ctx, s.Journal.Scope, undone)
	for i, task := range tasks {
		if change, isThere := changes[task.Undoes]; isThere {
			tasks[i].undone = &change
			tasks[i].plan = planOfExactUndo(types.Of(change.Type), change)
		}
	}
	return tasks, err
}

// Do carries a task out.
func (s Saver) Do(ctx context.Context, task Task, options Options) (Result, error) {
	if task.Undoes != 0 {
		return s.doUndo(ctx, task, options)
	}
	if task.Effect == store.Deletes {
		return s.doDelete(ctx, task, options)
	}
	s, options.StandIn = s.on(task.Edit), task.StandIn
	if task.plan != nil && client.StandInOf(task.ID) == "" {
		return s.Commit(ctx, *task.plan, options)
	}
	plan, err := s.PlanOf(ctx, task.Edit)
	if err != nil {
		return Result{}, err
	}
	return s.Commit(ctx, plan, options)
}

// doDelete asks nobody, and so takes nothing that was not in the preview.
func (s Saver) doDelete(ctx context.Context, task Task, options Options) (Result, error) {
	deletion, err := s.PlanDeletion(ctx, task.ID)
	if errors.Is(err, client.ErrNotFound) || deletion.Type != nil && deletion.Type.Status(deletion.Record.Content).Trashed {
		return Result{Record: client.Record{ID: task.ID}, Unchanged: true}, nil
	}
	if err != nil {
		return Result{}, err
	}
	if deletion.Referrers > 0 {
		return Result{}, s.stillLinked(ctx, deletion)
	}
	if len(deletion.Files) > 0 || !AreAlike(deletion.Type, task.Before, deletion.Type.WithoutSecrets(deletion.Record.Content)) {
		return Result{}, client.Errorf(&client.ConflictError{Base: *task.Base(), Theirs: deletion.Record}, "%s has been changed since the preview, so it stays", task.ID)
	}
	return s.Delete(ctx, deletion, options)
}

func (s Saver) doUndo(ctx context.Context, task Task, options Options) (Result, error) {
	if task.undone != nil {
		return s.undo(ctx, *task.undone, task.plan, options)
	}
	change, err := s.Journal.Store.Change(ctx, s.Journal.Scope, task.Undoes)
	if err != nil {
		return Result{}, err
	}
	return s.Undo(ctx, change, options)
}

// PlanOf plans a stored edit anew, by the definitions as they are now.
func (s Saver) PlanOf(ctx context.Context, entry store.Edit) (Plan, error) {
	recordType, err := s.typeNamed(ctx, entry.Type)
	if err == nil && entry.Before != nil {
		entry.ID, err = s.realID(ctx, entry.ID)
	}
	if err != nil {
		return Plan{Type: recordType, Base: entry.Base()}, err
	}
	return planBy(recordType, entry), nil
}

func planBy(recordType *schema.Type, entry store.Edit) Plan {
	if entry.After == nil {
		return Plan{Type: recordType, Base: entry.Base()}
	}
	plan := Prepare(recordType, entry.Base(), entry.After)
	if plan.Base == nil {
		plan = plan.WithID(entry.ID, entry.Suffix).WithExtras(entry.Extras)
	}
	if entry.Part == store.Content && len(entry.Differences) > 0 && record.Equal(plan.Content, entry.After) {
		plan.described = &entry
	}
	return plan
}
