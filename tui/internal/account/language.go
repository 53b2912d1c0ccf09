package account

import (
	"context"

	"kartotek/client"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func ChooseLanguage(ui shell.Context) {
	var choices []shell.Choice
	for _, language := range [][2]string{{"en", "English"}, {"sv", "Svenska"}} {
		choices = append(choices, shell.Choice{Label: language[1], Detail: language[0], Value: func() {
			s := ui.Session()
			reloadTypes(ui, "Switching language", func() error { return s.SetLanguage(language[0]) })
		}})
	}
	ui.Push(shell.NewMenu("Language of labels", choices))
}

func RefreshTypes(ui shell.Context) {
	refresher := ui.Session().Repository.(client.Refresher)
	reloadTypes(ui, "Fetching the definitions", func() error {
		refresher.Refresh()
		return nil
	})
}

// reloadTypes makes a change to the repository's types, and draws what is open by the new ones.
func reloadTypes(ui shell.Context, label string, change func() error) {
	repository := ui.Session().Repository
	shell.Load(ui, label, func(ctx context.Context) (schema.Types, error) {
		if err := change(); err != nil {
			return nil, err
		}
		return repository.Types(ctx)
	}, func(types schema.Types) {
		ui.Connection().Types = types
		records.RefreshAll(ui)
		if v, viewing := ui.Top().(records.View); viewing {
			v.Reload(ui)
		}
	})
}
