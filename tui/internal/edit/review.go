package edit

import (
	"cmp"
	"context"
	"slices"

	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// Review shows what a save will change, and makes the save.
type Review struct {
	shell.Page
	editor *Editor
	plan   save.Plan
	// goesOn is set when the next record is to start once this one is saved.
	goesOn bool
	// taken warns of identifiers that other records have. It is looked for once the review is on the screen.
	taken     []schema.Problem
	twins     twins
	hasLooked bool
	// attached is what became of a new record's files, once it is saved.
	attached ops.Attached
}

func newReview(ui shell.Context, e *Editor, plan save.Plan) *Review {
	r := &Review{editor: e, plan: plan}
	changes := plan.Changes()
	r.Heading = "Save " + e.name() + e.chosenID.note() + "?"
	if plan.Base != nil {
		r.Heading = "Save " + text.Count(len(changes), "change") + " to " + e.name() + "?"
	}
	if plan.Base != nil && plan.Base.Type != plan.Type.Name {
		r.Heading = "Save " + e.name() + " as " + plan.Type.Label + text.If(len(changes) > 0, ", with "+text.Count(len(changes), "change")) + "?"
	}
	r.Content = func(width int) []string {
		titles := records.LinkTitles(ui)
		return slices.Concat(
			widget.ProblemList("To put right first", plan.Blocking, titles, style.Bad, "!", width),
			widget.ProblemList("Already in use", r.taken, titles, style.Caution, "?", width),
			r.twins.lines(width),
			widget.ChangeList(changes, titles, width),
			e.waiting.review(width),
			widget.ProblemList("These do not stop the save", plan.Tolerated, titles, style.Caution, "?", width))
	}
	return r
}

// AfterFrame starts a search that no key waits for. If that fails, there is only a warning less.
func (r *Review) AfterFrame(ui shell.Context) {
	if r.hasLooked {
		return
	}
	r.hasLooked = true
	session, plan := ui.Session(), r.plan
	shell.Aside(ui, func(ctx context.Context) ([]schema.Problem, error) {
		return ops.TakenIdentifiers(ctx, session, plan)
	}, func(taken []schema.Problem, _ error) { r.taken = taken })
	if plan.Base == nil {
		r.twins.find(ui, plan)
	}
}

func (r *Review) acceptHint(ui shell.Context) string {
	return cmp.Or(text.If(len(r.plan.Blocking) > 0, "go to the problem"), text.If(ui.Session().IsOffline(), "put it in the outbox"), "save")
}

func (r *Review) accept(ui shell.Context) {
	if len(r.plan.Blocking) == 0 {
		r.save(ui, save.Options{})
		return
	}
	ui.Close(r)
	r.editor.Form.ShowProblem(r.plan.Blocking[0])
	ui.Say("Nothing has been saved yet")
}

func (r *Review) cannotGoOn(shell.Context) string {
	return cmp.Or(text.If(r.plan.Base != nil || r.editor.whenSaved != nil, "Only a new record has a next one"),
		text.If(len(r.plan.Blocking) > 0, "This one cannot be saved yet; press {review.save}"))
}

func (r *Review) acceptAndGoOn(ui shell.Context) {
	r.goesOn = true
	r.accept(ui)
}

func (r *Review) cannotForce(shell.Context) string {
	if !r.plan.CanForce() {
		return "Some of what is typed is not a value yet, so it cannot be sent"
	}
	return text.If(len(r.plan.Blocking) == 0, "Nothing is in the way; {review.save} saves")
}

func (r *Review) force(ui shell.Context) {
	ui.Push(&shell.Question{
		Heading: "Save it with " + text.Count(len(r.plan.Blocking), "problem") + "?", Verb: "save anyway",
		Text: "The record breaks the rules of its type. A server may still refuse it.",
		Then: func() { r.save(ui, save.Options{Force: true}) },
	})
}
