package edit

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/fill"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// lookup is the way from a number to the preview of what it fills. Each step asks for what is still missing.
type lookup struct {
	number     biblio.Identifier
	recordType *schema.Type
	source     string
	mapping    *crosswalk.Mapping
	// editor is nil for a record that has no form yet.
	editor *Editor
	// prompt stays open until there is a hit, so that a slip can be put right.
	prompt *shell.Prompt
	// shown is the preview that this one is to replace, if any.
	shown *FillScreen
	// held is the number that was last said to be here already. Given again, it is looked up.
	held     biblio.Identifier
	isByHand bool
}

func askForNewNumber(ui shell.Context) {
	var l lookup
	if b, browsing := ui.Top().(records.List); browsing && len(ui.Types().InFamily(b.ShownType())) == 1 {
		l.recordType = ui.Types().InFamily(b.ShownType())[0]
	}
	l.ask(ui, "")
}

func (e *Editor) askForNumber(ui shell.Context) {
	if !e.FinishChoice(ui) {
		return
	}
	known := ""
	for slot := range e.Form.Type().Bind(e.Form.Content()).Walk() {
		if _, identifies := slot.Identifier(); identifies && known == "" {
			if _, err := fill.ParseNumber(slot.Node.Text()); err == nil {
				known = slot.Node.Text()
			}
		}
	}
	lookup{recordType: e.recordType, editor: e}.ask(ui, known)
}

func beginFromNumber(ui shell.Context, start shell.Start) {
	l := lookup{source: start.With, mapping: start.Mapping}
	var err error
	if l.number, err = fill.ParseNumber(start.Number); err == nil && start.NewType != "" {
		l.recordType, err = session.FindType(ui.Types(), start.NewType)
	}
	if err != nil {
		ui.Failed(err, nil)
		return
	}
	l.chooseType(ui)
}

func (l lookup) ask(ui shell.Context, known string) *shell.Prompt {
	l.shown, l.isByHand = nil, false
	field := &schema.Field{Name: "number", Label: "ISBN or DOI", Kind: schema.Text, Required: true, Help: "Type or scan it. You see what it would fill before anything is changed."}
	if known != "" {
		field.Default = record.NewString(known)
	}
	heading := "New record from an ISBN or a DOI"
	if l.editor != nil {
		heading = "Fill " + l.editor.name()
	} else if l.recordType != nil {
		heading = "New " + l.recordType.Label + " from an ISBN or a DOI"
	}
	l.prompt = shell.NewPrompt(heading, "look it up", field)
	l.prompt.GoAhead = func(answers *record.Node) {
		number, err := fill.ParseNumber(answers.Member(field.Name).Text())
		if err != nil {
			ui.Complain(err)
			return
		}
		next := l
		next.number = number
		if next.number.Scheme != l.number.Scheme {
			next.source = ""
		}
		next.chooseType(ui)
	}
	ui.Push(l.prompt)
	return l.prompt
}

// tellHeld leaves the prompt ready, so that the next scan is not lost on a question.
func (l lookup) tellHeld(ui shell.Context, holders []client.Record) {
	names := make([]string, len(holders))
	for i, holder := range holders {
		names[i] = schema.NameLink(records.TitleOf(ui, holder), holder.ID)
	}
	ui.Remove(l.prompt)
	l.held = l.number
	l.ask(ui, "").Instructions = fill.Words(l.number) + " is here already: " + text.List(names, 3) + ".\nGo on with the next number, or give this one again to look it up all the same."
}

// chooseType asks only if several types have a field for the number, or none has.
func (l lookup) chooseType(ui shell.Context) {
	if l.recordType != nil {
		l.lookHere(ui)
		return
	}
	s, all := ui.Session(), ui.Types()
	shell.Load(ui, "Asking what you may create", func(ctx context.Context) (schema.Types, error) {
		types, err := ops.Creatable(ctx, s, all)
		if taking := slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool { return !fill.Takes(t, l.number) }); len(taking) > 0 {
			return taking, err
		}
		return types, err
	}, func(types schema.Types) {
		goOn := func(t *schema.Type) {
			l.recordType = t
			l.lookHere(ui)
		}
		switch len(types) {
		case 0:
			nothingToCreate(ui, func() { l.chooseType(ui) })
		case 1:
			goOn(types[0])
		default:
			ui.Push(shell.NewMenu(fill.Words(l.number)+" as", records.TypeChoices(types, goOn)))
		}
	})
}

