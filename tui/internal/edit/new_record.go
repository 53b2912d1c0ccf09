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
	// lastCreated is a type's name.
	lastCreated string
}

// lastBegun is the type or template that was chosen last, saved or not.
type lastBegun struct{ profile, label, typeName string }

func ChooseNewType(ui shell.Context) {
	s, types := ui.Session(), ui.Types()
	shell.Load(ui, "Asking what you may create", func(ctx context.Context) (found beginnings, err error) {
		if found.types, err = ops.Creatable(ctx, s, types); err == nil {
			found.templates, err = s.Store.Templates(ctx, s.Profile.Name)
		}
		if err == nil {
			found.lastCreated, err = s.Store.LastCreatedType(ctx, s.Scope())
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
	switch {
	case shell.HasUsers(ui) && ui.Connection().Identity.IsGuest():
		ui.Failed(client.Errorf(client.ErrSignIn, "a guest cannot create records"), retry)
	case len(ui.Types()) == 0 && len(shell.Open[records.List](ui)) > 0 && shell.ServerHas[client.SchemaStore](ui):
		ui.Routes().AddTypes(ui)
	default:
		ui.GiveUp(hint.With(client.Errorf(client.ErrForbidden, "there is no type that you can create records of"),
			"%s tells how to add one", hint.Command("types add --help")))
	}
}

func offerBeginnings(ui shell.Context, found beginnings) {
	types, s := found.types, ui.Session()
	last := shell.State[lastBegun](ui)
	var choices []shell.Choice
	removers := map[string]func(context.Context) error{}
	for _, from := range found.templates {
		if _, exists := ui.Types().Find(from.Type); exists && !slices.Contains(types.Names(), from.Type) {
			continue // this user may not create such a record
		}
		item := shell.Choice{Label: "★ " + from.Name, Detail: "template for " + ui.Types().Of(from.Type).Label}
		item.Value = func() {
			*last = lastBegun{s.Profile.Name, item.Label, from.Type}
			createFrom(ui, from)
		}
		removers[item.Label] = func(ctx context.Context) error { return s.Store.RemoveTemplate(ctx, s.Profile.Name, from.Name) }
		choices = append(choices, item)
	}
	choices = append(choices, records.TypeChoices(types, func(recordType *schema.Type) {
		*last = lastBegun{s.Profile.Name, recordType.Label, recordType.Name}
		createBlank(ui, recordType)
	})...)
	likeliest := found.likeliest(ui)
	m := shell.NewMenu("New record of type", choices)
	m.Picker.Select(max(slices.IndexFunc(choices, func(choice shell.Choice) bool { return choice.Label == likeliest }), 0))
	m.Removers = removers
	ui.Push(m)
}

// likeliest is the label of what was used last, unless the list shows another type.
func (found beginnings) likeliest(ui shell.Context) string {
	last := *shell.State[lastBegun](ui)
	if last.label == "" || last.profile != ui.Session().Profile.Name {
		last.label, last.typeName = ui.Types().Of(found.lastCreated).Label, found.lastCreated
	}
	if b, browsing := ui.Top().(records.List); browsing && ui.Types().Of(last.typeName).LinkName() != b.ShownType() {
		if at := slices.IndexFunc(found.types, func(t *schema.Type) bool { return t.LinkName() == b.ShownType() }); at >= 0 {
			return found.types[at].Label
		}
	}
	return last.label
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
	case start.Parent != "":
		createChildOf(ui, start.Parent, start.NewType)
	case start.Template != "":
		createFromNamed(ui, start.Template)
	case start.Number != "":
		beginFromNumber(ui, start)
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
