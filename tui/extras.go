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
func (v *viewer) showMore(a *app) {
	choices := a.sectionChoices()
	for _, name := range []string{"record.files", "record.referrers", "record.versions", "record.access", "record.formats", "record.methods", "record.history", "view.raw"} {
		if ac := findAction(a.actions, name); ac.reasonAgainst(a) == "" {
			choices = append(choices, choice{Label: ac.label, Detail: strings.Join(ac.keyNames(), ", "), Value: func() { a.invoke(ac) }})
		}
	}
	a.push(newMenu("More about "+v.record.ID, choices))
}

func (a *app) sectionChoices() (choices []choice) {
	r, selected := a.selected()
	if lister, lists := a.session.Repository.(client.SectionLister); lists && selected {
		for _, section := range lister.Sections(r) {
			choices = append(choices, choice{Label: section.Title, Value: func() { a.showSection(r.ID, section) }})
		}
	}
	return choices
}

func noSections(a *app) string {
	return because(len(a.sectionChoices()) == 0, "This record has nothing beside its fields")
}

func chooseSection(a *app) { a.push(newMenu("Show", a.sectionChoices())) }

func (a *app) showSection(id string, section client.Section) {
	if section.Records != nil {
		a.chooseRecordOf(id, section)
		return
	}
	load(a, "Reading", func(ctx context.Context) (screen, error) {
		prose, table, err := section.Read(ctx)
		heading := section.Title + " · " + id
		if len(table) > 0 {
			return tablePage(heading, table), err
		}
		if len(prose) > maxPreviewText {
			prose, heading = strings.ToValidUTF8(prose[:maxPreviewText], ""), heading+" · the first "+text.Size(maxPreviewText)
		}
		return prosePage(heading, prose), err
	}, a.push)
}

func (a *app) chooseRecordOf(id string, section client.Section) {
	load(a, "Reading", section.Records, func(ids []string) {
		if len(ids) == 0 {
			a.say(id + " has no " + strings.ToLower(section.Title) + " that you may read")
			return
		}
		choices := make([]choice, len(ids))
		for i, member := range ids {
			choices[i] = choice{Label: member, Detail: because(a.titles.known[member] != member, a.titles.known[member]), Value: func() { a.view(member) }}
		}
		a.push(newMenu(fmt.Sprintf("%s of %s · %d", section.Title, id, len(ids)), choices))
	})
}

func chooseFormat(a *app) {
	r, _ := a.selected()
	reader := a.session.Repository.(client.FormatReader)
	load(a, "Listing the formats", func(ctx context.Context) ([]client.Format, error) { return reader.Formats(ctx, r.ID) }, func(formats []client.Format) {
		choices := make([]choice, len(formats))
		for i, format := range formats {
			choices[i] = choice{Label: format.Prefix, Detail: because(format.Prefix == r.Type, "shown now · ") + format.Namespace, Value: func() {
				v := &viewer{record: r, format: format.Prefix}
				v.readInFormat(a, func() { a.push(v) })
			}}
		}
		a.push(newMenu("Show "+r.ID+" as", choices))
	})
}

func (v *viewer) readInFormat(a *app, then func()) {
	reader, id, format := a.session.Repository.(client.FormatReader), v.record.ID, v.format
	load(a, "Opening "+id, func(ctx context.Context) (client.Record, error) { return reader.GetAs(ctx, id, format) }, func(r client.Record) {
		v.show(a, r)
		v.heading = cmp.Or(because(v.heading == id, a.titles.known[id]), v.heading)
		then()
	})
}

func showIntroduction(a *app) {
	repository, product := a.session.Repository, a.facts.Product
	load(a, "Asking the repository", func(ctx context.Context) (screen, error) {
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
	}, a.push)
}

func chooseMethod(a *app) {
	r, _ := a.selected()
	caller := a.session.Repository.(client.MethodCaller)
	load(a, "Listing the methods", func(ctx context.Context) ([]string, error) { return caller.Methods(ctx, r.ID) }, func(methods []string) {
		if len(methods) == 0 {
			a.say("The type " + r.Type + " has no methods")
			return
		}
		choices := make([]choice, len(methods))
		for i, method := range methods {
			choices[i] = choice{Label: method, Value: func() { a.askToCall(r.ID, method) }}
		}
		a.push(newMenu("Call a method of "+r.ID, choices))
	})
}

func (a *app) askToCall(id, method string) {
	if reason := a.session.Saver().ReadOnly; reason != "" {
		a.say("A method may change the record, and " + reason)
		return
	}
	p := newPrompt("Call "+method+" on "+id, "call",
		&schema.Field{Name: "argument", Label: "Argument", Kind: schema.Text, Help: `JSON, such as {"by": 2}, or nothing. The method runs on the server, and may change the record.`})
	p.goAhead = func(answers *record.Node) {
		var argument *record.Node
		if typed := strings.TrimSpace(answers.Member("argument").Text()); typed != "" {
			var err error
			if argument, err = record.Parse(typed); err != nil {
				a.complain(fmt.Errorf("the argument is not JSON, so nothing was called: %w", err))
				return
			}
		}
		a.callMethod(id, method, argument)
	}
	a.push(p)
}

func (a *app) callMethod(id, method string, argument *record.Node) {
	s := a.session
	var result *record.Node
	load(a, "Calling "+method, func(ctx context.Context) (ops.Called, error) {
		return ops.CallMethod(ctx, s, id, func(ctx context.Context) (err error) {
			result, err = s.Repository.(client.MethodCaller).Call(ctx, id, method, argument)
			return err
		})
	}, func(called ops.Called) {
		a.dismiss(nil)
		if called.IsChanged {
			a.reflect(store.Edit{ID: id}, called.After)
		}
		if result != nil {
			a.push(jsonPage("Result of "+method+" · "+id, result))
		}
		done := "Called " + method + because(result == nil, ", which gave no result") + because(called.IsChanged, "; it changed the record")
		a.confirm(done)
		if called.Unlogged != nil {
			a.say(done + ", but then: " + s.Wording.Error(called.Unlogged))
		}
	})
}
