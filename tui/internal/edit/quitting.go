package edit

import (
	"strings"

	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

func unsavedEditors(ui shell.Context) []*Editor {
	var unsaved []*Editor
	for _, e := range openEditors(ui) {
		if e.IsEdited() {
			unsaved = append(unsaved, e)
		}
	}
	return unsaved
}

const quitHeading = "Quit without saving?"

func AskToQuit(ui shell.Context) {
	var names []string
	for _, e := range unsavedEditors(ui) {
		names = append(names, e.name())
	}
	// Someone who presses ctrl+c twice wants out.
	for _, screen := range shell.Open[undrafted](ui) {
		if loss := screen.Unsaved(); loss != "" && ui.Top().Title(ui) != loseHeading {
			ui.Push(&shell.Question{Heading: loseHeading, Text: "That loses " + loss + ".", Verb: "quit", Then: ui.Quit})
			return
		}
	}
	if len(names) == 0 || ui.Top().Title(ui) == quitHeading || ui.Top().Title(ui) == loseHeading {
		ui.Quit()
		return
	}
	ui.Push(&shell.Question{Heading: quitHeading, Answers: []shell.Choice{
		{Label: "Keep editing"},
		{Label: "Quit, and keep the draft" + text.If(len(names) > 1, "s"), Detail: ui.Keyed("{app.quit} again"), Value: ui.Quit},
		{Label: "Discard the changes, and quit", Detail: "to " + strings.Join(names, " and "), Value: func() {
			for _, e := range openEditors(ui) {
				releaseDraft(ui, e, dropDraft)
			}
			shell.CloseAll(ui)
			ui.Quit()
		}},
	}})
}

const loseHeading = "Quit without saving?"

// undrafted is a screen whose work is kept in no draft.
type undrafted interface {
	shell.Screen
	// Unsaved words that work, or is "".
	Unsaved() string
}
