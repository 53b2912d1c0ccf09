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
	"kartotek/internal/app/store"
	"kartotek/internal/app/template"
	"kartotek/internal/hint"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

// withDraft gives the work of a save, which first makes sure of the draft that is to go with it.
func withDraft[T any](ui Context, e *editor, options save.Options, work func(context.Context, save.Options) (T, error)) func(context.Context) (T, error) {
	e.offerDraft(ui)
	keeper := e.draft.keeper
	options.StandIn = e.standIn
	return func(ctx context.Context) (T, error) {
		if keeper != nil {
			options.Draft, _ = keeper.Flush(ctx) // a draft that cannot be written is all the more reason to save
		}
		return work(ctx, options)
	}
}

func (r *review) save(ui Context, options save.Options) {
	s, plan := ui.session(), r.plan
	block(ui, "Saving", withDraft(ui, r.editor, options, func(ctx context.Context, options save.Options) (ops.Saved, error) {
		return ops.Save(ctx, s, plan, ops.SaveOptions{Options: options})
	}), func(saved ops.Saved, err error) {
		switch {
		case err != nil:
			r.refused(ui, err, options)
		case saved.Entry != nil:
			r.queued(ui, saved)
		default:
			r.saved(ui, saved.Result)
		}
	})
}

// refused leaves the form as it was, unless the outbox has the work.
func (r *review) refused(ui Context, err error, options save.Options) {
	if errors.Is(err, client.ErrSignIn) {
		ui.failed(err, func() { r.save(ui, options) })
		return
	}
	if errors.Is(err, client.ErrMayErase) {
		options.MayErase = true
		askToErase(ui, err, func() { r.save(ui, options) })
		return
	}
	ui.close(r)
	var (
		invalid   *client.InvalidError
		conflict  *client.ConflictError
		deleted   *save.DeletedError
		unsettled *save.UnsettledError
	)
	switch {
	case errors.As(err, &invalid):
		r.editor.form.Refuse(invalid.Problems)
		ui.complain(errors.New("the record was refused, and nothing was saved"))
	case errors.As(err, &conflict):
		showMerge(ui, r.editor, save.NewMerge(r.plan, conflict.Theirs), r.goesOn)
	case errors.As(err, &deleted) && refusal(save.Create)(ui) == "":
		offerAsNew(ui, r.editor)
	case errors.As(err, &unsettled):
		r.leaveEditor(ui, leaveDraft)
		if r.editor.whenSaved != nil {
			r.editor.whenSaved(r.standingIn(ui, unsettled.StandIn))
		}
		countUnsent(ui)
		if !isBlank(ui) {
			err = fmt.Errorf("outcome unknown: the save was not confirmed, and %s. %s", unsettled.Reason(),
				ui.keyed("It is in the outbox ({record.outbox} in the list), which checks the server before it sends anything"))
		}
		ui.giveUp(err)
	case save.CanWait(err) && ui.session().Profile.Name != "":
		ui.push(newMenu("Not saved", []choice{{Label: "Keep editing"}, {Label: "Put it in the outbox, to send later", Value: func() { r.queueWith(ui, options) }}}))
		ui.complain(err)
	default:
		ui.complain(err)
	}
}

func (r *review) leaveEditor(ui Context, end func(context.Context, *store.Keeper) error) {
	releaseDraft(ui, r.editor, end)
	ui.leave(r.editor)
}

func (r *review) cannotQueue(ui Context) string {
	return cmp.Or(text.If(ui.session().Profile.Name == "", "A file has no outbox"), text.If(len(r.plan.Blocking) > 0, "This one cannot be saved yet; press {review.save}"))
}

func (r *review) queue(ui Context) { r.queueWith(ui, save.Options{}) }

func (r *review) queueWith(ui Context, options save.Options) {
	s, plan := ui.session(), r.plan
	load(ui, "Queueing", withDraft(ui, r.editor, options, func(ctx context.Context, options save.Options) (ops.Saved, error) {
		return ops.Queue(ctx, s, plan, options)
	}), func(saved ops.Saved) { r.queued(ui, saved) })
}

