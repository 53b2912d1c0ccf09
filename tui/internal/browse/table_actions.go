package browse

import (
	"slices"

	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// onList makes an action of the list for any screen that shows it.
func onList(spec, label string, run func(*Browser, shell.Context)) *shell.Action {
	return shell.Anywhere(spec, label, func(ui shell.Context) { run(browserOf(ui.Top()), ui) })
}

func askList(question func(*Browser, shell.Context) string) func(shell.Context) string {
	return func(ui shell.Context) string { return question(browserOf(ui.Top()), ui) }
}

func stepOnList(move func(*Browser, shell.Context, int)) func(*CellScreen, shell.Context, int) {
	return func(s *CellScreen, ui shell.Context, step int) { move(s.browser, ui, step) }
}

func ChangesActions() []*shell.Action {
	hasNoChanges := askList((*Browser).hasNoChanges)
	return []*shell.Action{
		onList("save = Save changes", "Review the changed cells, and save them as one run", (*Browser).review).InFooter("save").Unless(hasNoChanges),
		onList("undo = Undo", "Take back the last change to a cell", (*Browser).undo).InFooter("undo").
			Unless(askList(func(b *Browser, _ shell.Context) string {
				return text.If(!b.edits.CanUndo(), "No cell has been changed. To undo a save, go back to the search first")
			})),
		onList("redo = Redo", "Make that change again", (*Browser).redo).
			Unless(askList(func(b *Browser, _ shell.Context) string {
				return text.If(!b.edits.CanRedo(), "There is nothing to redo")
			})),
		onList("discard = Discard changes", "Discard all the changes in the table…", (*Browser).askToDiscard).Unless(hasNoChanges),
	}
}

func TableActions() []*shell.Action {
	cannotChange, isOnTitle := askList((*Browser).cannotChange), askList((*Browser).isOnTitle)
	column := func(change func(*Browser, shell.Context, int), step int) func(*Browser, shell.Context) {
		return func(b *Browser, ui shell.Context) { change(b, ui, step) }
	}
	more := []*shell.Action{
		onList("fill_down = Fill down", "Give this value to the rows below…", (*Browser).fillDown).Unless(cannotChange),
		onList("fill_series = Fill a series", "Count on from this value in the rows below…", (*Browser).fillSeries).Unless(cannotChange),
		onList("fill_marked = Fill marked rows", "Give this value to all the marked rows", (*Browser).fillMarked).
			Unless(shell.Either(cannotChange, askList((*Browser).HasNoMarks))),
		onList("copy_above = Copy from above", "Copy the cell above, and go down", (*Browser).copyAbove).Unless(cannotChange),
		onList("clear = Clear", "Empty this cell", (*Browser).clearCell).Unless(cannotChange),
		onList("revert = Revert cell", "Put back the stored value of this cell", (*Browser).revertCell),
		onList("add_column = Add column", "Add a column…", (*Browser).chooseColumn),
		onList("hide_column = Hide column", "Hide this column", (*Browser).hideColumn).Unless(isOnTitle),
		onList("column_left = Move column left", "Move this column to the left", column((*Browser).moveColumn, -1)).Unless(isOnTitle),
		onList("column_right = Move column right", "Move this column to the right", column((*Browser).moveColumn, 1)).Unless(isOnTitle),
		onList("widen = Widen column", "Make this column wider", column((*Browser).widenColumn, 1)),
		onList("narrow = Narrow column", "Make this column narrower", column((*Browser).widenColumn, -1)),
		onList("default_columns = Default columns", "Go back to the default columns for this type", func(b *Browser, ui shell.Context) { b.arrange(ui, nil) }),
		onList("sort = Sort by column", "Sort by this column; again, downwards", (*Browser).sortByColumn),
	}
	offerMore := func(_ *Browser, ui shell.Context) {
		ui.Push(shell.NewMenu("With this cell or column", shell.ActionChoices(ui, more)))
	}
	actions := append([]*shell.Action{
		shell.Do("edit = Edit cell", "Edit this cell, starting from its value", (*CellScreen).open).InFooter("edit").Unless(cannotChange),
		onList("more = More", "Fill, clear and arrange columns…", offerMore).InFooter("fill, columns"),
		onList("form = Edit in the form", "Edit this row in the whole form", (*Browser).editRow).Unless(cannotChange),
		onList("view = Look at the record", "Look at the record as it is stored", (*Browser).open),
		onList("mark = Mark", "Mark this row, or take its mark off", (*Browser).ToggleMark),
		onList("copy = Copy cell", "Copy this cell", (*Browser).copyCell),
		onList("paste = Paste", "Paste the copied cell", (*Browser).pasteCell).Unless(cannotChange),
		shell.Movement("down", "Next row", 1, stepOnList((*Browser).move)),
		shell.Movement("up", "Previous row", -1, stepOnList((*Browser).move)),
		shell.Movement("page_down", "Next page", 1, stepOnList((*Browser).page)),
		shell.Movement("page_up", "Previous page", -1, stepOnList((*Browser).page)),
		shell.Movement("right", "Next column", 1, (*CellScreen).moveAcross),
		shell.Movement("left", "Previous column, or back to the search", -1, (*CellScreen).moveAcross),
		shell.Movement("next", "Next cell", 1, (*CellScreen).tab),
		shell.Movement("previous", "Previous cell", -1, (*CellScreen).tab),
	}, more...)
	for _, action := range actions {
		action.AlsoUnless(askList((*Browser).hasNoTable))
	}
	back := shell.Do("back = Back", "Back to the search; the changes stay", func(s *CellScreen, ui shell.Context) { ui.Close(s) }).InFooter("search")
	return slices.Insert(actions, 1, back)
}

// CellActions come before those of the form, which has the rest.
func CellActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("enter = Next row", "Keep this, and go down", func(e *CellEditor, ui shell.Context) { e.finishAndMove(ui, 1) }).InFooter("next row").AfterResults(),
		shell.Movement("down", "Down in the list, or to the next row", 1, (*CellEditor).move).AfterResults(),
		shell.Movement("up", "Up in the list, or to the previous row", -1, (*CellEditor).move).AfterResults(),
		shell.Movement("next", "Next cell", 1, (*CellEditor).tab).AfterResults(),
		shell.Movement("previous", "Previous cell", -1, (*CellEditor).tab).AfterResults(),
	}
}
