package browse

import (
	"cmp"
	"context"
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
		choices = append(choices, shell.Choice{Label: "◆ " + saved.Name, Detail: "the server's · " + saved.Query.Text, Value: func() {
			b.query, b.typeName, b.raw, b.filled, b.filters = forms.NewBuffer(saved.Query.Text), "", saved.Query.Raw, nil, nil
			b.order = order{text.If(saved.Query.Sort.By != client.ByRelevance, "its own order"), saved.Query.Sort}
			b.search(ui, 0, "")
		}})
	}
	return choices
}
