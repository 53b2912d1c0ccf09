package edit

import (
	"errors"
	"fmt"

	"kartotek/internal/app/authority"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/shell"
)

func LookUpAction() *shell.Action {
	return shell.Do("look_up = Look up name", "Look this name up in Wikidata, Libris or another service, and take its identifier…", (*Editor).lookUp).
		HintedBy(lookUpHint).Unless(notARecord)
}

func LookUpTargetAction() *shell.Action {
	return shell.Do("look_up = Look up and create", "Look the name up in a service, and create the record from a hit…", formview.InEditor(lookUpTarget)).
		InFooter("look up").Unless(formview.AskEditor(cannotCreateTarget))
}

// lookUpPlace spares each frame a search through the type.
type lookUpPlace struct {
	recordType *schema.Type
	focus      string
	exists     bool
}

func lookUpHint(ui shell.Context) string {
	e, edits := ui.Top().(*Editor)
	if !edits || !authority.LooksLikeName(e.Form.Focused()) {
		return ""
	}
	known := shell.State[lookUpPlace](ui)
	if focus := e.Form.Focused(); known.recordType != e.Form.Type() || known.focus != focus.Key() {
		*known = lookUpPlace{e.Form.Type(), focus.Key(), authority.At(e.Form.Type(), e.Form.Content(), focus.Path()).HasPlace()}
	}
	return text.If(known.exists, "look up")
}

func (e *Editor) lookUp(ui shell.Context) {
	if e.Form.Focused().Field.Kind == schema.Link {
		ui.Say(ui.Keyed("This is a link; type the name first, and {edit.look_up} then creates its record from a hit"))
		return
	}
	e.Edit(ui, e.Form.CloseDropdown)
	whole, at := e.Form.Whole(), e.Form.Focused().Path()
	target := authority.At(e.Form.Type(), whole.Node, at)
	if !target.HasPlace() {
		ui.Say("No identifier belongs with this field; go to a name that has a field for one, such as viaf or sameAs")
		return
	}
	formview.LookUp(ui, formview.NameSearch{Query: target.Query(), Target: &target, Picked: func(hit authority.Hit) { e.identify(ui, at, hit, false) }})
}

func (e *Editor) identify(ui shell.Context, at record.Path, hit authority.Hit, mayReplace bool) {
	before := e.Form.Content()
	written, err := authority.At(e.Form.Type(), before, at).Put(hit.Identifiers, mayReplace)
	taken, isTaken := errors.AsType[*authority.TakenError](err)
	switch {
	case isTaken:
		ui.Push(&shell.Question{
			Heading: "Replace the identifier?", Text: fmt.Sprintf("%s. %s has another.", taken, hit.Name),
			Verb: "replace", Then: func() { e.identify(ui, at, hit, true) },
		})
	case err != nil:
		ui.Complain(err)
	case written.Content == before:
		ui.Say(written.Label + " has that identifier already")
	default:
		e.Edit(ui, func() { e.Form.Replace(written.Content, at) })
		ui.Confirm(fmt.Sprintf("%s is now %s", written.Label, written.Identifier.Value) + ui.Keyed("; {edit.undo} takes it back"))
	}
}

func lookUpTarget(e *formview.Editor, ui shell.Context) {
	query, types := authority.Query{Text: e.Form.LinkSearch().Text}, targetTypes(e, ui)
	for _, t := range types {
		query.Wanted = append(query.Wanted, authority.At(t.Creating(), t.New(), nil).Wanted()...)
	}
	if len(types) == 1 {
		query.Entity = authority.EntityOf(types[0])
	}
	formview.LookUp(ui, formview.NameSearch{Query: query, Picked: func(hit authority.Hit) {
		offerToCreate(e, ui, hit.Agent.Inverted(), func(t *schema.Type) { createFromHit(e, ui, t, hit) })
	}})
}

func createFromHit(e *formview.Editor, ui shell.Context, recordType *schema.Type, hit authority.Hit) {
	agent := hit.Agent
	agent.Identifiers = nil
	content := crosswalk.NewAgent(recordType, agent)
	written, err := authority.At(recordType.Creating(), content, nil).Put(hit.Identifiers, false)
	if err == nil {
		content = written.Content
	}
	openTarget(e, ui, recordType, recordType.New(), content)
	if err != nil {
		ui.Say(ui.Sentence(err))
	}
}
