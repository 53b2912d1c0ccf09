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
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/app/template"
	"kartotek/internal/hint"
)

// withDraft gives the work of a save, which first makes sure of the draft that is to go with it.
func withDraft[T any](a *app, e *editor, options save.Options, work func(context.Context, save.Options) (T, error)) func(context.Context) (T, error) {
	e.offerDraft(a)
	keeper := e.draft.keeper
	options.StandIn = e.standIn
	return func(ctx context.Context) (T, error) {
		if keeper != nil {
			options.Draft, _ = keeper.Flush(ctx) // a draft that cannot be written is all the more reason to save
		}
		return work(ctx, options)
	}
}

func (r *review) save(a *app, options save.Options) {
	s, plan := a.session, r.plan
	block(a, "Saving", withDraft(a, r.editor, options, func(ctx context.Context, options save.Options) (ops.Saved, error) {
		return ops.Save(ctx, s, plan, ops.SaveOptions{Options: options})
	}), func(saved ops.Saved, err error) {
		switch {
		case err != nil:
			r.refused(a, err, options)
		case saved.Entry != nil:
			r.queued(a, saved)
		default:
			r.saved(a, saved.Result)
		}
	})
}

// refused leaves the form as it was, unless the outbox has the work.
func (r *review) refused(a *app, err error, options save.Options) {
	if errors.Is(err, client.ErrSignIn) {
		a.failed(err, func() { r.save(a, options) })
		return
	}
	if errors.Is(err, client.ErrMayErase) {
		options.MayErase = true
		a.askToErase(err, func() { r.save(a, options) })
		return
	}
	a.close(r)
	var (
		invalid   *client.InvalidError
		conflict  *client.ConflictError
		deleted   *save.DeletedError
		unsettled *save.UnsettledError
	)
	switch {
	case errors.As(err, &invalid):
		r.editor.form.Refuse(invalid.Problems)
		a.complain(errors.New("the record was refused, and nothing was saved"))
	case errors.As(err, &conflict):
		a.showMerge(r.editor, save.NewMerge(r.plan, conflict.Theirs), r.goesOn)
	case errors.As(err, &deleted) && refusal(save.Create)(a) == "":
		a.offerAsNew(r.editor)
	case errors.As(err, &unsettled):
		if r.leaveEditor(a, leaveDraft); r.editor.whenSaved != nil {
			r.editor.whenSaved(r.standingIn(a, unsettled.StandIn))
		}
		if a.countUnsent(); len(a.stack) > 0 {
			err = fmt.Errorf("outcome unknown: the save was not confirmed, and %s. %s", unsettled.Reason(),
				a.keyed("It is in the outbox ({record.outbox} in the list), which checks the server before it sends anything"))
		}
		a.giveUp(err)
	case save.CanWait(err) && a.session.Profile.Name != "":
		a.push(newMenu("Not saved", []choice{{Label: "Keep editing"}, {Label: "Put it in the outbox, to send later", Value: func() { r.queueWith(a, options) }}}))
		a.complain(err)
	default:
		a.complain(err)
	}
}

func (a *app) askToErase(danger error, goAhead func()) {
	a.push(&question{heading: "Go ahead, although it may erase hidden values?", text: a.sentence(danger) + ". No undo brings them back.", verb: "go ahead", then: goAhead})
}

// loadErasing is load for a write that may have to be asked about first.
func loadErasing[T any](a *app, s *session.Session, label string, work func(context.Context, *session.Session) (T, error), done func(T)) {
	block(a, label, func(ctx context.Context) (T, error) { return work(ctx, s) }, func(result T, err error) {
		switch {
		case errors.Is(err, client.ErrMayErase):
			a.askToErase(err, func() { loadErasing(a, s.Erasing(), label, work, done) })
		case err != nil:
			a.failed(err, func() { loadErasing(a, s, label, work, done) })
		default:
			done(result)
		}
	})
}

func (r *review) leaveEditor(a *app, end func(context.Context, *store.Keeper) error) {
	a.letGo(r.editor, end)
	a.stack = a.stack[:slices.Index(a.stack, screen(r.editor))]
}

