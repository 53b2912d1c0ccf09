package edit

import (
	"cmp"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// chosenID is what a new record is to be called: a whole id, or the end of one. With neither, the repository chooses.
type chosenID struct{ whole, suffix string }

func parseChosenID(typed string) chosenID {
	typed = strings.TrimSpace(typed)
	if strings.Contains(typed, "/") {
		return chosenID{whole: typed}
	}
	return chosenID{suffix: typed}
}

func (c chosenID) text() string { return cmp.Or(c.whole, c.suffix) }

func (c chosenID) note() string {
	return text.If(c.text() != "", " as "+text.If(c.whole == "", "…/")+c.text())
}

func (c chosenID) applyTo(plan save.Plan) save.Plan {
	if plan.Base != nil {
		return plan
	}
	return plan.WithID(c.whole, c.suffix)
}

func (e *Editor) cannotChooseID(ui shell.Context) string {
	return cmp.Or(text.If(!shell.ServerHas[client.IDChooser](ui), "This repository chooses the ids"),
		text.If(e.base != nil, "A record's id cannot be changed"))
}

func (e *Editor) askForID(ui shell.Context) {
	field := &schema.Field{Name: "id", Label: "Handle or suffix", Kind: schema.Text,
		Help: "A whole handle, as prefix/suffix, or a suffix alone. Leave it empty, and the repository chooses."}
	if e.chosenID.text() != "" {
		field.Default = record.NewString(e.chosenID.text())
	}
	p := shell.NewPrompt("The id of "+e.name(), "choose", field)
	p.GoAhead = func(answers *record.Node) {
		e.chosenID = parseChosenID(answers.Member("id").Text())
		ui.Dismiss(nil)
	}
	ui.Push(p)
}
