package bulk

import (
	"kartotek/internal/app/save"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func RecipeActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("save_file = Save recipe", "Save these steps as a recipe file…", (*RecipeForm).askToSaveRecipe).InFooter("save recipe"),
		shell.Do("open_file = Open recipe", "Take the steps from a recipe file…", (*RecipeForm).askToOpenRecipe).InFooter("open"),
	}
}

func RunActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("apply = Apply", "Save the changes; or go on with a run that broke off", (*RunScreen).apply).
			HintedBy(shell.Ask((*RunScreen).applyHint)).
			Unless(shell.Ask((*RunScreen).cannotApply)),
		shell.Do("leave_out = Leave out", "Leave the record out, or take it in again", (*RunScreen).toggle).
			InFooter("leave out").
			Unless(shell.Ask((*RunScreen).cannotLeaveOut)),
		shell.Do("undo = Undo run", "Undo the whole run…", func(s *RunScreen, ui shell.Context) { AskToUndoRun(ui, s.info) }).
			InFooter("undo all").
			Unless(shell.Ask((*RunScreen).cannotUndo)),
		shell.Do("problem = Next problem", "Go to the next record that fails, is in conflict or may be a duplicate", (*RunScreen).nextProblem).
			InFooter("problem").
			Unless(shell.Ask((*RunScreen).hasNoProblem)),
		shell.Do("twin = Duplicate", "Create, skip or update for a row that looks like a record…", (*RunScreen).askAboutTwin).
			InFooter("duplicate").
			Unless(shell.Ask((*RunScreen).hasNoTwin)),
		shell.Do("options = Import options", "Read the file in another way…", func(s *RunScreen, _ shell.Context) { s.job.adjust(s) }).
			InFooter("options").
			Unless(shell.Ask((*RunScreen).hasNoOptions)),
		shell.Do("warnings = Warnings", "Read the warnings, such as of what found no place", (*RunScreen).showWarnings).
			InFooter("warnings").
			Unless(shell.Ask((*RunScreen).hasNoWarnings)),
		shell.Do("open = Open", "Open the record", func(s *RunScreen, ui shell.Context) { ui.Routes().View(ui, s.items[s.Selected].ID) }).
			InFooter("open").
			Unless(shell.Ask((*RunScreen).cannotOpen)),
		shell.Do("force = Include invalid", "Preview again, with the records that would turn invalid", (*RunScreen).force).Unless(shell.Ask((*RunScreen).cannotForce)),
		shell.Do("stop = Give up", "Give up what the run has left to do…", (*RunScreen).askToStop).
			InFooter("give up").
			Unless(shell.Ask((*RunScreen).cannotStop)),
	}
}

func ValuesActions() []*shell.Action {
	isEmpty := shell.Ask((*ValuesScreen).isEmpty)
	return []*shell.Action{
		shell.Do("replace = Replace", "Replace the marked values, or else this one and its variants, by one…", (*ValuesScreen).replace).InFooter("replace").
			Unless(shell.Either(isEmpty, records.Refusal(save.Update))),
		shell.Do("leave_out = Leave out", "Leave the value out of its group, or take it back in", (*ValuesScreen).toggleLeftOut).
			InFooter("leave out").
			Unless(shell.Ask((*ValuesScreen).isInNoGroup)),
		shell.Do("variants = Next variants", "Go to the next group of near-duplicates", (*ValuesScreen).nextVariants).
			InFooter("variants").
			Unless(shell.Ask((*ValuesScreen).hasNoVariants)),
		shell.Do("suggestions = Suggestions", "Show the values that may be the same, or all values again", (*ValuesScreen).toggleSuggestions).
			InFooter("suggest").
			Unless(shell.Ask((*ValuesScreen).hasNoSuggestions)),
		shell.Do("mark = Mark", "Mark the value, or take its mark off", (*ValuesScreen).toggle).InFooter("mark").Unless(isEmpty),
		shell.Do("sort = Sort", "Sort by count, or by spelling", (*ValuesScreen).toggleOrder).InFooter("sort").Unless(shell.Ask((*ValuesScreen).cannotSort)),
		shell.Do("back = Back", "Go back", (*ValuesScreen).back).InFooter("back"),
		shell.Movement("down", "Next value", 1, (*ValuesScreen).move),
		shell.Movement("up", "Previous value", -1, (*ValuesScreen).move),
		shell.Movement("page_down", "Next page", 1, (*ValuesScreen).turn),
		shell.Movement("page_up", "Previous page", -1, (*ValuesScreen).turn),
	}
}

func FindingsActions() []*shell.Action {
	isEmpty := shell.Ask((*FindingsScreen).IsEmpty)
	return []*shell.Action{
		shell.Do("fix = Edit", "Edit the record at this field; saving goes on to the next finding", (*FindingsScreen).fix).
			InFooter("fix").
			Unless(shell.Either(isEmpty, records.Refusal(save.Update))),
		shell.Do("view = Look at record", "Look at the record, or compare and merge two duplicates", (*FindingsScreen).view).InFooter("look").Unless(isEmpty),
		shell.Do("distinct = Not duplicates", "Remember that these two are not duplicates", (*FindingsScreen).markDistinct).
			InFooter("distinct").Unless(shell.Ask((*FindingsScreen).isNoDuplicate)),
		shell.Do("dismiss = Dismiss", "Take the finding off this list", (*FindingsScreen).dismiss).InFooter("dismiss").Unless(isEmpty),
		shell.Do("again", "Check again", func(s *FindingsScreen, ui shell.Context) { s.check(ui, func() {}) }).InFooter("again"),
	}
}
