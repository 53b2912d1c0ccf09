package table

import (
	"context"
	"slices"
	"strings"
	"sync"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Row is one version of a record whose cells are being changed. It never changes, and may be used from several goroutines.
type Row struct {
	Type    *schema.Type
	Base    *client.Record
	Content *record.Node

	describer *save.Describer
	described func() store.Edit
	// Problems are those that would stop its save.
	Problems func() []schema.Problem
}

// NewRow has no changes yet.
func NewRow(recordType *schema.Type, base client.Record) *Row {
	unchanged := &Row{Type: recordType, Base: &base, describer: save.NewDescriber(recordType, &base)}
	return unchanged.With(base.Content)
}

// With is the row with other content.
func (r *Row) With(content *record.Node) *Row {
	next := &Row{Type: r.Type, Base: r.Base, Content: content, describer: r.describer}
	next.described = sync.OnceValue(func() store.Edit { return next.describer.Describe(content) })
	next.Problems = sync.OnceValue(func() []schema.Problem { return save.Prepare(next.Type, next.Base, content).Blocking })
	return next
}

// IsChanged overlooks blank repeats.
func (r *Row) IsChanged() bool { return r != nil && record.DifferOncePruned(r.Base.Content, r.Content) }

// Edits are the unsaved changes of a table.
type Edits struct {
	// rows are the changed ones, in the order of their first changes. The slice is replaced, never written to.
	rows       []*Row
	byID       map[string]*Row
	undo, redo []Step
	// Version goes up with each change.
	Version int
}

// Step is what one undo takes back.
type Step struct {
	// Column is where it was made.
	Column        string
	Before, After []*Row
}

// Row is nil for a record without changes.
func (e *Edits) Row(id string) *Row { return e.byID[id] }

// Rows lists the changed records. The caller must not change the slice.
func (e *Edits) Rows() []*Row { return e.rows }

// Set puts rows in the place of their earlier versions, with no step to undo.
func (e *Edits) Set(rows ...*Row) {
	if e.byID == nil {
		e.byID = map[string]*Row{}
	}
	all := slices.Clone(e.rows)
	for _, row := range rows {
		switch id := row.Base.ID; {
		case !row.IsChanged():
			delete(e.byID, id)
		case e.byID[id] == nil:
			all, e.byID[id] = append(all, row), row
		default:
			e.byID[id] = row
		}
	}
	e.rows = nil
	for _, row := range all {
		if now := e.byID[row.Base.ID]; now != nil {
			e.rows = append(e.rows, now)
		}
	}
	e.Version++
}

// Apply makes a step that can be undone.
func (e *Edits) Apply(step Step) {
	e.Set(step.After...)
	e.undo, e.redo = append(e.undo, step), nil
}

// CanUndo reports whether a step is left.
func (e *Edits) CanUndo() bool { return len(e.undo) > 0 }

// CanRedo reports whether one has just been taken back.
func (e *Edits) CanRedo() bool { return len(e.redo) > 0 }

// Undo takes back the last step, and gives it.
func (e *Edits) Undo() Step {
	step := e.undo[len(e.undo)-1]
	e.undo, e.redo = e.undo[:len(e.undo)-1], append(e.redo, step)
	e.Set(step.Before...)
	return step
}

// Redo makes the last undone step again, and gives it.
func (e *Edits) Redo() Step {
	step := e.redo[len(e.redo)-1]
	e.redo, e.undo = e.redo[:len(e.redo)-1], append(e.undo, step)
	e.Set(step.After...)
	return step
}

// Reset starts again from some rows, each of which is one step to undo.
func (e *Edits) Reset(rows []*Row) {
	*e = Edits{Version: e.Version}
	e.Set(rows...)
	for _, row := range e.rows {
		e.undo = append(e.undo, Step{Before: []*Row{row.With(row.Base.Content)}, After: []*Row{row}})
	}
}

// OnTopOf makes a row's changes in a newer version of its record. It reports whether one of them replaces a value that is new there.
func (r *Row) OnTopOf(newer client.Record) (_ *Row, clashes bool) {
	merged, found := r.Type.Merge(r.Base.Content, r.Content, newer.Content, nil)
	return NewRow(r.Type, newer).With(merged), len(found) > 0
}

// Propose makes a run's items of some rows.
func Propose(e *bulk.Engine, rows []*Row, force bool) bulk.Proposals {
	return func(ctx context.Context, take func(store.Item) error) error {
		return bulk.InOrder(ctx, e.Parallel, func(_ context.Context, give func(*Row) error) error {
			for _, row := range rows {
				if err := give(row); err != nil {
					return err
				}
			}
			return nil
		}, func(ctx context.Context, row *Row) (store.Item, error) {
			item, err := e.Propose(ctx, row.Type, row.Base, row.Content, force)
			if err == nil && item.State == store.Pending && row.clashes(ctx, e) {
				item.Note = strings.TrimSpace("someone has changed the same value since it was listed, so saving will find a conflict\n" + item.Note)
			}
			return item, err
		}, take)
	}
}

// clashes is false for a record that cannot be read, which the run will tell of.
func (r *Row) clashes(ctx context.Context, e *bulk.Engine) bool {
	current, err := e.Get(ctx, r.Base.ID)
	if err != nil || current.Type != r.Base.Type {
		return false
	}
	_, clashes := r.OnTopOf(current)
	return clashes
}
