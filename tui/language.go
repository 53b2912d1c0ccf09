package tui

import (
	"context"

	"kartotek/client"
	"kartotek/schema"
)

func chooseLanguage(ui Context) {
	var choices []choice
	for _, language := range [][2]string{{"en", "English"}, {"sv", "Svenska"}} {
		choices = append(choices, choice{Label: language[1], Detail: language[0], Value: func() {
			s := ui.session()
			reloadTypes(ui, "Switching language", func() error { return s.SetLanguage(language[0]) })
		}})
	}
	ui.push(newMenu("Language of labels", choices))
}

func refreshTypes(ui Context) {
	refresher := ui.session().Repository.(client.Refresher)
	reloadTypes(ui, "Fetching the definitions", func() error {
		refresher.Refresh()
		return nil
	})
}

// reloadTypes makes a change to the repository's types, and draws what is open by the new ones.
func reloadTypes(ui Context, label string, change func() error) {
	repository := ui.session().Repository
	load(ui, label, func(ctx context.Context) (schema.Types, error) {
		if err := change(); err != nil {
			return nil, err
		}
		return repository.Types(ctx)
	}, func(types schema.Types) {
		ui.connection().types = types
		refreshAll(ui)
		if v, viewing := ui.top().(recordView); viewing {
			v.reload(ui)
		}
	})
}
