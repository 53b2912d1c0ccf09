package edit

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
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// withDraft gives the work of a save, which first makes sure of the draft that is to go with it.
func withDraft[T any](ui shell.Context, e *Editor, options save.Options, work func(context.Context, save.Options) (T, error)) func(context.Context) (T, error) {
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

func (r *Review) save(ui shell.Context, options save.Options) {
	s, plan := ui.Session(), r.plan
	if reason := r.editor.waiting.cannotQueue(); reason != "" && s.IsOffline() {
		ui.Say(reason)
		return
	}
	shell.Block(ui, "Saving", withDraft(ui, r.editor, options, func(ctx context.Context, options save.Options) (ops.Saved, error) {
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
func (r *Review) refused(ui shell.Context, err error, options save.Options) {
	if errors.Is(err, client.ErrSignIn) {
		ui.Failed(err, func() { r.save(ui, options) })
		return
	}
	if errors.Is(err, client.ErrMayErase) {
		options.MayErase = true
		records.AskToErase(ui, err, func() { r.save(ui, options) })
		return
	}
	ui.Close(r)
	var (
		invalid   *client.InvalidError
		conflict  *client.ConflictError
		deleted   *save.DeletedError
		unsettled *save.UnsettledError
	)
	switch {
	case errors.As(err, &invalid):
		r.editor.Form.Refuse(invalid.Problems)
		ui.Complain(errors.New("the record was refused, and nothing was saved"))
	case errors.As(err, &conflict):
		showMerge(ui, r.editor, save.NewMerge(r.plan, conflict.Theirs), r.goesOn)
	case errors.As(err, &deleted) && records.Refusal(save.Create)(ui) == "":
		offerAsNew(ui, r.editor)
	case errors.As(err, &unsettled):
		r.leaveEditor(ui, leaveDraft)
		if r.editor.whenSaved != nil {
			r.editor.whenSaved(r.standingIn(ui, unsettled.StandIn))
		}
		records.CountUnsent(ui)
		if !shell.IsBlank(ui) {
			err = fmt.Errorf("outcome unknown: the save was not confirmed, and %s. %s", unsettled.Reason(),
				ui.Keyed("It is in the outbox ({record.outbox} in the list), which checks the server before it sends anything")+r.editor.waiting.ifUnsettled())
		} else if note := r.editor.waiting.ifUnsettled(); note != "" {
			err = fmt.Errorf("%w%s", err, note)
		}
		ui.GiveUp(err)
	case save.CanWait(err) && ui.Session().Profile.Name != "" && len(r.editor.waiting) == 0:
		ui.Push(&shell.Question{Heading: "Not saved", No: "Keep editing", Verb: "put it in the outbox", Then: func() { r.queueWith(ui, options) }})
		ui.Complain(err)
	default:
		ui.Complain(err)
	}
}

func (r *Review) leaveEditor(ui shell.Context, end func(context.Context, *store.Keeper) error) {
	releaseDraft(ui, r.editor, end)
	ui.Leave(r.editor)
}

func (r *Review) cannotQueue(ui shell.Context) string {
	return cmp.Or(text.If(ui.Session().Profile.Name == "", "A file has no outbox"), r.editor.waiting.cannotQueue(),
		text.If(len(r.plan.Blocking) > 0, "This one cannot be saved yet; press {review.save}"))
}

func (r *Review) queue(ui shell.Context) { r.queueWith(ui, save.Options{}) }

func (r *Review) queueWith(ui shell.Context, options save.Options) {
	s, plan := ui.Session(), r.plan
	shell.Load(ui, "Queueing", withDraft(ui, r.editor, options, func(ctx context.Context, options save.Options) (ops.Saved, error) {
		return ops.Queue(ctx, s, plan, options)
	}), func(saved ops.Saved) { r.queued(ui, saved) })
}

func (r *Review) queued(ui shell.Context, saved ops.Saved) {
	entry := saved.Entry
	if entry == nil { // a merge has left nothing to save
		r.saved(ui, saved.Result)
		return
	}
	r.leaveEditor(ui, leaveDraft)
	records.CountUnsent(ui)
	showQueued(ui, r.plan)
	if r.plan.Base == nil {
		r.standingIn(ui, entry.StandIn)
	}
	if launched := shell.LaunchOf(ui); launched.Start.IsSingleEdit() {
		note := ui.Session().Wording.Sprintf("Queued %s as entry %d; %s sends it", entry.Name(), entry.Number, hint.Command("push"))
		launched.Outcome.Notes = append(launched.Outcome.Notes, note)
	}
	r.goOn(ui, saved.Record, func() {
		ui.Confirm(fmt.Sprintf("Queued as entry %d", entry.Number) + ui.Keyed("; {record.outbox} in the list of records opens the outbox"))
	})
}

// standingIn is a new record that is in the outbox, as link pickers will offer it.
func (r *Review) standingIn(ui shell.Context, standIn string) client.Record {
	queued := client.Record{ID: r.plan.IDMeanwhile(standIn), Type: r.plan.Type.Name, Content: r.plan.Content}
	formview.NoteChoice(ui, formview.DescribeCandidate(ui, queued, false))
	return queued
}

func (r *Review) saved(ui shell.Context, result save.Result) {
	stored := result.Record
	if shell.IsBottom(ui, r.editor) {
		outcome := &shell.LaunchOf(ui).Outcome
		outcome.Saved = append(outcome.Saved, stored)
		outcome.Altered = append(outcome.Altered, result.Altered...)
		if result.Unlogged != nil {
			outcome.Notes = append(outcome.Notes, "warning: "+ui.Session().Wording.Error(result.Unlogged))
		}
	}
	r.leaveEditor(ui, dropDraft)
	records.Adopt(ui, stored)
	if r.plan.Base == nil {
		for _, b := range shell.Open[records.List](ui) {
			b.ShowAdded(ui, stored.ID)
		}
	}
	r.attachWaiting(ui, stored, func(filed client.Record) {
		result.Record = filed
		r.goOn(ui, filed, func() { r.announce(ui, result) })
	})
}

func (r *Review) announce(ui shell.Context, result save.Result) {
	if r.plan.Base == nil && !r.goesOn && r.editor.whenSaved == nil && r.attached.Linked == nil && !shell.IsBlank(ui) {
		ui.Routes().ViewRecord(ui, result.Record)
	}
	ui.Confirm("Saved " + result.Record.ID)
	r.tellOfFiles(ui)
	if result.Unlogged != nil {
		ui.Complain(result.Unlogged)
	}
	if len(result.Altered) > 0 {
		ui.DropTypedAhead()
		ui.Push(alteredPage(ui, result))
	}
}

// goOn does what follows a save, made or queued, and then has it announced unless the program ends.
func (r *Review) goOn(ui shell.Context, stored client.Record, announce func()) {
	e, session := r.editor, ui.Session()
	follow := func(startNext func()) {
		switch {
		case e.askForNext != nil && (r.goesOn || !shell.IsBlank(ui)):
			r.goesOn = true
			e.askForNext()
		case r.goesOn:
			startNext()
		case shell.IsBlank(ui) && !r.owesFiles():
			ui.Quit()
			return
		case e.whenSaved != nil:
			e.whenSaved(stored)
		}
		announce()
	}
	if e.template == "" {
		follow(func() { e.createNext(ui, stored) })
		return
	}
	shell.Block(ui, "Counting on", func(ctx context.Context) (template.Template, error) {
		return session.Store.AdvanceTemplate(ctx, session.Profile.Name, e.template, stored.Content)
	}, func(advanced template.Template, err error) {
		r.goesOn = r.goesOn && err == nil
		follow(func() { createFrom(ui, advanced) })
		if err != nil {
			ui.GiveUp(fmt.Errorf("%s was saved, but its template was not counted on: %w", stored.ID, err))
		}
	})
}

// showQueued shows a queued save wherever its record is, as the copy will from now on.
func showQueued(ui shell.Context, plan save.Plan) {
	switch {
	case !ui.Session().IsOffline():
	case plan.Base == nil:
		records.RefreshAll(ui)
	default:
		queued := *plan.Base
		queued.Type, queued.Definition, queued.Content = plan.Type.Name, plan.Type, plan.Content
		records.Adopt(ui, queued)
	}
}

func alteredPage(ui shell.Context, result save.Result) *shell.Page {
	return &shell.Page{Heading: "Saved " + result.Record.ID + ", with changes by the server", Content: func(width int) []string {
		return slices.Concat(
			widget.Paragraph(style.Caution, "The server stored these values differently from how they were sent:", width),
			widget.ChangeList(result.Altered, records.LinkTitles(ui), width))
	}}
}
