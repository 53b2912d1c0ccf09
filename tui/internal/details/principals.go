package details

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// PrincipalPicker is a menu of the users and groups that the repository finds.
type PrincipalPicker struct {
	*shell.Menu
	searching shell.Task
	picked    func(client.Principal)
}

func pickPrincipal(ui shell.Context, heading string, picked func(client.Principal)) {
	p := &PrincipalPicker{Menu: shell.NewSearchMenu(heading, func(string) []shell.Choice { return nil }), picked: picked}
	p.Picker.Empty = "Searching…"
	p.search(ui, 0)
	ui.Push(p)
}

func (p *PrincipalPicker) Awaited() *shell.Task             { return &p.searching }
func (p *PrincipalPicker) Step(ui shell.Context, rows int)  { p.Move(ui, rows) }
func (p *PrincipalPicker) Leap(ui shell.Context, pages int) { p.Move(ui, pages*(shell.MenuHeight-1)) }

func (p *PrincipalPicker) Key(ui shell.Context, key tea.KeyMsg) {
	before := p.Picker.Query.Text()
	p.Picker.Key(key)
	if p.Picker.Query.Text() != before {
		p.search(ui, shell.TypingPause)
	}
}

func (p *PrincipalPicker) search(ui shell.Context, delay time.Duration) {
	keeper, typed := ui.Session().Repository.(client.AccessKeeper), p.Picker.Query.Text()
	shell.Perform(ui, &p.searching, "Searching", func(ctx context.Context) ([]client.Principal, error) {
		if err := shell.Pause(ctx, delay); err != nil {
			return nil, err
		}
		return keeper.Principals(ctx, typed)
	}, func(found []client.Principal, err error) {
		choices := make([]shell.Choice, len(found))
		for i, principal := range found {
			choices[i] = shell.Choice{Label: principal.Name, Detail: principal.Kind + text.If(principal.ID != principal.Name, " · "+principal.ID), Value: func() { p.picked(principal) }}
		}
		p.Picker.SetItems(choices)
		p.Picker.Empty = "No user or group that you may see has such a name"
		if err != nil {
			ui.DropTypedAhead()
			p.Picker.Empty = ui.Sentence(err)
		}
	})
}
