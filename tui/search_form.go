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

func (b *browser) chooseSearchForm(a *app) {
	if b.filled != nil {
		b.openSearchForm(a, b.filled.form, b.filled.typed)
		return
	}
	searcher := a.session.Repository.(client.FormSearcher)
	load(a, "Listing the searches", func(ctx context.Context) (schema.Types, error) {
		return searcher.SearchForms(ctx)
	}, func(searches schema.Types) {
		if len(searches) == 1 {
			b.openSearchForm(a, searches[0], searches[0].New())
			return
		}
		a.push(newMenu("Search by form", typeChoices(searches, func(form *schema.Type) { b.openSearchForm(a, form, form.New()) })))
	})
}

func (b *browser) openSearchForm(a *app, form *schema.Type, content *record.Node) {
	e := a.openEditor(form, nil, content)
	e.task = &formTask{title: form.Label, verb: "search"}
	e.task.run = func() {
		prepared := form.Prepare(e.form.Content(), nil)
		for _, problem := range form.Check(prepared) {
			if problem.Severity != schema.Warning {
				e.form.ShowProblem(problem)
				return
			}
		}
		a.close(e)
		b.filled, b.query = &filledSearch{form, e.form.Content(), prepared}, forms.Buffer{}
		b.search(a, 0, "")
	}
}
