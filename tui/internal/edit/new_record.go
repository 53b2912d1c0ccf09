package edit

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
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// beginnings is what a new record can start from.
type beginnings struct {
	types     schema.Types
	templates []template.Template
}

func ChooseNewType(ui shell.Context) {
	s, types := ui.Session(), ui.Types()
	shell.Load(ui, "Asking what you may create", func(ctx context.Context) (found beginnings, err error) {
		if found.types, err = ops.Creatable(ctx, s, types); err == nil {
			found.templates, err = s.Store.Templates(ctx, s.Profile.Name)
		}
		return found, err
	}, func(found beginnings) {
		if len(found.types) > 0 {
			offerBeginnings(ui, found)
		} else {
			nothingToCreate(ui, func() { ChooseNewType(ui) })
		}
	})
}

func nothingToCreate(ui shell.Context, retry func()) {
	if shell.HasUsers(ui) && ui.Connection().Identity.IsGuest() {
		ui.Failed(client.Errorf(client.ErrSignIn, "a guest cannot create records"), retry)
	} else {
		ui.GiveUp(hint.With(client.Errorf(client.ErrForbidden, "there is no type that you can create records of"),
			"%s tells how to add one", hint.Command("types add --help")))
	}
}

func offerBeginnings(ui shell.Context, found beginnings) {
	types, s := found.types, ui.Session()
	// What is being browsed is most likely what is wanted.
	if b, browsing := ui.Top().(records.List); browsing {
		isBrowsed := func(t *schema.Type) bool { return t.LinkName() == b.ShownType() }
		browsed := slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool { return !isBrowsed(t) })
		types = slices.Concat(browsed, slices.DeleteFunc(slices.Clone(types), isBrowsed))
	}
	var choices []shell.Choice
	removers := map[string]func(context.Context) error{}
	for _, from := range found.templates {
		if _, exists := ui.Types().Find(from.Type); exists && !slices.Contains(types.Names(), from.Type) {
			continue // this user may not create such a record
		}
		item := shell.Choice{Label: "★ " + from.Name, Detail: "template for " + ui.Types().Of(from.Type).Label, Value: func() { createFrom(ui, from) }}
		removers[item.Label] = func(ctx context.Context) error { return s.Store.RemoveTemplate(ctx, s.Profile.Name, from.Name) }
		choices = append(choices, item)
	}
	m := shell.NewMenu("New record of type", append(choices, records.TypeChoices(types, func(recordType *schema.Type) { createBlank(ui, recordType) })...))
	m.Removers = removers
	ui.Push(m)
}

func createBlank(ui shell.Context, recordType *schema.Type) {
	OpenEditor(ui, recordType, nil, recordType.New())
}

// BeginRecord starts the new record that the workbench was started for.
func BeginRecord(ui shell.Context) {
	records.MentionUnsent(ui, func(e store.Entry) bool { return e.ID == "" })
	switch start := shell.LaunchOf(ui).Start; {
	case records.Refusal(save.Create)(ui) != "":
		ui.Failed(client.Errorf(client.ErrForbidden, "%s", records.Refusal(save.Create)(ui)), nil)
	case start.Template != "":
		createFromNamed(ui, start.Template)
	case start.NewType == "" && start.Copy != nil:
		chooseCopyType(ui, start.Copy)
	case start.NewType == "":
		ChooseNewType(ui)
	default:
		if recordType, err := session.FindType(ui.Types(), start.NewType); err != nil {
			ui.Failed(err, nil)
		} else if start.Copy != nil {
			createCopy(ui, start.Copy, recordType)
		} else {
			createBlank(ui, recordType)
		}
	}
}
