package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/look"
	"kartotek/internal/save"
	"kartotek/internal/template"
	"kartotek/internal/text"
)

// review shows what a save will change, and makes the save.
type review struct {
	page
	editor *editor
	plan   save.Plan
	// goesOn is set when the next record is to start once this one is saved.
	goesOn bool
}

func newReview(a *app, e *editor, plan save.Plan) *review {
	r := &review{editor: e, plan: plan}
	changes := plan.Changes()
	r.heading = "Save " + e.name() + "?"
	if plan.Base != nil {
		r.heading = "Save " + text.Count(len(changes), "change") + " to " + e.name() + "?"
	}
	r.content = func(width int) []string {
		var caution []string
		if r.mayDuplicate() {
			caution = paragraph(look.Bad, "! The last try got no reply, so this record may exist already. Look for it before you send it again.", width)
		}
		return slices.Concat(caution,
			problemList("To put right first", plan.Blocking, look.Bad, "!", width),
			changeList(changes, a.linkTitle, width),
			problemList("These do not stop the save", plan.Tolerated, look.Caution, "?", width))
	}
	return r
}

func (r *review) mayDuplicate() bool { return r.editor.unanswered }

func (r *review) acceptHint(*app) string {
	if len(r.plan.Blocking) > 0 {
		return "go to the problem"
	}
	return because(!r.mayDuplicate(), "save")
}

func (r *review) accept(a *app) {
	switch {
	case len(r.plan.Blocking) > 0:
		a.close(r)
		r.editor.form.ShowProblem(r.plan.Blocking[0])
		a.say("Nothing has been saved yet")
	case r.mayDuplicate():
		a.say(a.keyed("Look for the record with {review.look}, or send it again with {review.force}"))
	default:
		r.save(a, save.Options{})
	}
}

func (r *review) cannotGoOn(*app) string {
	return cmp.Or(because(r.plan.Base != nil || r.editor.whenSaved != nil, "Only a new record has a next one"),
		because(len(r.plan.Blocking) > 0 || r.mayDuplicate(), "This one cannot be saved yet; press {review.save}"))
}

func (r *review) acceptAndGoOn(a *app) {
	r.goesOn = true
	r.accept(a)
}

func (r *review) cannotForce(*app) string {
	if !r.plan.CanForce() {
		return "Some of what is typed is not a value yet, so it cannot be sent"
	}
	return because(len(r.plan.Blocking) == 0 && !r.mayDuplicate(), "Nothing is in the way; {review.save} saves")
}

func (r *review) force(a *app) { r.save(a, save.Options{Force: true}) }

func (r *review) showNewest(a *app) {
	b := &browser{typeName: r.plan.Type.LinkName(), order: newestFirst}
	a.push(b)
	b.search(a, 0, "")
}

func (r *review) save(a *app, options save.Options) {
	saver, plan := a.session.Saver(), r.plan
	block(a, "Saving", func(ctx context.Context) (save.Result, error) {
		return saver.Commit(ctx, plan, options)
	}, func(result save.Result, err error) {
		if err != nil {
			r.refused(a, err, options)
		} else {
			r.saved(a, result)
		}
	})
}

// refused leaves the form as it was, whatever went wrong.
func (r *review) refused(a *app, err error, options save.Options) {
	if errors.Is(err, client.ErrSignIn) {
		a.failed(err, func() { r.save(a, options) })
		return
	}
	a.close(r)
	var (
		invalid  *client.InvalidError
		conflict *client.ConflictError
		unknown  *client.UnknownOutcomeError
	)
	switch {
	case errors.As(err, &invalid):
		r.editor.form.Refuse(invalid.Problems)
		a.complain(errors.New("the record was refused, and nothing was saved"))
	case errors.As(err, &conflict):
		a.push(&conflictScreen{*conflictPage(a, r.plan.Type, conflict), r.editor})
	default:
		r.editor.unanswered = r.editor.unanswered || r.plan.Base == nil && errors.As(err, &unknown)
		a.complain(err)
	}
}

// conflictScreen is a page from which the editor can start again.
type conflictScreen struct {
	page
	editor *editor
}

func (c *conflictScreen) startAgain(a *app) {
	a.close(c)
	c.editor.askToReload(a)
}

func (r *review) saved(a *app, result save.Result) {
	e, stored := r.editor, result.Record
	if a.stack[0] == e {
		a.outcome.Saved, a.outcome.Altered = append(a.outcome.Saved, stored), append(a.outcome.Altered, result.Altered...)
	}
	a.stack = a.stack[:slices.Index(a.stack, screen(e))]
	a.adopt(stored)
	if r.plan.Base == nil {
		for _, b := range screensOf[*browser](a) {
			b.search(a, 0, stored.ID)
		}
	}
	if e.template == "" {
		r.goOn(a, result, func() { a.create(e.recordType) })
		return
	}
	session := a.session
	block(a, "Counting on", func(ctx context.Context) (template.Template, error) {
		return session.Store.AdvanceTemplate(ctx, session.Profile.Name, e.template, stored.Content)
	}, func(advanced template.Template, err error) {
		r.goesOn = r.goesOn && err == nil
		if r.goOn(a, result, func() { a.createFrom(advanced) }); err != nil {
			a.giveUp(fmt.Errorf("%s was saved, but its template was not counted on: %w", stored.ID, err))
		}
	})
}

// goOn shows what follows a save.
func (r *review) goOn(a *app, result save.Result, startNext func()) {
	switch {
	case r.goesOn:
		startNext()
	case len(a.stack) == 0:
		a.quit()
		return
	case r.editor.whenSaved != nil:
		r.editor.whenSaved(result.Record)
	case r.plan.Base == nil:
		v := &viewer{}
		v.show(a, result.Record)
		a.push(v)
	}
	a.confirm("Saved " + result.Record.ID)
	if len(result.Altered) > 0 {
		a.typedAhead = nil
		a.push(alteredPage(a, result))
	}
}
