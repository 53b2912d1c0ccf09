package tui

import (
	"cmp"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/save"
	"kartotek/schema"
)

// chosenID is what a new record is to be called: a whole id, or without a slash the end of one. "" leaves it to the repository.
type chosenID string

func (c chosenID) isWhole() bool { return strings.Contains(string(c), "/") }

func (c chosenID) note() string {
	return because(c != "", " as "+because(!c.isWhole(), "…/")+string(c))
}

func (c chosenID) applyTo(plan save.Plan) save.Plan {
	switch {
	case c == "" || plan.Base != nil:
		return plan
	case c.isWhole():
		return plan.WithID(string(c), "")
	}
	return plan.WithID("", string(c))
}

func (e *editor) cannotChooseID(a *app) string {
	return cmp.Or(e.notARecord(a), lacks[client.IDChooser]("This repository chooses the ids")(a), because(e.base != nil, "A record's id cannot be changed"))
}

func (e *editor) askForID(a *app) {
	field := &schema.Field{Name: "id", Label: "Handle or suffix", Kind: schema.Text,
		Help: "A whole handle, as prefix/suffix, or a suffix alone. Leave it empty, and the repository chooses."}
	if e.chosenID != "" {
		field.Default = record.NewString(string(e.chosenID))
	}
	p := newPrompt("The id of "+e.name(), "choose", field)
	p.goAhead = func(answers *record.Node) {
		e.chosenID = chosenID(strings.TrimSpace(answers.Member("id").Text()))
		a.dismiss(nil)
	}
	a.push(p)
}
