package details

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// What some repositories have beside a record's content: sections, other formats, methods and a word about themselves.

// showMore lists what there is to see about the record here, and nothing that there is not.
func (v *Viewer) showMore(ui shell.Context) {
	more := shell.ActionsNamed(ui, "record.files", "record.referrers", "record.versions", "record.access", "record.formats", "record.methods", "record.history", "view.raw")
	choices := append(sectionChoices(ui), shell.ActionChoices(ui, more)...)
	ui.Push(shell.NewMenu("More about "+v.record.ID, choices))
}

func sectionChoices(ui shell.Context) (choices []shell.Choice) {
	r, selected := records.Selected(ui)
	if lister, lists := ui.Session().Repository.(client.SectionLister); lists && selected {
		for _, section := range lister.Sections(r) {
			choices = append(choices, shell.Choice{Label: section.Title, Value: func() { showSection(ui, r.ID, section) }})
		}
	}
	return choices
}

func NoSections(ui shell.Context) string {
	return text.If(len(sectionChoices(ui)) == 0, "This record has nothing beside its fields")
}

func ChooseSection(ui shell.Context) { ui.Push(shell.NewMenu("Show", sectionChoices(ui))) }

func showSection(ui shell.Context, id string, section client.Section) {
	if section.Records != nil {
		chooseRecordOf(ui, id, section)
		return
	}
	shell.Load(ui, "Reading", func(ctx context.Context) (shell.Screen, error) {
		prose, table, err := section.Read(ctx)
		heading := section.Title + " · " + id
		if len(table) > 0 {
			return widget.TablePage(heading, table), err
		}
		if len(prose) > maxPreviewText {
			prose, heading = strings.ToValidUTF8(prose[:maxPreviewText], ""), heading+" · the first "+text.Size(maxPreviewText)
		}
		return widget.ProsePage(heading, prose), err
	}, ui.Push)
}

func chooseRecordOf(ui shell.Context, id string, section client.Section) {
	shell.Load(ui, "Reading", section.Records, func(ids []string) {
		if len(ids) == 0 {
			ui.Say(id + " has no " + strings.ToLower(section.Title) + " that you may read")
			return
		}
		choices := make([]shell.Choice, len(ids))
		for i, member := range ids {
			choices[i] = shell.Choice{Label: member, Detail: text.If(records.KnownTitle(ui, member) != member, records.KnownTitle(ui, member)), Value: func() { View(ui, member) }}
		}
		ui.Push(shell.NewMenu(fmt.Sprintf("%s of %s · %d", section.Title, id, len(ids)), choices))
	})
}

func ChooseFormat(ui shell.Context) {
	r, _ := records.Selected(ui)
	reader := ui.Session().Repository.(client.FormatReader)
	shell.Load(ui, "Listing the formats", func(ctx context.Context) ([]client.Format, error) { return reader.Formats(ctx, r.ID) }, func(formats []client.Format) {
		choices := make([]shell.Choice, len(formats))
		for i, format := range formats {
			choices[i] = shell.Choice{Label: format.Prefix, Detail: text.If(format.Prefix == r.Type, "shown now · ") + format.Namespace, Value: func() {
				v := &Viewer{record: r, format: format.Prefix}
				v.readInFormat(ui, func() { ui.Push(v) })
			}}
		}
		ui.Push(shell.NewMenu("Show "+r.ID+" as", choices))
	})
}

func (v *Viewer) readInFormat(ui shell.Context, then func()) {
	reader, id, format := ui.Session().Repository.(client.FormatReader), v.record.ID, v.format
	shell.Load(ui, "Opening "+id, func(ctx context.Context) (client.Record, error) { return reader.GetAs(ctx, id, format) }, func(r client.Record) {
		v.show(ui, r)
		v.heading = cmp.Or(text.If(v.heading == id, records.KnownTitle(ui, id)), v.heading)
		then()
	})
}

func ShowIntroduction(ui shell.Context) {
	repository, product := ui.Session().Repository, ui.Connection().Facts.Product
	shell.Load(ui, "Asking the repository", func(ctx context.Context) (shell.Screen, error) {
		facts, err := repository.(client.Introducer).Introduce(ctx)
		table := [][]string{{"Repository", product}}
		for _, fact := range facts {
			table = append(table, []string{fact.Label, fact.Value})
		}
		if reader, reads := repository.(client.FormatReader); reads && err == nil {
			var formats []client.Format
			formats, err = reader.Formats(ctx, "")
			for _, format := range formats {
				table = append(table, []string{"Format " + format.Prefix, format.Namespace}, []string{"", format.Schema})
			}
		}
		return widget.TablePage("About this repository", table), err
	}, ui.Push)
}

func ChooseMethod(ui shell.Context) {
	r, _ := records.Selected(ui)
	caller := ui.Session().Repository.(client.MethodCaller)
	shell.Load(ui, "Listing the methods", func(ctx context.Context) ([]string, error) { return caller.Methods(ctx, r.ID) }, func(methods []string) {
		if len(methods) == 0 {
			ui.Say("The type " + r.Type + " has no methods")
			return
		}
		choices := make([]shell.Choice, len(methods))
		for i, method := range methods {
			choices[i] = shell.Choice{Label: method, Value: func() { askToCall(ui, r.ID, method) }}
		}
		ui.Push(shell.NewMenu("Call a method of "+r.ID, choices))
	})
}

func askToCall(ui shell.Context, id, method string) {
	if reason := ui.Session().Saver().ReadOnly; reason != "" {
		ui.Say("A method may change the record, and " + reason)
		return
	}
	p := shell.NewPrompt("Call "+method+" on "+id, "call",
		&schema.Field{Name: "argument", Label: "Argument", Kind: schema.Text, Help: `JSON, such as {"by": 2}, or nothing. The method runs on the server, and may change the record.`})
	p.GoAhead = func(answers *record.Node) {
		var argument *record.Node
		if typed := strings.TrimSpace(answers.Member("argument").Text()); typed != "" {
			var err error
			if argument, err = record.Parse(typed); err != nil {
				ui.Complain(fmt.Errorf("the argument is not JSON, so nothing was called: %w", err))
				return
			}
		}
		callMethod(ui, id, method, argument)
	}
	ui.Push(p)
}

func callMethod(ui shell.Context, id, method string, argument *record.Node) {
	s := ui.Session()
	var result *record.Node
	shell.Load(ui, "Calling "+method, func(ctx context.Context) (ops.Called, error) {
		return ops.CallMethod(ctx, s, id, func(ctx context.Context) (err error) {
			result, err = s.Repository.(client.MethodCaller).Call(ctx, id, method, argument)
			return err
		})
	}, func(called ops.Called) {
		ui.Dismiss(nil)
		if called.IsChanged {
			records.ShowWrite(ui, store.Edit{ID: id}, called.After)
		}
		if result != nil {
			ui.Push(widget.JSONPage("Result of "+method+" · "+id, result))
		}
		done := "Called " + method + text.If(result == nil, ", which gave no result") + text.If(called.IsChanged, "; it changed the record")
		ui.Confirm(done)
		if called.Unlogged != nil {
			ui.Say(done + ", but then: " + s.Wording.Error(called.Unlogged))
		}
	})
}
