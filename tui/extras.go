package tui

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
)

// What some repositories have beside a record's content: sections, other formats, methods and a word about themselves.

// showMore lists what there is to see about the record here, and nothing that there is not.
func (v *viewer) showMore(ui Context) {
	more := actionsNamed(ui, "record.files", "record.referrers", "record.versions", "record.access", "record.formats", "record.methods", "record.history", "view.raw")
	choices := append(sectionChoices(ui), actionChoices(ui, more)...)
	ui.push(newMenu("More about "+v.record.ID, choices))
}

func sectionChoices(ui Context) (choices []choice) {
	r, selected := selectedRecord(ui)
	if lister, lists := ui.session().Repository.(client.SectionLister); lists && selected {
		for _, section := range lister.Sections(r) {
			choices = append(choices, choice{Label: section.Title, Value: func() { showSection(ui, r.ID, section) }})
		}
	}
	return choices
}

func noSections(ui Context) string {
	return text.If(len(sectionChoices(ui)) == 0, "This record has nothing beside its fields")
}

func chooseSection(ui Context) { ui.push(newMenu("Show", sectionChoices(ui))) }

func showSection(ui Context, id string, section client.Section) {
	if section.Records != nil {
		chooseRecordOf(ui, id, section)
		return
	}
	load(ui, "Reading", func(ctx context.Context) (screen, error) {
		prose, table, err := section.Read(ctx)
		heading := section.Title + " · " + id
		if len(table) > 0 {
			return tablePage(heading, table), err
		}
		if len(prose) > maxPreviewText {
			prose, heading = strings.ToValidUTF8(prose[:maxPreviewText], ""), heading+" · the first "+text.Size(maxPreviewText)
		}
		return prosePage(heading, prose), err
	}, ui.push)
}

func chooseRecordOf(ui Context, id string, section client.Section) {
	load(ui, "Reading", section.Records, func(ids []string) {
		if len(ids) == 0 {
			ui.say(id + " has no " + strings.ToLower(section.Title) + " that you may read")
			return
		}
		choices := make([]choice, len(ids))
		for i, member := range ids {
			choices[i] = choice{Label: member, Detail: text.If(knownTitle(ui, member) != member, knownTitle(ui, member)), Value: func() { viewID(ui, member) }}
		}
		ui.push(newMenu(fmt.Sprintf("%s of %s · %d", section.Title, id, len(ids)), choices))
	})
}

func chooseFormat(ui Context) {
	r, _ := selectedRecord(ui)
	reader := ui.session().Repository.(client.FormatReader)
	load(ui, "Listing the formats", func(ctx context.Context) ([]client.Format, error) { return reader.Formats(ctx, r.ID) }, func(formats []client.Format) {
		choices := make([]choice, len(formats))
		for i, format := range formats {
			choices[i] = choice{Label: format.Prefix, Detail: text.If(format.Prefix == r.Type, "shown now · ") + format.Namespace, Value: func() {
				v := &viewer{record: r, format: format.Prefix}
				v.readInFormat(ui, func() { ui.push(v) })
			}}
		}
		ui.push(newMenu("Show "+r.ID+" as", choices))
	})
}

func (v *viewer) readInFormat(ui Context, then func()) {
	reader, id, format := ui.session().Repository.(client.FormatReader), v.record.ID, v.format
	load(ui, "Opening "+id, func(ctx context.Context) (client.Record, error) { return reader.GetAs(ctx, id, format) }, func(r client.Record) {
		v.show(ui, r)
		v.heading = cmp.Or(text.If(v.heading == id, knownTitle(ui, id)), v.heading)
		then()
	})
}

func showIntroduction(ui Context) {
	repository, product := ui.session().Repository, ui.connection().facts.Product
	load(ui, "Asking the repository", func(ctx context.Context) (screen, error) {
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
		return tablePage("About this repository", table), err
	}, ui.push)
}

func chooseMethod(ui Context) {
	r, _ := selectedRecord(ui)
	caller := ui.session().Repository.(client.MethodCaller)
	load(ui, "Listing the methods", func(ctx context.Context) ([]string, error) { return caller.Methods(ctx, r.ID) }, func(methods []string) {
		if len(methods) == 0 {
			ui.say("The type " + r.Type + " has no methods")
			return
		}
		choices := make([]choice, len(methods))
		for i, method := range methods {
			choices[i] = choice{Label: method, Value: func() { askToCall(ui, r.ID, method) }}
		}
		ui.push(newMenu("Call a method of "+r.ID, choices))
	})
}

func askToCall(ui Context, id, method string) {
	if reason := ui.session().Saver().ReadOnly; reason != "" {
		ui.say("A method may change the record, and " + reason)
		return
	}
	p := newPrompt("Call "+method+" on "+id, "call",
		&schema.Field{Name: "argument", Label: "Argument", Kind: schema.Text, Help: `JSON, such as {"by": 2}, or nothing. The method runs on the server, and may change the record.`})
	p.goAhead = func(answers *record.Node) {
		var argument *record.Node
		if typed := strings.TrimSpace(answers.Member("argument").Text()); typed != "" {
			var err error
			if argument, err = record.Parse(typed); err != nil {
				ui.complain(fmt.Errorf("the argument is not JSON, so nothing was called: %w", err))
				return
			}
		}
		callMethod(ui, id, method, argument)
	}
	ui.push(p)
}

func callMethod(ui Context, id, method string, argument *record.Node) {
	s := ui.session()
	var result *record.Node
	load(ui, "Calling "+method, func(ctx context.Context) (ops.Called, error) {
		return ops.CallMethod(ctx, s, id, func(ctx context.Context) (err error) {
			result, err = s.Repository.(client.MethodCaller).Call(ctx, id, method, argument)
			return err
		})
	}, func(called ops.Called) {
		ui.dismiss(nil)
		if called.IsChanged {
			showWrite(ui, store.Edit{ID: id}, called.After)
		}
		if result != nil {
			ui.push(jsonPage("Result of "+method+" · "+id, result))
		}
		done := "Called " + method + text.If(result == nil, ", which gave no result") + text.If(called.IsChanged, "; it changed the record")
		ui.confirm(done)
		if called.Unlogged != nil {
			ui.say(done + ", but then: " + s.Wording.Error(called.Unlogged))
		}
	})
}
