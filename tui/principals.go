package tui

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/internal/text"
)

// principalPicker is a menu of the users and groups that the repository finds.
type principalPicker struct {
	*menu
	searching task
	picked    func(client.Principal)
}

func pickPrincipal(ui Context, heading string, picked func(client.Principal)) {
	p := &principalPicker{menu: newSearchMenu(heading, func(string) []choice { return nil }), picked: picked}
	p.picker.Empty = "Searching…"
	p.search(ui, 0)
	ui.push(p)
}

func (p *principalPicker) awaited() *task             { return &p.searching }
func (p *principalPicker) step(ui Context, rows int)  { p.move(ui, rows) }
func (p *principalPicker) leap(ui Context, pages int) { p.move(ui, pages*(menuHeight-1)) }

func (p *principalPicker) key(ui Context, key tea.KeyMsg) {
	before := p.picker.Query.Text()
	if p.picker.Key(key); p.picker.Query.Text() != before {
		p.search(ui, typingPause)
	}
}

func (p *principalPicker) search(ui Context, delay time.Duration) {
	keeper, typed := ui.session().Repository.(client.AccessKeeper), p.picker.Query.Text()
	perform(ui, &p.searching, "Searching", func(ctx context.Context) ([]client.Principal, error) {
		if err := pause(ctx, delay); err != nil {
			return nil, err
		}
		return keeper.Principals(ctx, typed)
	}, func(found []client.Principal, err error) {
		choices := make([]choice, len(found))
		for i, principal := range found {
			choices[i] = choice{Label: principal.Name, Detail: principal.Kind + text.If(principal.ID != principal.Name, " · "+principal.ID), Value: func() { p.picked(principal) }}
		}
		p.picker.SetItems(choices)
		if p.picker.Empty = "No user or group that you may see has such a name"; err != nil {
			ui.dropTypedAhead()
			p.picker.Empty = ui.sentence(err)
		}
	})
}
