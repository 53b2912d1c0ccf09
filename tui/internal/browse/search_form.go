package browse

import (
	"context"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// filledSearch is one of the repository's own searches, and what was typed in its form.
type filledSearch struct {
	form            *schema.Type
	typed, prepared *record.Node
}

func (b *Browser) chooseSearchForm(ui shell.Context) {
	if b.filled != nil {
		b.openSearchForm(ui, b.filled.form, b.filled.typed)
		return
	}
	searcher := ui.Session().Repository.(client.FormSearcher)
	shell.Load(ui, "Listing the searches", func(ctx context.Context) (schema.Types, error) {
		return searcher.SearchForms(ctx)
	}, func(searches schema.Types) {
		if len(searches) == 1 {
			b.openSearchForm(ui, searches[0], searches[0].New())
			return
		}
		ui.Push(shell.NewMenu("Search by form", records.TypeChoices(searches, func(form *schema.Type) { b.openSearchForm(ui, form, form.New()) })))
	})
}

func (b *Browser) openSearchForm(ui shell.Context, form *schema.Type, content *record.Node) {
	e := formview.NewTaskForm(ui, form.Label, "search", form, content)
	ui.Push(e)
	e.Run = func() {
		prepared := form.Prepare(e.Form.Content(), nil)
		for _, problem := range form.Check(prepared) {
			if problem.Severity != schema.Warning {
				e.Form.ShowProblem(problem)
				return
			}
		}
		ui.Close(e)
		b.filled, b.query = &filledSearch{form, e.Form.Content(), prepared}, forms.Buffer{}
		b.search(ui, 0, "")
	}
}
