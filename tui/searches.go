package tui

import (
	"cmp"
	"context"
	"strings"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/schema"
)

func (b *browser) asSearch() store.Search {
	return store.Search{Text: b.query.Text(), Type: b.typeName, Raw: b.raw, Sort: b.order.sort, SortName: b.order.name}
}

// noteSearch adds to the history a search that has led to a record.
func (b *browser) noteSearch(a *app) {
	if session, search := a.session, b.asSearch(); strings.TrimSpace(search.Text) != "" {
		a.inBackground(func(ctx context.Context) error { return session.Store.NoteSearch(ctx, session.Profile.Name, search) })
	}
}

func (b *browser) cannotSaveSearch(a *app) string {
	return cmp.Or(a.notConnected(), because(b.filled != nil, "A search by form cannot be saved"),
		because(len(b.filters) > 0, "A search cannot be saved while it is narrowed; {browse.back} widens it"),
		because(b.query.Text() == "" && b.typeName == "" && b.order.name == "", "Type a search, or choose a type or an order, first"))
}

// askForName opens a prompt for one name.
func (a *app) askForName(heading, suggested string, keep func(ctx context.Context, name string) error, done func(name string)) {
	field := &schema.Field{Name: "name", Label: "Name", Kind: schema.Text, Required: true, Help: "One that you have used before is replaced."}
	if suggested != "" {
		field.Default = record.NewString(suggested)
	}
	p := newPrompt(heading, "keep", field)
	p.goAhead = func(answers *record.Node) {
		name := strings.TrimSpace(answers.Member("name").Text())
		load(a, "Keeping "+name, func(ctx context.Context) (string, error) { return name, keep(ctx, name) }, func(name string) {
			a.dismiss(func() { done(name) })
		})
	}
	a.push(p)
}

func (b *browser) askToSaveSearch(a *app) {
	session, search := a.session, b.asSearch()
	a.askForName("Save this search", "", func(ctx context.Context, name string) error {
		search.Name = name
		return session.Store.SaveSearch(ctx, session.Profile.Name, search)
	}, func(name string) { a.confirm("Saved the search " + name + a.keyed("; {browse.searches} lists it")) })
}

func (b *browser) chooseSearch(a *app) {
	session := a.session
	load(a, "Reading the searches", func(ctx context.Context) ([]store.Search, error) {
		saved, history, err := session.Store.Searches(ctx, session.Profile.Name)
		return append(saved, history...), err
	}, func(searches []store.Search) {
		choices := b.serversSearches(a)
		if len(searches)+len(choices) == 0 {
			a.say(a.keyed("There are no earlier searches yet; {browse.save_search} saves one"))
			return
		}
		removers := map[string]func(context.Context) error{}
		for _, search := range searches {
			details := strings.Join(strings.Fields(search.Type+because(search.SortName != "", " by "+search.SortName)), " ")
			item := choice{Label: search.Text, Detail: details, Value: func() {
				b.query, b.typeName, b.raw, b.order, b.filled = forms.NewBuffer(search.Text), search.Type, search.Raw, order{search.SortName, search.Sort}, nil
				b.search(a, 0, "")
			}}
			if search.Name != "" {
				item.Label, item.Detail = "★ "+search.Name, strings.TrimSpace(search.Text+" "+details)
				removers[item.Label] = func(ctx context.Context) error {
					return session.Store.RemoveSearch(ctx, session.Profile.Name, search.Name)
				}
			}
			choices = append(choices, item)
		}
		m := newMenu("Saved and earlier searches", choices)
		m.removers = removers
		a.push(m)
	})
}

func (b *browser) serversSearches(a *app) (choices []choice) {
	for _, saved := range a.presentation.Queries {
		choices = append(choices, choice{Label: "◆ " + saved.Name, Detail: "the server's · " + saved.Query.Text, Value: func() {
			b.query, b.typeName, b.raw, b.filled, b.filters = forms.NewBuffer(saved.Query.Text), "", saved.Query.Raw, nil, nil
			b.order = order{because(saved.Query.Sort.By != client.ByRelevance, "its own order"), saved.Query.Sort}
			b.search(a, 0, "")
		}})
	}
	return choices
}
