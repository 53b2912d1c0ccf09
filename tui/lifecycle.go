package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/text"
	"kartotek/schema"
)

func selectedStatus(ui Context) schema.Status {
	r, _ := selectedRecord(ui)
	return r.TypeIn(ui.types()).Status(r.Content)
}

// transitionAction changes the selected record's status, if it does not have the wanted one already.
func transitionAction(spec, label string, transition save.Transition, isDone func(schema.Status) bool) *action {
	blocked := func(ui Context) string {
		status := selectedStatus(ui)
		return cmp.Or(refusalOnSelected(save.Update)(ui), transition.Refusal(status), text.If(isDone(status), "That is how it is already"))
	}
	return anywhere(spec, label, func(ui Context) {
		r, _ := selectedRecord(ui)
		saver := ui.session().Saver()
		load(ui, "Saving", func(ctx context.Context) (save.Result, error) {
			return saver.Transit(ctx, r.ID, transition, save.Options{})
		}, func(result save.Result) {
			adopt(ui, result.Record)
			ui.confirm(text.Capitalise(transition.Done) + " " + r.ID)
		})
	}).unless(blocked).afterResults()
}

func deleteSelected(ui Context) {
	selected, _ := selectedRecord(ui)
	session := ui.session()
	load(ui, "Looking for links to "+selected.ID, func(ctx context.Context) (save.Deletion, error) {
		return session.Saver().PlanDeletion(ctx, selected.ID)
	}, func(deletion save.Deletion) {
		ui.push(&question{
			heading: text.Capitalise(deletion.Verb()) + " " + deletion.Record.ID + "?", verb: deletion.Verb(),
			text: fmt.Sprintf("%s\n\n%s", text.Shorten(titleOf(ui, deletion.Record), 200)+deletion.WithFiles(), deletion.Caution()),
			then: func() { deleteRecord(ui, deletion, save.Options{}) },
		})
	})
}

func deleteRecord(ui Context, deletion save.Deletion, options save.Options) {
	session, id := ui.session(), deletion.Record.ID
	block(ui, "Deleting "+id, func(ctx context.Context) (save.Result, error) {
		return ops.Delete(ctx, session, deletion, options)
	}, func(result save.Result, err error) {
		_, lacksCopy := errors.AsType[*save.NoCopyError](err)
		switch {
		case lacksCopy:
			ui.push(&question{
				heading: "Delete " + id + " for good?", text: ui.sentence(err) + ".", verb: "delete",
				then: func() { deleteRecord(ui, deletion, save.Options{WithoutCopy: true}) },
			})
		case err != nil:
			countUnsent(ui)
			ui.failed(err, func() { deleteRecord(ui, deletion, options) })
		default:
			showDeleted(ui, deletion, result)
		}
	})
}

func showDeleted(ui Context, deletion save.Deletion, result save.Result) {
	id, canUndo := deletion.Record.ID, deletion.CanUndo && !deletion.ToTrash && result.Unlogged == nil
	ui.confirm(text.Capitalise(deletion.Done(id)) + text.If(canUndo, ui.keyed("; {record.undo} brings it back")))
	if deletion.ToTrash {
		adopt(ui, result.Record)
		return
	}
	if v, viewing := ui.top().(*viewer); viewing && v.record.ID == id {
		ui.close(v)
	}
	forgetRecord(ui, id)
}

func reindexSelected(ui Context) {
	r, _ := selectedRecord(ui)
	session := ui.session()
	load(ui, "Indexing "+r.ID, func(ctx context.Context) (struct{}, error) {
		return struct{}{}, ops.Reindex(ctx, session, r.ID, false)
	}, func(struct{}) { ui.confirm("Indexed " + r.ID + " again") })
}
