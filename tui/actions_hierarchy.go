package tui

import (
	"kartotek/internal/app/save"
	"kartotek/internal/text"
	"kartotek/tui/internal/browse"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// hierarchyActions belong with those on the selected record.
func hierarchyActions() []*shell.Action {
	inTree := func(hint string) func(shell.Context) string {
		return func(ui shell.Context) string { return text.If(shell.Is[*browse.Tree](ui.Top()), hint) }
	}
	return []*shell.Action{
		shell.Anywhere("tree = Tree", "Show the record's place in the tree of wholes and parts", browse.ShowTree).
			HintedBy(browse.TreeHint).Unless(browse.CannotShowTree).AfterResults(),
		shell.Anywhere("new_child = New child", "New record that is part of this one", edit.CreateChild).
			HintedBy(inTree("child")).Unless(shell.Either(records.RefusalOnSelected(save.Create), edit.CannotHaveChild)).AfterResults(),
		shell.Anywhere("move = Move", "Move the marked records, or this one, under another parent…", browse.AskWhereToMove).
			HintedBy(inTree("move")).Unless(browse.CannotMove).AfterResults(),
		shell.Anywhere("move_to_top = Move to the top", "Leave the marked records, or this one, without a parent…", browse.MoveToTop).
			Unless(browse.CannotMove).AfterResults(),
	}
}

// movesOf are for the menu of many at once. Without marks that is about a whole search, and these are not.
func movesOf(b *browse.Browser) []string {
	if len(b.Marked) == 0 {
		return nil
	}
	return []string{"record.move", "record.move_to_top"}
}
