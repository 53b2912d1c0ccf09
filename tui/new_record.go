package tui

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/template"
	"kartotek/internal/hint"
	"kartotek/schema"
)

// beginnings is what a new record can start from.
type beginnings struct {
	types     schema.Types
	templates []template.Template
}

func (a *app) chooseNewType() {
	s, types := a.session, a.types
	load(a, "Asking what you may create", func(ctx context.Context) (found beginnings, err error) {
		if found.types, err = ops.Creatable(ctx, s, types); err == nil {
			found.templates, err = s.Store.Templates(ctx, s.Profile.Name)
		}
		return found, err
	}, func(found beginnings) {
		if len(found.types) > 0 {
			a.offerBeginnings(found)
		} else {
			a.nothingToCreate(a.chooseNewType)
		}
	})
}

func (a *app) nothingToCreate(retry func()) {
	if a.hasUsers() && a.identity.IsGuest() {
		a.failed(client.Errorf(client.ErrSignIn, "a guest cannot create records"), retry)
	} else {
		a.giveUp(hint.With(client.Errorf(client.ErrForbidden, "there is no type that you can create records of"),
			"%s tells how to add one", hint.Command("types add --help")))
	}
}

func (a *app) offerBeginnings(found beginnings) {
	types, s := found.types, a.session
	// What is being browsed is most likely what is wanted.
	if b, browsing := a.top().(*browser); browsing {
		isBrowsed := func(t *schema.Type) bool { return t.LinkName() == b.typeName }
		browsed := slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool { return !isBrowsed(t) })
		types = slices.Concat(browsed, slices.DeleteFunc(slices.Clone(types), isBrowsed))
	}
	var choices []choice
	removers := map[string]func(context.Context) error{}
	for _, from := range found.templates {
		item := choice{Label: "★ " + from.Name, Detail: "template for " + a.types.Of(from.Type).Label, Value: func() { a.createFrom(from) }}
		removers[item.Label] = func(ctx context.Context) error { return s.Store.RemoveTemplate(ctx, s.Profile.Name, from.Name) }
		choices = append(choices, item)
	}
	m := newMenu("New record of type", append(choices, typeChoices(types, a.create)...))
	m.removers = removers
	a.push(m)
}

func (a *app) create(recordType *schema.Type) { a.openEditor(recordType, nil, recordType.New()) }