func (r *review) cannotQueue(a *app) string {
	return cmp.Or(because(a.session.Profile.Name == "", "A file has no outbox"), because(len(r.plan.Blocking) > 0, "This one cannot be saved yet; press {review.save}"))
}

func (r *review) queue(a *app) { r.queueWith(a, save.Options{}) }

func (r *review) queueWith(a *app, options save.Options) {
	s, plan := a.session, r.plan
	load(a, "Queueing", withDraft(a, r.editor, options, func(ctx context.Context, options save.Options) (ops.Saved, error) {
		return ops.Queue(ctx, s, plan, options)
	}), func(saved ops.Saved) { r.queued(a, saved) })
}

func (r *review) queued(a *app, saved ops.Saved) {
	entry := saved.Entry
	if entry == nil { // a merge has left nothing to save
		r.saved(a, saved.Result)
		return
	}
	r.leaveEditor(a, leaveDraft)
	a.countUnsent()
	a.showQueued(r.plan)
	if r.plan.Base == nil {
		r.standingIn(a, entry.StandIn)
	}
	if a.start.isSingleEdit() {
		note := a.session.Wording.Sprintf("Queued %s as entry %d; %s sends it", entry.Name(), entry.Number, hint.Command("push"))
		a.outcome.Notes = append(a.outcome.Notes, note)
	}
	r.goOn(a, saved.Record, func() {
		a.confirm(fmt.Sprintf("Queued as entry %d", entry.Number) + a.keyed("; {record.outbox} in the list of records opens the outbox"))
	})
}

// standingIn is a new record that is in the outbox, as link pickers will offer it.
func (r *review) standingIn(a *app, standIn string) client.Record {
	queued := client.Record{ID: r.plan.IDMeanwhile(standIn), Type: r.plan.Type.Name, Content: r.plan.Content}
	a.noteChoice(a.describeCandidate(queued, false))
	return queued
}

func (r *review) saved(a *app, result save.Result) {
	stored := result.Record
	if a.stack[0] == r.editor {
		a.outcome.Saved, a.outcome.Altered = append(a.outcome.Saved, stored), append(a.outcome.Altered, result.Altered...)
		if result.Unlogged != nil {
			a.outcome.Notes = append(a.outcome.Notes, "warning: "+a.session.Wording.Error(result.Unlogged))
		}
	}
	r.leaveEditor(a, dropDraft)
	a.adopt(stored)
	if r.plan.Base == nil {
		for _, b := range screensOf[*browser](a) {
			b.search(a, 0, stored.ID)
		}
	}
	r.goOn(a, stored, func() {
		if r.plan.Base == nil && !r.goesOn && r.editor.whenSaved == nil {
			v := &viewer{}
			v.show(a, stored)
			a.push(v)
		}
		if a.confirm("Saved " + stored.ID); result.Unlogged != nil {
			a.complain(result.Unlogged)
		}
		if len(result.Altered) > 0 {
			a.typedAhead = nil
			a.push(alteredPage(a, result))
		}
	})
}

// goOn does what follows a save, made or queued, and then has it announced unless the program ends.
func (r *review) goOn(a *app, stored client.Record, announce func()) {
	e, session := r.editor, a.session
	follow := func(startNext func()) {
		switch {
		case r.goesOn:
			startNext()
		case len(a.stack) == 0:
			a.quit()
			return
		case e.whenSaved != nil:
			e.whenSaved(stored)
		}
		announce()
	}
	if e.template == "" {
		follow(func() { a.create(e.recordType) })
		return
	}
	block(a, "Counting on", func(ctx context.Context) (template.Template, error) {
		return session.Store.AdvanceTemplate(ctx, session.Profile.Name, e.template, stored.Content)
	}, func(advanced template.Template, err error) {
		r.goesOn = r.goesOn && err == nil
		if follow(func() { a.createFrom(advanced) }); err != nil {
			a.giveUp(fmt.Errorf("%s was saved, but its template was not counted on: %w", stored.ID, err))
		}
	})
}
