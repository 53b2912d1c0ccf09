package tui

import (
	"kartotek/internal/app/save"
	"kartotek/internal/text"
)

// The part of the table of actions for many records at once.

func markingActions() []*action {
	return []*action{
		do("mark = ctrl+x insert shift+down", "Mark the record, or take its mark off", (*browser).toggleMark).unless(noRecord).afterResults().
			hintedBy(ask(func(b *browser, _ Context) string { return text.If(len(b.marked) > 0, "mark") })),
		do("menu = f3", "Work on the marked records, or on all that the search finds…", func(b *browser, ui Context) { b.offerBulk(ui, bulkActions()) }).inFooter("many").unless(notConnected).afterResults(),
	}
}

// bulkActions are also the entries of the menu that many.menu opens.
func bulkActions() []*action {
	noRecords := ask(recordList.hasNoScope)
	return []*action{
		do("fix =", "Fix: make the same change to them all…", startFix).unless(either(refusal(save.Update), noRecords)),
		do("values =", "Count a field's values, and find near-duplicates…", chooseFieldToCount).unless(noRecords),
		do("check =", "Check for invalid records, broken links and duplicates", startCheck).unless(noRecords),
		do("export =", "Export to a spreadsheet or another file…", exportAll).unless(noRecords),
		do("export_fields =", "Export chosen fields…", exportChosen).unless(noRecords),
		do("import =", "Import a spreadsheet or another file…", askToImport).unless(refusal(save.Update)),
		do("mark_ids =", "Mark records by a list of ids…", (*browser).askForIDs).unless(notConnected),
		do("unmark =", "Take all the marks off", (*browser).unmarkAll).unless(ask((*browser).hasNoMarks)),
		anywhere("runs =", "Earlier runs: resume or undo one…", chooseRun).unless(notConnected),
	}
}

func recipeActions() []*action {
	return []*action{
		do("save_file = f6", "Save these steps as a recipe file…", (*recipeForm).askToSaveRecipe).inFooter("save recipe"),
		do("open_file = ctrl+o", "Take the steps from a recipe file…", (*recipeForm).askToOpenRecipe).inFooter("open"),
	}
}

func runActions() []*action {
	return []*action{
		do("apply = ctrl+s", "Save the changes; or go on with a run that broke off", (*runScreen).apply).hintedBy(ask((*runScreen).applyHint)).unless(ask((*runScreen).cannotApply)),
		do("leave_out = space", "Leave the record out, or take it in again", (*runScreen).toggle).inFooter("leave out").unless(ask((*runScreen).cannotLeaveOut)),
		do("undo = ctrl+z", "Undo the whole run…", func(s *runScreen, ui Context) { askToUndoRun(ui, s.info) }).inFooter("undo all").unless(ask((*runScreen).cannotUndo)),
		do("problem = ctrl+t", "Go to the next record that fails or is in conflict", (*runScreen).nextProblem).inFooter("problem").unless(ask((*runScreen).hasNoProblem)),
		do("options = ctrl+o", "Read the file in another way…", func(s *runScreen, _ Context) { s.job.adjust(s) }).inFooter("options").unless(ask((*runScreen).hasNoOptions)),
		do("open = enter", "Open the record", func(s *runScreen, ui Context) { ui.routes().view(ui, s.items[s.selected].ID) }).inFooter("open").unless(ask((*runScreen).cannotOpen)),
		do("force = ctrl+f", "Preview again, with the records that would turn invalid", (*runScreen).force).unless(ask((*runScreen).cannotForce)),
		do("stop = ctrl+d", "Give up what the run has left to do…", (*runScreen).askToStop).inFooter("give up").unless(ask((*runScreen).cannotStop)),
	}
}

func valuesActions() []*action {
	isEmpty := ask((*valuesScreen).isEmpty)
	return []*action{
		do("replace = enter", "Replace the marked values, or else this one and its variants, by one…", (*valuesScreen).replace).inFooter("replace").
			unless(either(isEmpty, refusal(save.Update))),
		do("mark = space", "Mark the value, or take its mark off", (*valuesScreen).toggle).inFooter("mark").unless(isEmpty),
		do("variants = tab", "Go to the next group of near-duplicates", (*valuesScreen).nextVariants).inFooter("variants").unless(ask((*valuesScreen).hasNoVariants)),
		do("sort = ctrl+o", "Sort by count, or by spelling", (*valuesScreen).toggleOrder).inFooter("sort").unless(isEmpty),
		do("back = esc", "Go back", func(s *valuesScreen, ui Context) { ui.close(s) }).inFooter("back"),
		movement("down = down", "Next value", 1, (*valuesScreen).move),
		movement("up = up", "Previous value", -1, (*valuesScreen).move),
		movement("page_down = pgdown", "Next page", 1, (*valuesScreen).turn),
		movement("page_up = pgup", "Previous page", -1, (*valuesScreen).turn),
	}
}

func findingsActions() []*action {
	isEmpty := ask((*findingsScreen).isEmpty)
	return []*action{
		do("fix = enter ctrl+e", "Edit the record at this field; saving goes on to the next finding", (*findingsScreen).fix).inFooter("fix").unless(either(isEmpty, refusal(save.Update))),
		do("view = ctrl+o", "Look at the record, or compare a duplicate with the other", (*findingsScreen).view).inFooter("look").unless(isEmpty),
		do("dismiss = ctrl+d", "Take the finding off this list", (*findingsScreen).dismiss).inFooter("dismiss").unless(isEmpty),
		do("again = f5", "Check again", func(s *findingsScreen, ui Context) { s.check(ui, func() {}) }).inFooter("again"),
	}
}