func (r *review) queued(ui Context, saved ops.Saved) {
	entry := saved.Entry
	if entry == nil { // a merge has left nothing to save
		r.saved(ui, saved.Result)
		return
	}
	r.leaveEditor(ui, leaveDraft)
	countUnsent(ui)
	showQueued(ui, r.plan)
	if r.plan.Base == nil {
		r.standingIn(ui, entry.StandIn)
	}
	if launched := launchOf(ui); launched.start.isSingleEdit() {
		note := ui.session().Wording.Sprintf("Queued %s as entry %d; %s sends it", entry.Name(), entry.Number, hint.Command("push"))
		launched.outcome.Notes = append(launched.outcome.Notes, note)
	}
	r.goOn(ui, saved.Record, func() {
		ui.confirm(fmt.Sprintf("Queued as entry %d", entry.Number) + ui.keyed("; {record.outbox} in the list of records opens the outbox"))
	})
}

// standingIn is a new record that is in the outbox, as link pickers will offer it.
func (r *review) standingIn(ui Context, standIn string) client.Record {
	queued := client.Record{ID: r.plan.IDMeanwhile(standIn), Type: r.plan.Type.Name, Content: r.plan.Content}
	noteChoice(ui, describeCandidate(ui, queued, false))
	return queued
}

func (r *review) saved(ui Context, result save.Result) {
	stored := result.Record
	if isBottom(ui, r.editor) {
		outcome := &launchOf(ui).outcome
		outcome.Saved = append(outcome.Saved, stored)
		outcome.Altered = append(outcome.Altered, result.Altered...)
		if result.Unlogged != nil {
			outcome.Notes = append(outcome.Notes, "warning: "+ui.session().Wording.Error(result.Unlogged))
		}
	}
	r.leaveEditor(ui, dropDraft)
	adopt(ui, stored)
	if r.plan.Base == nil {
		for _, b := range screensOf[recordList](ui) {
			b.showAdded(ui, stored.ID)
		}
	}
	r.goOn(ui, stored, func() {
		if r.plan.Base == nil && !r.goesOn && r.editor.whenSaved == nil {
			ui.routes().viewRecord(ui, stored)
		}
		if ui.confirm("Saved " + stored.ID); result.Unlogged != nil {
			ui.complain(result.Unlogged)
		}
		if len(result.Altered) > 0 {
			ui.dropTypedAhead()
			ui.push(alteredPage(ui, result))
		}
	})
}

// goOn does what follows a save, made or queued, and then has it announced unless the program ends.
func (r *review) goOn(ui Context, stored client.Record, announce func()) {
	e, session := r.editor, ui.session()
	follow := func(startNext func()) {
		switch {
		case r.goesOn:
			startNext()
		case isBlank(ui):
			ui.quit()
			return
		case e.whenSaved != nil:
			e.whenSaved(stored)
		}
		announce()
	}
	if e.template == "" {
		follow(func() { createBlank(ui, e.recordType) })
		return
	}
	block(ui, "Counting on", func(ctx context.Context) (template.Template, error) {
		return session.Store.AdvanceTemplate(ctx, session.Profile.Name, e.template, stored.Content)
	}, func(advanced template.Template, err error) {
		r.goesOn = r.goesOn && err == nil
		if follow(func() { createFrom(ui, advanced) }); err != nil {
			ui.giveUp(fmt.Errorf("%s was saved, but its template was not counted on: %w", stored.ID, err))
		}
	})
}

// showQueued shows a queued save wherever its record is, as the copy will from now on.
func showQueued(ui Context, plan save.Plan) {
	switch {
	case !ui.session().IsOffline():
	case plan.Base == nil:
		refreshAll(ui)
	default:
		queued := *plan.Base
		queued.Type, queued.Definition, queued.Content = plan.Type.Name, plan.Type, plan.Content
		adopt(ui, queued)
	}
}

func alteredPage(ui Context, result save.Result) *page {
	return &page{heading: "Saved " + result.Record.ID + ", with changes by the server", content: func(width int) []string {
		return slices.Concat(
			paragraph(style.Caution, "The server stored these values differently from how they were sent:", width),
			changeList(result.Altered, linkTitles(ui), width))
	}}
}