// lookHere says that the repository has the number before anybody else is asked.
func (l lookup) lookHere(ui shell.Context) {
	s, ownID := ui.Session(), ""
	if l.editor != nil {
		ownID = l.editor.EditedID()
	}
	shell.Load(ui, "Looking for "+fill.Words(l.number)+" here", func(ctx context.Context) ([]client.Record, error) {
		holders, _ := fill.Holders(ctx, s, l.recordType, l.number, ownID) // the review looks again
		return holders, ctx.Err()
	}, func(holders []client.Record) {
		if len(holders) == 0 || l.held == l.number {
			l.held = biblio.Identifier{}
			l.chooseSource(ui, "")
			return
		}
		if l.editor == nil && l.prompt != nil {
			l.tellHeld(ui, holders)
			return
		}
		var answers []shell.Choice
		for _, holder := range holders[:min(len(holders), 5)] {
			answers = append(answers, shell.Choice{Label: "Look at " + records.TitleOf(ui, holder), Detail: holder.ID, Value: func() { ui.Routes().View(ui, holder.ID) }})
		}
		answers = append(answers, shell.Choice{Label: "Look it up all the same", Value: func() { l.chooseSource(ui, "") }})
		ui.DropTypedAhead() // the user has to see this
		ui.Push(&shell.Question{Heading: fill.Words(l.number) + " is here already", Answers: answers})
	})
}

type sourcesFound struct {
	all   []fill.Source
	usual string
}

// chooseSource asks the user if they have never chosen, or if there is a reason to choose again.
func (l lookup) chooseSource(ui shell.Context, reason string) {
	finder, finds := shell.LaunchOf(ui).Workspace.(fill.Finder)
	if !finds {
		ui.GiveUp(errors.New("numbers cannot be looked up from here"))
		return
	}
	if l.source != "" && reason == "" {
		l.find(ui, finder)
		return
	}
	s := ui.Session()
	shell.Load(ui, "Listing the libraries", func(ctx context.Context) (sourcesFound, error) {
		all, err := finder.Sources(l.number.Scheme)
		return sourcesFound{all, fill.Usual(ctx, s, all, l.number.Scheme)}, err
	}, func(found sourcesFound) {
		if found.usual != "" && reason == "" {
			l.source = found.usual
			l.find(ui, finder)
			return
		}
		var choices []shell.Choice
		if reason != "" && l.editor == nil {
			choices = append(choices, shell.Choice{Label: "Describe it by hand", Value: func() {
				l.isByHand = true
				l.previewHit(ui, biblio.Description{Identifiers: []biblio.Identifier{l.number}})
			}})
		}
		for _, source := range found.all {
			choices = append(choices, shell.Choice{Label: "Ask " + source.Name, Detail: source.Title, Value: func() {
				l.source = source.Name
				l.find(ui, finder)
			}})
		}
		// A key that was meant for the next screen must not choose a service.
		ui.DropTypedAhead()
		ui.Push(shell.NewMenu(cmp.Or(reason, "Whom to ask for "+fill.Words(l.number)), choices))
	})
}

func (l lookup) find(ui shell.Context, finder fill.Finder) {
	s := ui.Session()
	shell.Block(ui, "Asking "+l.source, func(ctx context.Context) ([]biblio.Description, error) {
		return fill.Find(ctx, s, finder, l.source, l.number)
	}, func(hits []biblio.Description, err error) {
		switch {
		case errors.Is(err, context.Canceled):
			ui.Failed(err, nil)
		case err != nil:
			l.chooseSource(ui, "No answer for "+fill.Words(l.number))
			ui.Complain(err)
		case len(hits) == 0:
			l.chooseSource(ui, l.source+" has nothing for "+fill.Words(l.number))
		case len(hits) == 1:
			l.previewHit(ui, hits[0])
		default:
			choices := make([]shell.Choice, len(hits))
			for i, hit := range hits {
				choices[i] = shell.Choice{Label: text.Shorten(hit.FullTitle(), 36), Detail: fill.Brief(hit), Value: func() { l.previewHit(ui, hit) }}
			}
			ui.DropTypedAhead()
			ui.Push(shell.NewMenu(l.source+" has "+text.Count(len(hits), "record")+" for "+fill.Words(l.number), choices))
		}
	})
}

func (l lookup) previewHit(ui shell.Context, hit biblio.Description) {
	l.preview(ui, &ops.Copy{Source: crosswalk.Described(hit), Mapping: l.mapping})
}

func (l lookup) preview(ui shell.Context, made *ops.Copy) {
	s, types := ui.Session(), ui.Types()
	shell.Load(ui, "Matching the names", func(ctx context.Context) (*fill.Filling, error) {
		return fill.Prepare(ctx, s, types, l.recordType, made)
	}, func(filling *fill.Filling) {
		if l.prompt != nil {
			ui.Remove(l.prompt)
		}
		if l.shown != nil {
			ui.Remove(l.shown)
		}
		screen := newFillScreen(ui, l, filling)
		if ui.Push(screen); l.isByHand {
			screen.accept(ui)
		}
	})
}
