package tui

import (
	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// The part of the table of actions for merges, drafts, the outbox and the history.

func mergeActions() []*action {
	notYet, noClash := ask((*mergeScreen).notYet), ask((*mergeScreen).noClash)
	return []*action{
		do("mine = left", "Keep my value", picking(record.Mine)).inFooter("mine").unless(noClash),
		do("theirs = right", "Keep their value", picking(record.Theirs)).inFooter("theirs").unless(noClash),
		do("save = enter ctrl+s", "Save both sides' changes, once each clash is settled", (*mergeScreen).save).hintedBy(ask((*mergeScreen).saveHint)).unless(notYet),
		do("edit = ctrl+e", "Take both sides' changes into the form, and edit there", (*mergeScreen).edit).inFooter("edit").unless(notYet),
		movement("next = down tab", "Next clash, or down", 1, (*mergeScreen).move),
		movement("previous = up shift+tab", "Previous clash, or up", -1, (*mergeScreen).move),
	}
}

func safetyActions() []*action {
	return append([]*action{
		anywhere("undo = ctrl+z", "Undo my last saved change…", undoLast).unless(refusal(save.Update)),
		anywhere("history =", "History of the record", showHistoryOfSelected).unless(noRecord),
		anywhere("all_history =", "History of all changes from this machine", func(ui Context) { showHistory(ui, "") }),
		anywhere("drafts =", "Drafts", showDrafts),
		anywhere("outbox = f10", "Outbox", showOutbox).hintedBy(func(ui Context) string { return text.If(unsentCount(ui) > 0, "outbox") }),
	}, offlineActions()...)
}

func draftsActions() []*action {
	isEmpty := ask((*draftsScreen).isEmpty)
	return []*action{
		do("resume = enter", "Resume the draft", (*draftsScreen).resume).inFooter("resume").unless(isEmpty),
		do("discard = ctrl+d", "Discard the draft…", (*draftsScreen).discard).inFooter("discard").unless(isEmpty),
	}
}

func outboxActions() []*action {
	isEmpty := ask((*outboxScreen).isEmpty)
	return []*action{
		do("push = ctrl+s", "Send them all, in order", (*outboxScreen).push).inFooter("send all").unless(isEmpty),
		do("edit = enter", "Take the entry out, and edit it", (*outboxScreen).edit).inFooter("edit").unless(isEmpty),
		do("discard = ctrl+d", "Discard the entry…", (*outboxScreen).discard).inFooter("discard").unless(isEmpty),
	}
}

func historyActions() []*action {
	return []*action{
		do("undo = ctrl+z", "Undo the change…", (*historyScreen).undo).inFooter("undo").unless(ask((*historyScreen).cannotUndo)),
		do("open = enter", "Open the record", func(s *historyScreen, ui Context) { ui.routes().view(ui, s.rows[s.selected].ID) }).inFooter("open").
			unless(ask((*historyScreen).isEmpty)),
	}
}

func ledgerActions() []*action {
	return []*action{
		do("back = esc", "Go back", ledgerScreen.back).hintedBy(ask(ledgerScreen.backHint)),
		movement("down = down tab", "Next", 1, ledgerScreen.move),
		movement("up = up shift+tab", "Previous", -1, ledgerScreen.move),
		movement("page_down = pgdown", "More of its changes", 1, ledgerScreen.turn),
		movement("page_up = pgup", "Back up its changes", -1, ledgerScreen.turn),
	}
}
