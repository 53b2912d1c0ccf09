package tui

import (
	"context"

	"kartotek/client"
	"kartotek/schema"
)

func (a *app) chooseLanguage() {
	var choices []choice
	for _, language := range [][2]string{{"en", "English"}, {"sv", "Svenska"}} {
		choices = append(choices, choice{Label: language[1], Detail: language[0], Value: func() {
			s := a.session
			a.reloadTypes("Switching language", func() error { return s.SetLanguage(language[0]) })
		}})
	}
	a.push(newMenu("Language of labels", choices))
}

func (a *app) refreshTypes() {
	refresher := a.session.Repository.(client.Refresher)
	a.reloadTypes("Fetching the definitions", func() error {
		refresher.Refresh()
		return nil
	})
}

// reloadTypes makes a change to the repository's types, and draws what is open by the new ones.
func (a *app) reloadTypes(label string, change func() error) {
	repository := a.session.Repository
	load(a, label, func(ctx context.Context) (schema.Types, error) {
		if err := change(); err != nil {
			return nil, err
		}
		return repository.Types(ctx)
	}, func(types schema.Types) {
		a.types = types
		a.afterChangeOfUser()
		if v, viewing := a.top().(*viewer); viewing {
			v.reload(a)
		}
	})
}
