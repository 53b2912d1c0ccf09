package tui

import (
	"context"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/schema"
)

// filledSearch is one of the repository's own searches, and what was typed in its form.
type filledSearch struct {
	form            *schema.Type
	typed, prepared *record.Node
}

func (b *browser) chooseSearchForm(ui Context) {
	if b.filled != nil {
		b.openSearchForm(ui, b.filled.form, b.filled.typed)
		return
	}
	searcher := ui.session().Repository.(client.FormSearcher)
	load(ui, "Listing the searches", func(ctx context.Context) (schema.Types, error) {
		return searcher.SearchForms(ctx)
	}, func(searches schema.Types) {
		if len(searches) == 1 {
			b.openSearchForm(ui, searches[0], searches[0].New())
			return
		}
		ui.push(newMenu("Search by form", typeChoices(searches, func(form *schema.Type) { b.openSearchForm(ui, form, form.New()) })))
	})
}

func (b *browser) openSearchForm(ui Context, form *schema.Type, content *record.Node) {
	e := newTaskForm(ui, form.Label, "search", form, content)
	ui.push(e)
	e.run = func() {
		prepared := form.Prepare(e.form.Content(), nil)
		for _, problem := range form.Check(prepared) {
			if problem.Severity != schema.Warning {
				e.form.ShowProblem(problem)
				return
			}
		}
		ui.close(e)
		b.filled, b.query = &filledSearch{form, e.form.Content(), prepared}, forms.Buffer{}
		b.search(ui, 0, "")
	}
}
