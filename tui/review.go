package tui

import (
	"cmp"
	"slices"

	"kartotek/internal/app/save"
	"kartotek/internal/style"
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
	r.heading = "Save " + e.name() + e.chosenID.note() + "?"
	if plan.Base != nil {
		r.heading = "Save " + text.Count(len(changes), "change") + " to " + e.name() + "?"
	}
	if plan.Base != nil && plan.Base.Type != plan.Type.Name {
		r.heading = "Save " + e.name() + " as " + plan.Type.Label + because(len(changes) > 0, ", with "+text.Count(len(changes), "change")) + "?"
	}
	r.content = func(width int) []string {
		return slices.Concat(
			problemList("To put right first", plan.Blocking, style.Bad, "!", width),
			changeList(changes, a.linkTitle, width),
			problemList("These do not stop the save", plan.Tolerated, style.Caution, "?", width))
	}
	return r
}

func (r *review) acceptHint(a *app) string {
	return cmp.Or(because(len(r.plan.Blocking) > 0, "go to the problem"), because(a.session.IsOffline(), "put it in the outbox"), "save")
}

func (r *review) accept(a *app) {
	if len(r.plan.Blocking) == 0 {
		r.save(a, save.Options{})
		return
	}
	a.close(r)
	r.editor.form.ShowProblem(r.plan.Blocking[0])
	a.say("Nothing has been saved yet")
}

func (r *review) cannotGoOn(*app) string {
	return cmp.Or(because(r.plan.Base != nil || r.editor.whenSaved != nil, "Only a new record has a next one"),
		because(len(r.plan.Blocking) > 0, "This one cannot be saved yet; press {review.save}"))
}

func (r *review) acceptAndGoOn(a *app) {
	r.goesOn = true
	r.accept(a)
}

func (r *review) cannotForce(*app) string {
	if !r.plan.CanForce() {
		return "Some of what is typed is not a value yet, so it cannot be sent"
	}
	return because(len(r.plan.Blocking) == 0, "Nothing is in the way; {review.save} saves")
}

func (r *review) force(a *app) { r.save(a, save.Options{Force: true}) }
