package details

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func selectedStatus(ui shell.Context) schema.Status {
	r, _ := records.Selected(ui)
	return r.TypeIn(ui.Types()).Status(r.Content)
}

// TransitionAction changes the selected record's status, if it does not have the wanted one already.
func TransitionAction(spec, label string, transition save.Transition) *shell.Action {
	blocked := func(ui shell.Context) string {
		status := selectedStatus(ui)
		reason := cmp.Or(records.RefusalOnSelected(save.Update)(ui), transition.Refusal(status))
		return cmp.Or(reason, text.If(reason == "" && transition.IsMade(status) && !filesMayLag(ui, transition), "That is how it is already"))
	}
	return shell.Anywhere(spec, label, func(ui shell.Context) {
		r, _ := records.Selected(ui)
		saver := ui.Session().Saver()
		shell.Load(ui, "Saving", func(ctx context.Context) (save.Result, error) {
			return saver.Transit(ctx, r.ID, transition, save.Options{})
		}, func(result save.Result) {
			records.Adopt(ui, result.Record)
			if result.Unchanged {
				ui.Say(r.ID + " is " + transition.Done + " already")
			} else {
				ui.Confirm(text.Capitalise(transition.Done) + " " + r.ID)
			}
			offerTransitionToFiles(ui, result.Record, transition)
		})
	}).Unless(blocked).AfterResults()
}

func DeleteSelected(ui shell.Context) {
	selected, _ := records.Selected(ui)
	session := ui.Session()
	shell.Load(ui, "Looking for links to "+selected.ID, func(ctx context.Context) (ops.Removal, error) {
		return ops.PlanRemoval(ctx, session, selected.ID)
	}, func(deletion ops.Removal) {
		if deletion.IsHeld {
			askToDeleteHeld(ui, deletion)
			return
		}
		ui.Push(&shell.Question{
			Heading: text.Capitalise(deletion.Verb()) + " " + deletion.Record.ID + "?", Verb: deletion.Verb(),
			Text: fmt.Sprintf("%s\n\n%s", text.Shorten(records.TitleOf(ui, deletion.Record), 200)+deletion.WithFiles(), deletion.Caution()),
			Then: func() { deleteRecord(ui, deletion, save.Options{}) },
		})
	})
}

func deleteRecord(ui shell.Context, deletion ops.Removal, options save.Options) {
	session, id := ui.Session(), deletion.Record.ID
	shell.Block(ui, "Deleting "+id, func(ctx context.Context) (save.Result, error) {
		return ops.Delete(ctx, session, deletion.Deletion, options)
	}, func(result save.Result, err error) {
		_, lacksCopy := errors.AsType[*save.NoCopyError](err)
		switch {
		case lacksCopy:
			ui.Push(&shell.Question{
				Heading: "Delete " + id + " for good?", Text: ui.Sentence(err) + ".", Verb: "delete",
				Then: func() { deleteRecord(ui, deletion, save.Options{WithoutCopy: true}) },
			})
		case err != nil:
			records.CountUnsent(ui)
			ui.Failed(err, func() { deleteRecord(ui, deletion, options) })
		default:
			showDeleted(ui, deletion.Deletion, result)
			offerToFiles(ui, deletion.Followers)
		}
	})
}

func showDeleted(ui shell.Context, deletion save.Deletion, result save.Result) {
	id, canUndo := deletion.Record.ID, deletion.CanUndo && !deletion.ToTrash && result.Unlogged == nil
	ui.Confirm(text.Capitalise(deletion.Done(id)) + text.If(canUndo, ui.Keyed("; {record.undo} brings it back")))
	if deletion.ToTrash {
		records.Adopt(ui, result.Record)
		return
	}
	if v, viewing := ui.Top().(*Viewer); viewing && v.record.ID == id {
		ui.Close(v)
	}
	records.Forget(ui, id)
}

func ReindexSelected(ui shell.Context) {
	r, _ := records.Selected(ui)
	session := ui.Session()
	shell.Load(ui, "Indexing "+r.ID, func(ctx context.Context) (struct{}, error) {
		return struct{}{}, ops.Reindex(ctx, session, r.ID, false)
	}, func(struct{}) { ui.Confirm("Indexed " + r.ID + " again") })
}
