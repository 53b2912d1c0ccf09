package browse

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

func (b *Browser) asSearch() store.Search {
	return store.Search{Text: b.query.Text(), Type: b.typeName, Raw: b.raw, Sort: b.order.sort, SortName: b.order.name}
}

func (b *Browser) NoteSearch(ui shell.Context) {
	if session, search := ui.Session(), b.asSearch(); strings.TrimSpace(search.Text) != "" {
		shell.InBackground(ui, func(ctx context.Context) error { return session.Store.NoteSearch(ctx, session.Profile.Name, search) })
	}
}

func (b *Browser) cannotSaveSearch(ui shell.Context) string {
	return cmp.Or(shell.NotConnected(ui), text.If(b.filled != nil, "A search by form cannot be saved"),
		text.If(len(b.filters) > 0 || b.mine, "A search cannot be saved while it is narrowed; {browse.back} widens it"),
		text.If(b.query.Text() == "" && b.typeName == "" && b.order.name == "", "Type a search, or choose a type or an order, first"))
}

func (b *Browser) askToSaveSearch(ui shell.Context) {
	session, search := ui.Session(), b.asSearch()
	if b.layout.isShown() {
		search.Columns = slices.Clone(b.layout.columns)
	}
	widget.AskForName(ui, "Save this search", "", func(ctx context.Context, name string) error {
		search.Name = name
		return session.Store.SaveSearch(ctx, session.Profile.Name, search)
	}, func(name string) { ui.Confirm("Saved the search " + name + ui.Keyed("; {browse.searches} lists it")) })
}

func (b *Browser) chooseSearch(ui shell.Context) {
	session := ui.Session()
	shell.Load(ui, "Reading the searches", func(ctx context.Context) ([]store.Search, error) {
		saved, history, err := session.Store.Searches(ctx, session.Profile.Name)
		return append(saved, history...), err
	}, func(searches []store.Search) {
		choices := b.serversSearches(ui)
		if len(searches)+len(choices) == 0 {
			ui.Say(ui.Keyed("There are no earlier searches yet; {browse.save_search} saves one"))
			return
		}
		removers := map[string]func(context.Context) error{}
		for _, search := range searches {
			details := strings.Join(strings.Fields(search.Type+text.If(search.SortName != "", " by "+search.SortName)), " ")
			item := shell.Choice{Label: search.Text, Detail: details, Value: func() {
				b.query, b.typeName, b.raw, b.order, b.filled = forms.NewBuffer(search.Text), search.Type, search.Raw, order{search.SortName, search.Sort}, nil
				b.layout.saved, b.layout.savedKey = search.Columns, ""
				b.search(ui, 0, "")
			}}
			if search.Name != "" {
				item.Label, item.Detail = "★ "+search.Name, strings.TrimSpace(search.Text+" "+details)
				removers[item.Label] = func(ctx context.Context) error {
					return session.Store.RemoveSearch(ctx, session.Profile.Name, search.Name)
				}
			}
			choices = append(choices, item)
		}
		m := shell.NewMenu("Saved and earlier searches", choices)
		m.Removers = removers
		ui.Push(m)
	})
}

func (b *Browser) serversSearches(ui shell.Context) (choices []shell.Choice) {
	for _, saved := range ui.Connection().Presentation.Queries {
		choices = append(choices, shell.Choice{Label: "◆ " + saved.Name, Detail: "the server's · " + saved.Query.Text, Value: func() { b.runSaved(ui, saved.Query) }})
	}
	return choices
}

func (b *Browser) runSaved(ui shell.Context, saved client.Query) {
	b.query, b.typeName, b.raw, b.filled, b.filters = forms.NewBuffer(saved.Text), "", saved.Raw, nil, nil
	b.order = order{text.If(saved.Sort.By != client.ByRelevance, "its own order"), saved.Sort}
	b.search(ui, 0, "")
}

// StartAt opens no editor: the view comes after the first frame, and what was meant for the search would be typed into a record.
func (b *Browser) StartAt(ui shell.Context, view client.FirstView) {
	isUntouched := !b.hasStarted && b.query.Text() == "" && b.typeName == "" && b.order.name == "" && b.Selected == 0 && b.filled == nil && len(b.filters) == 0
	b.hasStarted = true
	switch newType, isType := ui.Types().Find(view.NewType); {
	case !isUntouched:
	case view.Search != nil:
		b.runSaved(ui, *view.Search)
	case isType:
		b.typeName = newType.LinkName()
		b.search(ui, 0, "")
		ui.Say("To make a new " + newType.Label + ui.Keyed(", press {record.new}"))
	case view.ID != "" && ui.Top() == b:
		b.viewFirst(ui, view.ID)
	}
}

// viewFirst leaves the list as it is if the record cannot be read, or the user has moved on meanwhile.
func (b *Browser) viewFirst(ui shell.Context, id string) {
	s := ui.Session()
	shell.Perform(ui, new(shell.Task), "", func(ctx context.Context) (client.Record, error) { return s.Get(ctx, id) }, func(r client.Record, err error) {
		if err == nil && ui.Top() == b && b.query.Text() == "" && b.Selected == 0 {
			ui.Routes().ViewRecord(ui, r)
		}
	})
}
