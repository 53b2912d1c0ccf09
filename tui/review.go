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

func newReview(ui Context, e *editor, plan save.Plan) *review {
	r := &review{editor: e, plan: plan}
	changes := plan.Changes()
	r.heading = "Save " + e.name() + e.chosenID.note() + "?"
	if plan.Base != nil {
		r.heading = "Save " + text.Count(len(changes), "change") + " to " + e.name() + "?"
	}
	if plan.Base != nil && plan.Base.Type != plan.Type.Name {
		r.heading = "Save " + e.name() + " as " + plan.Type.Label + text.If(len(changes) > 0, ", with "+text.Count(len(changes), "change")) + "?"
	}
	r.content = func(width int) []string {
		return slices.Concat(
			problemList("To put right first", plan.Blocking, style.Bad, "!", width),
			changeList(changes, linkTitles(ui), width),
			problemList("These do not stop the save", plan.Tolerated, style.Caution, "?", width))
	}
	return r
}

func (r *review) acceptHint(ui Context) string {
	return cmp.Or(text.If(len(r.plan.Blocking) > 0, "go to the problem"), text.If(ui.session().IsOffline(), "put it in the outbox"), "save")
}

func (r *review) accept(ui Context) {
	if len(r.plan.Blocking) == 0 {
		r.save(ui, save.Options{})
		return
	}
	ui.close(r)
	r.editor.form.ShowProblem(r.plan.Blocking[0])
	ui.say("Nothing has been saved yet")
}

func (r *review) cannotGoOn(Context) string {
	return cmp.Or(text.If(r.plan.Base != nil || r.editor.whenSaved != nil, "Only a new record has a next one"),
		text.If(len(r.plan.Blocking) > 0, "This one cannot be saved yet; press {review.save}"))
}

func (r *review) acceptAndGoOn(ui Context) {
	r.goesOn = true
	r.accept(ui)
}

func (r *review) cannotForce(Context) string {
	if !r.plan.CanForce() {
		return "Some of what is typed is not a value yet, so it cannot be sent"
	}
	return text.If(len(r.plan.Blocking) == 0, "Nothing is in the way; {review.save} saves")
}

func (r *review) force(ui Context) { r.save(ui, save.Options{Force: true}) }
