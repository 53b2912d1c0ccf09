package journal

import (
	"kartotek/tui/internal/shell"
)

func DraftsActions() []*shell.Action {
	isEmpty := shell.Ask((*DraftsScreen).IsEmpty)
	return []*shell.Action{
		shell.Do("resume = Resume", "Resume the draft", (*DraftsScreen).resume).InFooter("resume").Unless(isEmpty),
		shell.Do("discard = Discard", "Discard the draft…", (*DraftsScreen).discard).InFooter("discard").Unless(isEmpty),
	}
}

func OutboxActions() []*shell.Action {
	isEmpty := shell.Ask((*OutboxScreen).IsEmpty)
	return []*shell.Action{
		shell.Do("push = Send all", "Send them all, in order", (*OutboxScreen).push).InFooter("send all").Unless(isEmpty),
		shell.Do("edit = Edit", "Take the entry out, and edit it", (*OutboxScreen).edit).InFooter("edit").Unless(isEmpty),
		shell.Do("discard = Discard", "Discard the entry…", (*OutboxScreen).discard).InFooter("discard").Unless(isEmpty),
	}
}

func HistoryActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("undo = Undo", "Undo the change…", (*HistoryScreen).undo).InFooter("undo").Unless(shell.Ask((*HistoryScreen).cannotUndo)),
		shell.Do("open = Open", "Open the record", func(s *HistoryScreen, ui shell.Context) { ui.Routes().View(ui, s.Rows[s.Selected].ID) }).InFooter("open").
			Unless(shell.Ask((*HistoryScreen).IsEmpty)),
	}
}
