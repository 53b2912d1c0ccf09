package types

import (
	"context"
	"slices"
	"strings"
	"time"

	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/app/typeedit"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// ownTypes leaves out the repository's machinery.
func ownTypes(ui shell.Context) schema.Types {
	return slices.DeleteFunc(slices.Clone(ui.Types()), func(t *schema.Type) bool { return t.System })
}

// typeChoices has that of the selected record first.
func typeChoices(ui shell.Context, then func(name string)) (choices []shell.Choice) {
	selected, _ := records.Selected(ui)
	for _, t := range ownTypes(ui) {
		choice := shell.Choice{Label: t.Name, Help: t.Help, Value: func() { then(t.Name) }}
		if t.Name == selected.Type {
			choices = slices.Insert(choices, 0, choice)
		} else {
			choices = append(choices, choice)
		}
	}
	return choices
}

func chooseToEdit(ui shell.Context) {
	choices := typeChoices(ui, func(name string) { Open(ui, name, false) })
	ui.Push(shell.NewMenu("Edit type", append(choices, shell.Choice{Label: "A new type…", Value: func() { AskForNew(ui) }})))
}

func AskForNew(ui shell.Context) {
	name := &schema.Field{Name: "name", Label: "Name", Kind: schema.Text, Required: true, Help: "What one record is, such as Letter or Photograph."}
	p := shell.NewPrompt("New type", "go on", name)
	p.GoAhead = func(answers *record.Node) { open(ui, strings.TrimSpace(answers.Member("name").Text()), true, p) }
	ui.Push(p)
}

// Open shows the fields of a type, or the draft of them if there is one.
func Open(ui shell.Context, name string, isNew bool) { open(ui, name, isNew, nil) }

// open replaces a screen, which may be nil.
func open(ui shell.Context, name string, isNew bool, from shell.Screen) {
	s := ui.Session()
	var draft int64
	shell.Load(ui, "Reading the type", func(ctx context.Context) (typeedit.Edit, error) {
		edit, err := typeedit.Begin(ctx, s, name, isNew)
		if err != nil {
			return edit, err
		}
		drafts, _ := s.Store.Drafts(ctx, s.Scope()) // a broken store is told of at the first change
		if at := slices.IndexFunc(drafts, func(d store.Draft) bool { return d.Part == store.Types && d.Type == edit.Type && !d.IsOpen }); at >= 0 {
			draft = drafts[at].Number
		}
		return edit, s.Saver().Allow(ctx, save.Update)
	}, func(edit typeedit.Edit) {
		if draft != 0 {
			ui.Routes().ResumeDraft(ui, draft, from)
			return
		}
		ui.Remove(from)
		show(ui, edit, s.Store.NewKeeper())
	})
}

// Resume shows a draft of a type's fields.
func Resume(ui shell.Context, resumed session.Resumed) {
	edit, err := typeedit.FromDraft(resumed.Draft)
	if err != nil {
		leaveDraft(ui, resumed.Keeper)
		ui.GiveUp(err)
		return
	}
	show(ui, edit, resumed.Keeper)
	ui.Confirm("This is your draft, last edited " + text.Age(time.Since(resumed.Draft.At)))
}

func chooseToRemove(ui shell.Context) {
	s := ui.Session()
	ui.Push(shell.NewMenu("Remove type", typeChoices(ui, func(name string) {
		shell.Load(ui, "Counting its records", func(ctx context.Context) (ops.TypeRemoval, error) {
			return ops.PlanTypeRemoval(ctx, s, name)
		}, func(removal ops.TypeRemoval) { askToRemove(ui, removal) })
	})))
}

func askToRemove(ui shell.Context, removal ops.TypeRemoval) {
	if refusal := removal.Refusal(); refusal != nil {
		ui.Complain(refusal)
		return
	}
	s, words := ui.Session(), ui.Keyed("It has no records. {record.undo} brings it back.")
	if warning := removal.Warning(); warning != "" {
		words += "\n" + text.Capitalise(warning) + "."
	}
	ui.Push(&shell.Question{Heading: removal.Question(), Text: words, Verb: "remove", Then: func() {
		shell.Load(ui, "Removing", func(ctx context.Context) (save.Result, error) { return ops.RemoveType(ctx, s, removal) }, func(result save.Result) {
			shell.Load(ui, "Reading the types", s.Repository.Types, func(types schema.Types) {
				ui.Connection().Types = types
				records.RefreshAll(ui)
				ui.Confirm("Removed the type " + removal.Name)
				if result.Unlogged != nil {
					ui.Complain(result.Unlogged)
				}
			})
		})
	}})
}
