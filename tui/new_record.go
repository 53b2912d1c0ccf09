package tui

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/app/template"
	"kartotek/internal/hint"
	"kartotek/schema"
)

// beginnings is what a new record can start from.
type beginnings struct {
	types     schema.Types
	templates []template.Template
}

func chooseNewType(ui Context) {
	s, types := ui.session(), ui.types()
	load(ui, "Asking what you may create", func(ctx context.Context) (found beginnings, err error) {
		if found.types, err = ops.Creatable(ctx, s, types); err == nil {
			found.templates, err = s.Store.Templates(ctx, s.Profile.Name)
		}
		return found, err
	}, func(found beginnings) {
		if len(found.types) > 0 {
			offerBeginnings(ui, found)
		} else {
			nothingToCreate(ui, func() { chooseNewType(ui) })
		}
	})
}

func nothingToCreate(ui Context, retry func()) {
	if hasUsers(ui) && ui.connection().identity.IsGuest() {
		ui.failed(client.Errorf(client.ErrSignIn, "a guest cannot create records"), retry)
	} else {
		ui.giveUp(hint.With(client.Errorf(client.ErrForbidden, "there is no type that you can create records of"),
			"%s tells how to add one", hint.Command("types add --help")))
	}
}

func offerBeginnings(ui Context, found beginnings) {
	types, s := found.types, ui.session()
	// What is being browsed is most likely what is wanted.
	if b, browsing := ui.top().(recordList); browsing {
		isBrowsed := func(t *schema.Type) bool { return t.LinkName() == b.shownType() }
		browsed := slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool { return !isBrowsed(t) })
		types = slices.Concat(browsed, slices.DeleteFunc(slices.Clone(types), isBrowsed))
	}
	var choices []choice
	removers := map[string]func(context.Context) error{}
	for _, from := range found.templates {
		item := choice{Label: "★ " + from.Name, Detail: "template for " + ui.types().Of(from.Type).Label, Value: func() { createFrom(ui, from) }}
		removers[item.Label] = func(ctx context.Context) error { return s.Store.RemoveTemplate(ctx, s.Profile.Name, from.Name) }
		choices = append(choices, item)
	}
	m := newMenu("New record of type", append(choices, typeChoices(types, func(recordType *schema.Type) { createBlank(ui, recordType) })...))
	m.removers = removers
	ui.push(m)
}

func createBlank(ui Context, recordType *schema.Type) {
	openEditor(ui, recordType, nil, recordType.New())
}

// beginRecord starts the new record that the workbench was started for.
func beginRecord(ui Context) {
	mentionUnsent(ui, func(e store.Entry) bool { return e.ID == "" })
	switch start := launchOf(ui).start; {
	case refusal(save.Create)(ui) != "":
		ui.failed(client.Errorf(client.ErrForbidden, "%s", refusal(save.Create)(ui)), nil)
	case start.Template != "":
		createFromNamed(ui, start.Template)
	case start.NewType == "" && start.Copy != nil:
		chooseCopyType(ui, start.Copy)
	case start.NewType == "":
		chooseNewType(ui)
	default:
		if recordType, err := session.FindType(ui.types(), start.NewType); err != nil {
			ui.failed(err, nil)
		} else if start.Copy != nil {
			createCopy(ui, start.Copy, recordType)
		} else {
			createBlank(ui, recordType)
		}
	}
}
