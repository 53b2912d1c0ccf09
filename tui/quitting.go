package tui

import "strings"

func unsavedEditors(ui Context) []*editor {
	var unsaved []*editor
	for _, e := range openEditors(ui) {
		if e.isEdited() {
			unsaved = append(unsaved, e)
		}
	}
	return unsaved
}

const quitHeading = "Quit without saving?"

func askToQuit(ui Context) {
	var names []string
	for _, e := range unsavedEditors(ui) {
		names = append(names, e.name())
	}
	// Someone who presses ctrl+c twice wants out.
	if len(names) == 0 || ui.top().title(ui) == quitHeading {
		ui.quit()
		return
	}
	ui.push(newMenu(quitHeading, []choice{
		{Label: "Keep editing"},
		{Label: "Quit, and keep the draft", Detail: ui.keyed("{app.quit} again"), Value: ui.quit},
		{Label: "Discard the changes, and quit", Detail: "to " + strings.Join(names, " and "), Value: func() {
			for _, e := range openEditors(ui) {
				releaseDraft(ui, e, dropDraft)
			}
			closeAll(ui)
			ui.quit()
		}},
	}))
}
