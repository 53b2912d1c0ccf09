package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

// statusNote names a status that is out of the ordinary, or gives "".
func statusNote(status schema.Status) string {
	switch {
	case status.Trashed:
		return "in the trash"
	case status.HasVisibility && !status.Published:
		return "unpublished"
	}
	return ""
}

func (a *app) selectedStatus() schema.Status {
	r, _ := a.selected()
	return r.TypeIn(a.types).Status(r.Content)
}

// transitionAction changes the selected record's status, if it does not have the wanted one already.
func transitionAction(spec, label string, transition save.Transition, isDone func(schema.Status) bool) *action {
	blocked := func(a *app) string {
		status := a.selectedStatus()
		return cmp.Or(refusalOnSelected(save.Update)(a), transition.Refusal(status), because(isDone(status), "That is how it is already"))
	}
	return anywhere(spec, label, func(a *app) {
		r, _ := a.selected()
		saver := a.session.Saver()
		load(a, "Saving", func(ctx context.Context) (save.Result, error) {
			return saver.Transit(ctx, r.ID, transition, save.Options{})
		}, func(result save.Result) {
			a.adopt(result.Record)
			a.confirm(text.Capitalise(transition.Done) + " " + r.ID)
		})
	}).unless(blocked).afterResults()
}

func deleteSelected(a *app) {
	selected, _ := a.selected()
	session := a.session
	load(a, "Looking for links to "+selected.ID, func(ctx context.Context) (save.Deletion, error) {
		return session.Saver().PlanDeletion(ctx, selected.ID)
	}, func(deletion save.Deletion) {
		a.push(&question{
			heading: text.Capitalise(deletion.Verb()) + " " + deletion.Record.ID + "?", verb: deletion.Verb(),
			text: fmt.Sprintf("%s\n\n%s", text.Shorten(a.titleOf(deletion.Record), 200)+deletion.WithFiles(), deletion.Caution()),
			then: func() { a.delete(deletion, save.Options{}) },
		})
	})
}

func (a *app) delete(deletion save.Deletion, options save.Options) {
	session, id := a.session, deletion.Record.ID
	block(a, "Deleting "+id, func(ctx context.Context) (save.Result, error) {
		return ops.Delete(ctx, session, deletion, options)
	}, func(result save.Result, err error) {
		_, lacksCopy := errors.AsType[*save.NoCopyError](err)
		switch {
		case lacksCopy:
			a.push(&question{
				heading: "Delete " + id + " for good?", text: a.sentence(err) + ".", verb: "delete",
				then: func() { a.delete(deletion, save.Options{WithoutCopy: true}) },
			})
		case err != nil:
			a.countUnsent()
			a.failed(err, func() { a.delete(deletion, options) })
		default:
			a.deleted(deletion, result)
		}
	})
}

func (a *app) deleted(deletion save.Deletion, result save.Result) {
	id, canUndo := deletion.Record.ID, deletion.CanUndo && !deletion.ToTrash && result.Unlogged == nil
	a.confirm(text.Capitalise(deletion.Done(id)) + because(canUndo, a.keyed("; {record.undo} brings it back")))
	if deletion.ToTrash {
		a.adopt(result.Record)
		return
	}
	if v, viewing := a.top().(*viewer); viewing && v.record.ID == id {
		a.close(v)
	}
	a.forget(id)
}

// forget takes a deleted record off the lists.
func (a *app) forget(id string) {
	for _, b := range screensOf[*browser](a) {
		b.recordDeleted(a, id)
	}
	session := a.session
	a.titles.missing[id] = true
	a.inBackground(func(ctx context.Context) error { return session.Store.ForgetRecord(ctx, session.Scope(), id) })
}

func (a *app) otherTypes() schema.Types {
	r, _ := a.selected()
	return ops.RetypeTargets(a.session, a.types, r)
}

func cannotRetype(a *app) string {
	return cmp.Or(cannotEdit(a), because(len(a.otherTypes()) == 0, "There is no other type that this record could have"))
}

func retypeSelected(a *app) {
	selected, _ := a.selected()
	a.push(newMenu("Change the type to", typeChoices(a.otherTypes(), func(target *schema.Type) {
		a.read(selected.ID, func(r client.Record) {
			if target.Conventions == nil {
				a.openEditor(target, &r, r.Content)
				a.say("This is the record as " + target.Label + a.keyed(", with every value kept; {edit.save} saves it so"))
				return
			}
			converted, err := ops.Retype(a.session, r, r.TypeIn(a.types), target)
			if err != nil {
				a.complain(err)
				return
			}
			changes := r.TypeIn(a.types).ChangesInto(target, r.Content, converted)
			a.openEditor(target, &r, r.Content).form.Replace(converted, nil)
			a.push(&page{heading: "What would change as " + target.Label, content: func(width int) []string {
				return slices.Concat(
					paragraph(style.Caution, "What has only a - has no place in that type. Nothing is saved yet: the form is behind this page, and you can discard it there.", width),
					changeList(changes, a.linkTitle, width))
			}})
		})
	})))
}

func reindexSelected(a *app) {
	r, _ := a.selected()
	session := a.session
	load(a, "Indexing "+r.ID, func(ctx context.Context) (struct{}, error) {
		return struct{}{}, ops.Reindex(ctx, session, r.ID, false)
	}, func(struct{}) { a.confirm("Indexed " + r.ID + " again") })
}
