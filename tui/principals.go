package tui

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
)

// principalPicker is a menu of the users and groups that the repository finds.
type principalPicker struct {
	*menu
	searching task
	picked    func(client.Principal)
}

func (a *app) pickPrincipal(heading string, picked func(client.Principal)) {
	p := &principalPicker{menu: newSearchMenu(heading, func(string) []choice { return nil }), picked: picked}
	p.picker.Empty = "Searching…"
	p.search(a, 0)
	a.push(p)
}

func (p *principalPicker) awaited() *task         { return &p.searching }
func (p *principalPicker) step(a *app, rows int)  { p.move(a, rows) }
func (p *principalPicker) leap(a *app, pages int) { p.move(a, pages*(menuHeight-1)) }

func (p *principalPicker) key(a *app, key tea.KeyMsg) {
	before := p.picker.Query.Text()
	if p.picker.Key(key); p.picker.Query.Text() != before {
		p.search(a, typingPause)
	}
}

func (p *principalPicker) search(a *app, delay time.Duration) {
	keeper, typed := a.session.Repository.(client.AccessKeeper), p.picker.Query.Text()
	perform(a, &p.searching, "Searching", func(ctx context.Context) ([]client.Principal, error) {
		if err := pause(ctx, delay); err != nil {
			return nil, err
		}
		return keeper.Principals(ctx, typed)
	}, func(found []client.Principal, err error) {
		choices := make([]choice, len(found))
		for i, principal := range found {
			choices[i] = choice{Label: principal.Name, Detail: principal.Kind + because(principal.ID != principal.Name, " · "+principal.ID), Value: func() { p.picked(principal) }}
		}
		p.picker.SetItems(choices)
		if p.picker.Empty = "No user or group that you may see has such a name"; err != nil {
			a.typedAhead, p.picker.Empty = nil, a.sentence(err)
		}
	})
}
